"""The Matrix tab."""

from typing import Any

from PySide6.QtWidgets import QHBoxLayout

from edg_gui.export.figure import Pattern, counts_of, draw_pattern, patterns_of
from edg_gui.model import Result
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.canvas import Canvas
from edg_gui.qt.tabs.tab import SolutionTab
from edg_gui.qt.worker import Job

_TEXT_WIDTH = 14.0  # font sizes


class MatrixTab(SolutionTab):
    found: tuple[Pattern, ...] | None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.canvas = Canvas(self._compose)
        self.canvas.setToolTip("The nonzeros of the trace matrix. Two matrices are drawn at one scale.")
        layout = QHBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.canvas)

    def job(self, result: Result) -> Job:
        return lambda progress, emit: patterns_of(result.solutions, progress)

    def present(self) -> None:
        self.canvas.draw_idle()

    def figure_content(self) -> str | None:
        return "matrix" if self.found else None

    def _compose(self) -> None:
        canvas, patterns = self.canvas, self.found or ()
        width, height = canvas.room
        for index, pattern in enumerate(patterns):
            side = max(min(height - 1.2, width / len(patterns) - _TEXT_WIDTH - 2), 2.0)
            left = width * (index + 0.5) / len(patterns) - (side + _TEXT_WIDTH) / 2
            axes = canvas.add_axes(left, (height - side) / 2, (side, side))
            pixels = int(side * canvas.em * canvas.devicePixelRatioF())
            draw_pattern(axes, pattern, max(each.unknowns for each in patterns), pixels, canvas.colors[index])
            facts = [*counts_of(pattern), f"{pattern.nonzeros / max(pattern.unknowns, 1):.1f} in a row"]
            title = pattern.title.replace(", ", ",\n", 1) if len(pattern.title) > 20 else pattern.title
            place: dict[str, Any] = {"x": 1 + 1 / side, "transform": axes.transAxes}
            axes.text(y=0.5 + 1.6 / side, s=title, va="bottom", weight="bold", **place)
            axes.text(y=0.5 + 1.0 / side, s="\n".join(facts), va="top", linespacing=1.5, **place)
