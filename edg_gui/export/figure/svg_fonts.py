"""Fonts inside an SVG file, so that its text stays text and still looks the same everywhere."""

import base64
import html
import io
import logging
import re
from collections import defaultdict

from matplotlib.font_manager import FontProperties, findfont

_TEXT = re.compile(r'<(?:text|tspan)\b[^>]*?style="([^"]*)"[^>]*>([^<]*)<')
# For the drawing programs that ignore embedded fonts.
_STAND_INS = {"STIXGeneral": "'STIX Two Text', 'Times New Roman', serif", "DejaVu Sans": "Verdana, sans-serif"}


def with_fonts(svg: bytes) -> bytes:
    """matplotlib's `svg` with a subset of each font that its text uses."""
    text = svg.decode()
    letters: dict[tuple[str, str, str], set[str]] = defaultdict(set)
    for style, content in _TEXT.findall(text):
        slant = next((word for word in ("italic", "oblique") if word in style), "normal")
        weight = "bold" if re.search(r"\b(700|bold)(;|\s|$)", style) else "normal"
        for family in re.findall(r"'([^']+)'", style):
            letters[family, slant, weight].update(html.unescape(content))
    faces = "".join(_font_face(*face, used) for face, used in sorted(letters.items()))
    text = _TEXT.sub(lambda found: found[0].replace(found[1], _with_stand_ins(found[1]), 1), text)
    return text.replace("<defs>", f'<defs>\n  <style type="text/css">{faces}</style>', 1).encode()


def _with_stand_ins(style: str) -> str:
    return re.sub(
        r"'([^']+)'(?:, '[^']+')*",
        lambda found: f"{found[0]}, {_STAND_INS.get(found[1], 'serif')}",
        style,
    )


def _font_face(family: str, slant: str, weight: str, letters: set[str]) -> str:
    from fontTools import subset, ttLib

    logging.getLogger("fontTools").setLevel(logging.ERROR)
    properties = FontProperties(family=[family], weight=weight)
    properties.set_style("normal" if slant == "normal" else "italic")
    output = io.BytesIO()
    with ttLib.TTFont(str(findfont(properties)), recalcTimestamp=False) as font:
        subsetter = subset.Subsetter(subset.Options(layout_features=[], hinting=False))
        subsetter.populate(text="".join(letters))
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(output)
    source = f"url(data:font/woff;base64,{base64.b64encode(output.getvalue()).decode()}) format('woff')"
    return f"\n@font-face {{font-family: '{family}'; font-style: {slant}; font-weight: {weight}; src: {source}}}"
