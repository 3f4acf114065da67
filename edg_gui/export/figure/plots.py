"""The line plot and the sparsity pattern on matplotlib axes, for the tabs and the figures alike."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import NullLocator

from edg_gui.export.figure.sparsity import Pattern
from edg_gui.export.figure.ticks import ticks_between
from edg_gui.export.figure.typography import rule, typeset
from edg_gui.scene import Extent, Profile

Size = tuple[float, float]
"""The width and the height of axes in units of the font's size, by which ticks are spaced."""

# They differ in lightness too, for readers who are colour-blind or print in grey.
ON_WHITE = ("#0061a8", "#e0710a", "#009e73", "#b0407f", "#56b4e9", "#6b5b2a")
ON_DARK = ("#62b0f5", "#ffa24d", "#3ed0a0", "#f08cc3", "#b5e2fb", "#d6c47a")
_MOST_VECTOR_ENTRIES = 15_000


def set_axis(axis: Axis, name: str, low: float, high: float, length: float, *, log: bool = False) -> None:
    """Give `axis`, `length` font sizes long, its scale, limits, ticks and name."""
    level = axis.axis_name == "x"  # type: ignore[attr-defined]
    letter = "x" if level else "y"
    if log:
        axis.axes.set(**{f"{letter}scale": "log"})
        axis.set_minor_locator(NullLocator())

    def spacing(label: str) -> float:
        if not level:
            return 1.5 if log else 1.9
        return 4.0 if "times" in label else 2.6 if label.startswith("$") else 0.55 * len(label) + 0.7

    ticks = ticks_between(low, high, length, spacing, log=log)
    axis.set_ticks(ticks.values, ticks.labels)
    axis.set_label_text(ticks.named(name))
    axis.axes.set(**{f"{letter}lim": (low, high)})


def add_minor_ticks(axes: Axes, size: Size) -> None:
    """On logarithmic axes, as one object a side: matplotlib's own would take most of the time of a redraw."""
    logs = axes.get_xscale() == "log", axes.get_yscale() == "log"
    sides = (axes.get_xlim(), axes.get_xaxis_transform(), 1), (axes.get_ylim(), axes.get_yaxis_transform(), -1)
    for ((low, high), transform, turn), length, depth, log in zip(sides, size, size[::-1], logs, strict=True):
        if not log:
            continue
        digits = np.arange(1, 10 if length / np.log10(high / low) >= 2.5 else 2)
        values = np.outer(10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high)), digits).ravel()
        marks = [np.array([(at, 0), (at, -0.17 / depth)])[:, ::turn] for at in values if low <= at <= high]
        ticks = LineCollection(marks, colors=matplotlib.rcParams["text.color"], linewidths=0.7 * rule())
        ticks.set(transform=transform, clip_on=False, in_layout=False)
        axes.add_collection(ticks, autolim=False)


def draw_line(axes: Axes, profile: Profile, size: Size, colors: Sequence[str] = ON_WHITE) -> list[Line2D]:
    """The curves of `profile`, broken at cell borders; the lines come back for a legend."""
    start, end = np.array(profile.ends)
    moving = np.flatnonzero(start != end)
    # Along a coordinate axis the coordinate says more than the distance does.
    along = moving[0] if len(moving) == 1 else None
    width, lines = matplotlib.rcParams["lines.linewidth"], []
    for index, curve in enumerate(profile.curves):
        at = curve.distance if along is None else start[along] + np.sign(end - start)[along] * curve.distance
        (line,) = axes.plot(at, curve.values, label=typeset(curve.title.math), solid_capstyle="butt")
        if curve.exact:
            line.set(color=matplotlib.rcParams["text.color"], alpha=0.2, linewidth=3.6 * width, zorder=1.8)
        else:
            line.set(color=colors[index], linewidth=width * (1.7 if index == 0 < len(profile.curves) - 1 else 0.8))
        lines.append(line)
    extent = Extent.of([curve.values for curve in profile.curves])
    span = extent.high - extent.low
    margin = 0.05 * span if span > extent.noise else 0.1 * extent.largest or 1.0
    set_axis(axes.yaxis, profile.label.math, extent.low - margin, extent.high + margin, size[1])
    if along is None:
        used = 3 if start[2] or end[2] else 2
        first, last = (", ".join(f"{x:z.4g}" for x in point[:used]).replace("-", "−") for point in (start, end))
        set_axis(axes.xaxis, f"distance from ({first}) to ({last})", 0, float(np.linalg.norm(end - start)), size[0])
    else:
        low, high = sorted((start[along], end[along]))
        set_axis(axes.xaxis, f"${'xyz'[along]}$", low, high, size[0])
    axes.grid(True)
    return lines


def counts_of(pattern: Pattern) -> tuple[str, str]:
    return f"{pattern.unknowns:,} unknowns", f"{pattern.nonzeros:,} nonzeros"


def draw_pattern(axes: Axes, pattern: Pattern, largest: int, pixels: int, color: str) -> None:
    """The pattern in the corner of the square that a matrix of `largest` unknowns fills.

    A large one is an image, of at most `pixels` along that square, in which no entry is lost.
    """
    largest, ink = max(largest, 1), matplotlib.rcParams["text.color"]
    axes.set(xlim=(0, largest), ylim=(largest, 0))
    axes.set_axis_off()
    if pattern.block == 1 and len(pattern.blocks) <= _MOST_VECTOR_ENTRIES and largest <= pixels:
        corners = pattern.blocks[:, None, ::-1] + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
        codes = np.tile([Path.MOVETO, Path.LINETO, Path.LINETO, Path.LINETO], len(corners))
        axes.add_artist(PathPatch(Path(corners.reshape(-1, 2), codes), color=color, linewidth=0, snap=False))
    elif pattern.unknowns:
        merged = max(1, -(-largest // (pattern.block * pixels)))
        side = -(-pattern.unknowns // (pattern.block * merged))
        image = np.tile(np.round(255 * to_rgba_array(color, 0.0)).astype(np.uint8), (side, side, 1))
        image[(*(pattern.blocks // merged).T, 3)] = 255
        extent = (0, pattern.unknowns, pattern.unknowns, 0)
        axes.imshow(image, extent=extent, interpolation="none", aspect="auto")
        axes.set(xlim=(0, largest), ylim=(largest, 0))
    for side, opacity in ((largest, 0.2), (pattern.unknowns, 1.0)):
        frame = Rectangle((0, 0), side, side, fill=False, color=ink, alpha=opacity, linewidth=rule(), clip_on=False)
        axes.add_artist(frame)
