"""A plot as one pane of a board, in the window and in print alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from edg_gui.export.figure.charts import Chart
from edg_gui.export.figure.curves import draw_graph, legend_of
from edg_gui.export.figure.plots import ON_WHITE, Size, counts_of, draw_line, draw_pattern
from edg_gui.export.figure.sheet import Matrices
from edg_gui.scene import Profile

_MARGINS = 3.7, 2.7  # font sizes at the left and at the bottom, for ticks and labels
_LEGEND_SIZE = 0.85
_MARK: dict[str, Any] = {"colors": "#f2b705", "alpha": 0.5, "linewidths": 3, "zorder": 1}


@dataclass(frozen=True)
class Plot:
    """A pane has room for one error, that of the `quantity`, and for one matrix. A movie has got as far as `marked`."""

    subject: Profile | Chart | Matrices
    quantity: str = "u"
    span: int = 0  # unknowns across the pane, where a smaller matrix is drawn to the scale of another
    marked: float | None = None  # on the level axis of a chart


def plot_box(plot: Plot, room: Size) -> tuple[float, float, float, float]:
    """Left, bottom, width and height of the axes in a pane of this size, all in font sizes."""
    width, height = room
    if isinstance(plot.subject, Matrices):
        side = max(1.0, min(width, height - _MARGINS[1]))
        return (width - side) / 2, height - side, side, side
    left, bottom = min(_MARGINS[0], width / 2), min(_MARGINS[1], height / 2)
    return left, bottom, width - left, height - bottom


def draw_plot(axes: Axes, plot: Plot, size: Size, pixels: int, colors: Sequence[str] = ON_WHITE) -> None:
    """On axes of `size`, which are `pixels` wide."""
    subject = plot.subject
    if isinstance(subject, Matrices):
        pattern = subject.patterns[0]
        draw_pattern(axes, pattern, max(pattern.unknowns, plot.span), pixels, colors[0])
        axes.text(0.5, -0.4 / size[1], "\n".join(counts_of(pattern)), transform=axes.transAxes, ha="center", va="top")
        return
    if isinstance(subject, Chart):
        draw_graph(axes, subject.graph_of(f"error_{plot.quantity}"), size, colors)
        lines = legend_of(subject, colors)
        if plot.marked is not None:
            # Not a line of the axes, or the legend would move out of its way.
            axes.add_collection(
                LineCollection([[(plot.marked, 0), (plot.marked, 1)]], transform=axes.get_xaxis_transform(), **_MARK),
                autolim=False,
            )
    else:
        lines = draw_line(axes, subject, size, colors)
    font = _LEGEND_SIZE * axes.xaxis.label.get_fontproperties().get_size_in_points()
    axes.legend(handles=lines, loc="best", fontsize=font, borderaxespad=0.4, handlelength=1.5).set_in_layout(False)
