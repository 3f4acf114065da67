"""The tools that edit the mesh by pointing, of which at most one is on."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QToolButton, QWidget

from edg_gui.model import points_of_cells, with_steps
from edg_gui.qt.panels.shaping.dragging import VertexDrag
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Ask, Pick, Picked, Point, flat_button, row, tooltip
from solver.mesh import Step

# By the kind of step: the tooltip, and what the view is asked for.
_TOOLS = {
    "refine": (
        "Split the cells that you click or drag over. Their neighbours gain vertices, and are not split.",
        Ask("path", "Refine: click cells, or drag over them."),
    ),
    "merge": (
        "Make one cell of those that you pick.",
        Ask("path", "Merge: pick neighbouring cells.", confirm="Merge"),
    ),
    "move": (
        "Drag a vertex of a 2D mesh. It stops before a cell would fold, and slides along a border.",
        Ask("handle", "Move: drag a vertex.", vertices=True),
    ),
    "cut": (
        "Cut the cells of a 2D mesh along a line that you draw.",
        Ask("segment", "Cut: drag a line, or click its two ends.", vertices=True),
    ),
}
_PLANE_ONLY = ("move", "cut")


def add_step(session: Session, step: Step) -> None:
    text = "Cut along a line" if step.kind == "cut" else f"{step.kind.capitalize()} cells"
    session.edit(with_steps(session.case, [*session.case.mesh.step, step]), text)


class Tools(QWidget):
    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self._session, self._pick = session, pick
        self._drag = VertexDrag(session, self)
        self._on: str | None = None
        self._stop: Callable[[], None] = lambda: None
        self.buttons = {name: self._button(name) for name in _TOOLS}
        row(*self.buttons.values(), None, on=self, spacing=0)

    def show_dimension(self, dim: int) -> None:
        for name in _PLANE_ONLY:
            self.buttons[name].setEnabled(dim == 2)
        if dim != 2 and self._on in _PLANE_ONLY:
            self._stop()

    def _button(self, name: str) -> QToolButton:
        tip = _TOOLS[name][0]
        button = flat_button(f"shape-{name}", tip, partial(self._toggle, name), name.capitalize())
        button.setToolTip(tooltip(f"{tip} Esc leaves the tool."))
        button.setCheckable(True)
        button.setIconSize(QSize(18, 18))
        return button

    def _toggle(self, name: str) -> None:
        if name == self._on:
            self._stop()
            return
        callbacks: dict[str, Callable[..., None]] = {
            "refine": self._refine,
            "merge": self._merge,
            "move": self._drag.drop,
            "cut": self._cut,
        }
        ask = replace(_TOOLS[name][1], stays=True, ended=partial(self._mark, None), moved=self._drag.move)
        if self._session.dim == 3:
            ask = replace(ask, hint=f"{ask.hint} Drag outside to turn.")
        self._stop = self._pick(ask, callbacks[name])
        self._mark(name)
        self._show_cells()

    def _mark(self, on: str | None) -> None:
        self._on = on
        for name, button in self.buttons.items():
            button.setChecked(name == on)

    def _show_cells(self) -> None:
        """Isosurfaces, and arrows in a whole solid, are drawn in place of the cells."""
        view = replace(self._session.case.view, edges=True)
        if self._session.dim == 3 and view.cut != "slice":
            view = replace(view, contours=0, arrows=view.arrows and view.cut != "none")
        self._session.edit(replace(self._session.case, view=view), "Show the cells")

    def _points(self, path: tuple[Picked, ...]) -> tuple[Point, ...]:
        shown = self._session.result
        lagging = shown is None or shown.case.mesh != self._session.case.mesh
        visits = [(picked.point, picked.cell) for picked in path if picked.cell is not None]
        return tuple(points_of_cells(path[0].mesh, path[0].shaped, visits, lagging=lagging))

    def _refine(self, path: tuple[Picked, ...]) -> None:
        points = self._points(path)
        add_step(self._session, Step(refine=points if len(points) > 1 else points[0]))

    def _merge(self, path: tuple[Picked, ...]) -> None:
        if len(points := self._points(path)) > 1:
            add_step(self._session, Step(merge=points))
        else:
            self._session.message.emit("Merging takes at least two cells. Pick them all, then press Enter.")

    def _cut(self, start: Picked, end: Picked) -> None:
        if len(start.point) == 2:
            add_step(self._session, Step(cut=(start.point, end.point)))
