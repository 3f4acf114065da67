"""Fonts, line weights and inks: the look that all figures and plot tabs share."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import matplotlib

# Both families come with matplotlib, so a figure is the same on every machine.
_FAMILIES = {
    "serif": (["STIXGeneral", "DejaVu Sans"], "stix"),
    "sans": (["DejaVu Sans", "STIXGeneral"], "dejavusans"),
}
_WORDS = re.compile(r"(?:\\\$|\$(?:\\\$|[^$])*\$|\S)+")


def house_style(font: str, size: float, ink: str = "black") -> AbstractContextManager[None]:
    """matplotlib's settings for the time of a `with` block, whatever the user's matplotlibrc says.

    They are global, so only one thread of a process may draw: the window's own, or the main one of a press.
    """
    families, mathematics = _FAMILIES[font]
    thin = max(size / 16, 0.43)  # minor ticks have 0.7 of this, and no line is under 0.3 pt
    settings: dict[Any, Any] = {
        key: value for key, value in dict.items(matplotlib.rcParamsDefault) if not key.startswith("backend")
    }
    settings |= {
        "font.family": families,
        "font.size": size,
        "mathtext.fontset": mathematics,
        "text.color": ink,
        "text.hinting": "no_hinting",
        "axes.edgecolor": ink,
        "axes.facecolor": "none",
        "axes.labelcolor": ink,
        "axes.labelpad": 0.3 * size,
        "axes.linewidth": thin,
        "axes.titlesize": size,
        "axes.formatter.use_mathtext": True,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-3, 5),
        "grid.color": ink,
        "grid.alpha": 0.13,
        "grid.linewidth": 0.8 * thin,
        "legend.frameon": False,
        "legend.borderpad": 0.0,
        "legend.borderaxespad": 0.0,
        "legend.columnspacing": 1.2,
        "legend.handletextpad": 0.5,
        "legend.labelspacing": 0.25,
        "lines.linewidth": size / 9,
        "lines.markersize": 0.42 * size,
        "lines.markeredgewidth": size / 12,
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
        "svg.hashsalt": "edg-explorer",
    }
    for axis in ("xtick", "ytick"):
        settings |= {
            f"{axis}.color": ink,
            f"{axis}.major.size": 0.3 * size,
            f"{axis}.major.width": thin,
            f"{axis}.major.pad": 0.25 * size,
        }
    return matplotlib.rc_context(settings)


def rule() -> float:
    """The width in points of axes, ticks and frames, in the style now in force."""
    return matplotlib.rcParams["axes.linewidth"]


def typeset(name: str) -> str:
    """One of the program's own names, such as "EDG, k = 1", with its degree as mathematics."""
    return re.sub(r"(\\\$|\$.*?\$)|\b[kn] = \d+\b(?!\.\d)", lambda match: match[1] or f"${match[0]}$", name)


def printable(text: str) -> str:
    """`text` on one line, without the characters that have no shape and that XML refuses."""
    return "".join(" " if unicodedata.category(letter) in ("Cc", "Cs", "Cn") else letter for letter in text).strip()


def wrapped(text: str, room: float, width_of: Callable[[str], float], *, literal: bool = False) -> str:
    """`text` in lines no wider than `room`, broken between words and never inside $mathematics$.

    A `literal` text has no mathematics, and a word of it that is too long is broken too.
    """
    lines: list[str] = []
    for word in text.split() if literal else _WORDS.findall(text):
        if lines and width_of(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
            continue
        while literal and len(word) > 1 and (width := width_of(word)) > room:
            keep = max(1, int(0.9 * len(word) * room / width))
            lines.append(word[:keep])
            word = word[keep:]
        lines.append(word)
    return "\n".join(lines)
