"""Text with $mathematics$ in it, set by matplotlib's mathtext on any thread. No TeX program is run."""

import re
import threading
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ink = NDArray[np.uint8]
"""How much of each pixel is covered, from 0 to 255."""

_LONGEST = 400  # characters
_LARGEST = 150, 8  # font sizes across and up
_SYNONYMS = {
    "le": "leq", "ge": "geq", "lVert": "Vert", "rVert": "Vert", "lvert": "vert", "rvert": "vert", "tfrac": "frac",
    "bm": "boldsymbol", "textrm": "mathrm", "textbf": "mathbf", "mbox": "text",
}  # fmt: skip
_parsing = threading.Lock()


def for_mathtext(text: str) -> str:
    """With the common commands of LaTeX by the names that mathtext knows, and with the braces that it insists on."""
    text = re.sub(r"\\(displaystyle|textstyle|limits|[bB]igg?[lr]?)(?![A-Za-z])", " ", text)
    text = re.sub(r"\\([A-Za-z]+)", lambda found: "\\" + _SYNONYMS.get(found[1], found[1]), text)
    text = re.sub(r"(\\d?frac) *(\d) *(\d)", r"\1{\2}{\3}", text)
    return re.sub(
        r"(\\(?:math(?:bf|rm|it|sf|bb|cal|scr|frak)|boldsymbol|sqrt))( +\w|\d| *\\[A-Za-z]+)", r"\1{\2}", text
    )


def dollars(text: str) -> int:
    r"""How many begin or end mathematics: \$ does neither."""
    return text.count("$") - text.count(r"\$")


@lru_cache(maxsize=256)
def fault_in(text: str) -> str:
    """Why `text` cannot be typeset; empty if it can."""
    if dollars(text) % 2:
        return r"a $ is not closed; write \$ for the sign itself"
    if len(text) > _LONGEST:
        return f"it has more than {_LONGEST} characters"
    if missing := _missing_letters(text):
        return f"the fonts have no {' '.join(missing)}"
    try:
        parsed = _parsed("path", text, 1.0, "dejavusans")
    except (RecursionError, ArithmeticError):
        return "it is too intricate"
    except ValueError as error:
        unknown = re.search(r"Unknown symbol: (\\\w+)", str(error))
        return f"{unknown[1]} is unknown" if unknown else "a brace or an argument is missing, or one too many"
    return "" if 0 < parsed.width <= _LARGEST[0] and parsed.height <= _LARGEST[1] else "its size is out of range"


@lru_cache(maxsize=128)
def ink(text: str, pixels: float, family: str) -> Ink:
    """`text` in a font of so many `pixels`, with mathematics in one of mathtext's families."""
    return np.array(_parsed("agg", text, pixels, family).image, np.uint8)


def _missing_letters(text: str) -> list[str]:
    """mathtext would put another sign in their place, and say nothing."""
    from matplotlib.font_manager import findfont, get_font

    fonts = [get_font(findfont(family)) for family in ("DejaVu Sans", "STIXGeneral")]
    return [letter for letter in dict.fromkeys(text) if not any(font.get_char_index(ord(letter)) for font in fonts)]


def _parsed(output: str, text: str, size: float, family: str) -> Any:
    from matplotlib.font_manager import FontProperties

    with _parsing:
        font = FontProperties(family="DejaVu Sans", size=size, math_fontfamily=family)
        return _parser_class()(output).parse(text, 72, font, antialiased=True)


@cache
def _parser_class() -> Any:
    from matplotlib.mathtext import MathTextParser

    class OwnParser(MathTextParser):
        """matplotlib keeps one stateful grammar on the class, which a plot may be using in another thread."""

        _parser = None

    return OwnParser
