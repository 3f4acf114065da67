"""The graphs of a chart on matplotlib axes, for the tabs and the figures alike."""

from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from edg_gui.export.figure.charts import Chart, Graph, Look
from edg_gui.export.figure.plots import ON_WHITE, Size, add_minor_ticks, set_axis
from edg_gui.export.figure.slopes import slopes_beside
from edg_gui.export.figure.typography import typeset
from solver.support import Floats

_MARKERS = "os^Dv<>ph*"
_DASHES = ("-", (0, (4, 1.6)), (0, (1, 1.2)), (0, (5, 1.3, 1, 1.3)), (0, (7, 2)), (0, (3, 1.2, 1, 1.2, 1, 1.2)))
_LEAST_DECADES = 0.6
_ROUNDING = 1e-10  # numbers that differ by less than this fraction are drawn as equal


def draw_graph(axes: Axes, graph: Graph, size: Size, colors: Sequence[str] = ON_WHITE) -> None:
    """Lengths are measured on the axes' own scales: in decades, where they are logarithmic."""
    logs = np.array(graph.logs)
    for curve in graph.curves:
        axes.plot(*curve.points.T, **_style(curve.look, colors), label=curve.label, scalex=False, scaley=False)
    scaled = [np.log10(curve.points, out=curve.points.copy(), where=logs) for curve in graph.curves]
    cloud = np.concatenate(scaled)
    low, high = _extent(cloud, logs)
    em = (high - low) / np.maximum(np.array(size) - (1.6, 3.0), 1.0)  # of a font size
    orders = [curve.order or 0 for curve in graph.curves]
    if graph.per_order and len(cloud):
        for order, slope in slopes_beside(
            scaled, orders, graph.per_order, em, (low[0] - 0.6 * em[0], high[0] + 0.6 * em[0])
        ):
            inks = {_style(curve.look, colors)["color"] for curve in graph.curves if curve.order == order}
            slope.draw(axes, inks.pop() if len(inks) == 1 else matplotlib.rcParams["text.color"])
            low[1], high[1] = min(low[1], slope.box.y0 + 0.3 * em[1]), max(high[1], slope.box.y1 - 0.3 * em[1])
    for index, axis in enumerate((axes.xaxis, axes.yaxis)):
        ends = np.array([low[index], high[index]]) + np.array([-0.8, 0.8]) * em[index]
        first, last = 10**ends if logs[index] else ends
        set_axis(axis, graph.names[index], first, last, size[index], log=graph.logs[index])
        # A degree, a seed or a count has nothing between two whole numbers.
        numbers = cloud[np.isfinite(cloud[:, index]), index]
        if not logs[index] and last - first < 6 and np.all(numbers == np.round(numbers)) and len(set(numbers)) > 1:
            whole = np.arange(np.ceil(first), last)
            axis.set_ticks(whole, [f"{each:z.0f}".replace("-", "−") for each in whole])
            axis.set_label_text(graph.names[index])
    add_minor_ticks(axes, size)
    axes.grid(True)


def legend_of(chart: Chart, colors: Sequence[str] = ON_WHITE) -> list[Line2D]:
    return [Line2D([], [], **_style(look, colors), label=typeset(label)) for label, look in chart.legend]


def _extent(cloud: Floats, logs: Any) -> tuple[Floats, Floats]:
    """The corners of a box round the points, which is never flat."""
    corners = []
    for numbers, log in zip(cloud.T, logs, strict=True):
        known = numbers[np.isfinite(numbers)]
        low, high = (known.min(), known.max()) if len(known) else (-2.0, 0.0)
        largest = max(abs(low), abs(high))
        least = _LEAST_DECADES if log else 0.0 if high - low > _ROUNDING * largest else 0.2 * largest or 1.0
        lacking = max(least - (high - low), 0) / 2
        corners.append((low - lacking, high + lacking))
    low, high = np.array(corners).T
    return low, high


def _style(look: Look, colors: Sequence[str]) -> dict[str, Any]:
    return {
        "color": matplotlib.rcParams["text.color"] if look.color is None else colors[look.color % len(colors)],
        "marker": "" if look.marker is None else _MARKERS[look.marker % len(_MARKERS)],
        "linestyle": "" if look.dashes is None else _DASHES[look.dashes % len(_DASHES)],
        "markerfacecolor": "none" if look.hollow else "auto",
        # An open marker is larger, so that it rings a filled one in the same place.
        "markersize": matplotlib.rcParams["lines.markersize"] * (1.35 if look.hollow else 0.85),
    }
