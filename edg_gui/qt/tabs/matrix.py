"""The Matrix tab."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout

from edg_gui.export.figure import Pattern, counts_of, draw_pattern, patterns_of
from edg_gui.model import Result
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.canvas import Canvas
from edg_gui.qt.tabs.tab import SolutionTab
from edg_gui.qt.worker import Job
from edg_gui.scene import MARK, chosen_functions
from solver.results import trace_nodes
from solver.support import Floats, Ints, Progress

_TEXT_WIDTH = 14.0  # font sizes
_TIP = (
    "<p>The nonzeros of the trace matrix. Two matrices are drawn at one scale. While the view shows a trace basis "
    "function, its row is lit, and a click chooses another.</p>"
)


class _Found(NamedTuple):
    patterns: tuple[Pattern, ...]
    lit: list[tuple[Ints, Ints]]  # of each matrix: the rows of a basis function, and the columns of their nonzeros
    nodes: list[Floats]  # of each matrix's rows, while one can be chosen


class MatrixTab(SolutionTab):
    found: _Found | None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.canvas = Canvas(self._compose)
        self.canvas.setToolTip(_TIP)
        layout = QHBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.canvas)

    def question(self) -> object:
        view = self.session.case.view
        return view.field == "basis" and (view.node,)

    def job(self, result: Result) -> Job:
        view = self.session.case.view

        def find(progress: Progress, _: object) -> _Found:
            functions = chosen_functions(result, view)
            lit = [(each.rows, np.unique(each.lifted.matrix[each.rows].indices)) for each in functions]
            nodes = [trace_nodes(s)[: s.matrix.shape[0]] for s in result.solutions if view.field == "basis"]
            return _Found(patterns_of(result.solutions, progress), lit, nodes)

        return find

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot, canvas = self.canvas.mapFrom(self, event.position()), self.canvas
        place = np.array([spot.x(), canvas.height() - spot.y()]) * canvas.devicePixelRatioF()
        for axes, nodes in zip(canvas.figure.axes, self.found.nodes if self.found else (), strict=False):
            row = axes.transData.inverted().transform(place)[1]
            if axes.bbox.contains(*place) and row < len(nodes):
                self.session.edit_view("Choose a node", node=tuple(nodes[int(row)].tolist()), camera=None)

    def present(self) -> None:
        self.canvas.draw_idle()

    def figure_content(self) -> str | None:
        return "matrix" if self.found else None

    def _compose(self) -> None:
        canvas, patterns = self.canvas, self.found.patterns if self.found else ()
        width, height = canvas.room
        for index, pattern in enumerate(patterns):
            side = max(min(height - 1.2, width / len(patterns) - _TEXT_WIDTH - 2), 2.0)
            left = width * (index + 0.5) / len(patterns) - (side + _TEXT_WIDTH) / 2
            axes = canvas.add_axes(left, (height - side) / 2, (side, side))
            pixels = int(side * canvas.em * canvas.devicePixelRatioF())
            draw_pattern(axes, pattern, max(each.unknowns for each in patterns), pixels, canvas.colors[index])
            facts = [*counts_of(pattern), f"{pattern.nonzeros / max(pattern.unknowns, 1):.1f} in a row"]
            if self.found and self.found.lit:
                facts.append(_light(axes, pattern, *self.found.lit[index]))
            title = pattern.title.replace(", ", ",\n", 1) if len(pattern.title) > 20 else pattern.title
            place: dict[str, Any] = {"x": 1 + 1 / side, "transform": axes.transAxes}
            axes.text(y=0.5 + 1.6 / side, s=title, va="bottom", weight="bold", **place)
            axes.text(y=0.5 + 1.0 / side, s="\n".join(facts), va="top", linespacing=1.5, **place)


def _light(axes: Axes, pattern: Pattern, rows: Ints, columns: Ints) -> str:
    """Mark the `rows`, and return a line about them."""
    if not len(rows):
        return "this node has no row"
    middle = rows.mean() + 0.5
    axes.plot([0, pattern.unknowns], [middle, middle], color=MARK, alpha=0.45, linewidth=1.5, solid_capstyle="butt")
    axes.plot(columns + 0.5, np.full(len(columns), middle), "o", color=MARK, markersize=3, markeredgewidth=0)
    named = f"row {rows[0] + 1:,}" if len(rows) == 1 else f"rows {rows[0] + 1:,}–{rows[-1] + 1:,}"
    return f"{len(columns):,} in {named}"
