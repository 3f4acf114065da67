"""The drag of a vertex, which edits the case as it goes."""

import math

import numpy as np
from PySide6.QtCore import QObject, QTimer

from edg_gui.model import vertex_now, with_steps
from edg_gui.qt.history import Drag
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Picked, Point
from solver.mesh import Step
from solver.mesh.editing import farthest_place
from solver.scheme import estimate
from solver.support import Floats

FOLLOWING_SECONDS = 0.4
"""The solution follows the vertex if it is expected to take no longer than this."""

_STUCK = "This vertex stays: it is a corner of the domain or of a region, or the end of a boundary group."


class VertexDrag(QObject):
    """The case is edited whenever the last edit has been drawn. Edits at every move would supersede each other."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._key: Drag | None = None
        self._before: tuple[Step, ...] = ()
        self._start: Point = ()
        self._follows = False
        self._waiting: Point | None = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._follow)
        session.busy_changed.connect(lambda _: self._soon.start())
        session.started.connect(self._forget)

    def move(self, handle: Picked, to: Point) -> tuple[Point, Floats]:
        """How far the vertex gets, and its neighbours."""
        mesh, vertex = handle.shaped, handle.target
        assert vertex is not None
        edges = mesh.faces.values.reshape(-1, 2)
        neighbours = mesh.points[edges[(edges == vertex).any(axis=1)].sum(axis=1) - vertex]
        if self._key is None:
            self._begin(handle, float(np.linalg.norm(neighbours - handle.point, axis=1).min()))
        reached = tuple(farthest_place(mesh, vertex, to).tolist())
        if self._follows:
            self._waiting = self._start if reached == handle.point else reached
            self._soon.start()
        return reached, neighbours

    def drop(self, handle: Picked, to: Point | None) -> None:
        """With no place to go `to`, the drag leaves no trace."""
        if self._key is not None:
            self._edit(self._start if to is None or to == handle.point else to)
        self._forget()
        if to == handle.point and _is_corner(handle):
            self._session.message.emit(_STUCK)

    def _begin(self, handle: Picked, shortest_edge: float) -> None:
        spec, shown = self._session.case.mesh, self._session.result
        self._key, self._before, self._start = Drag(), tuple(spec.step), handle.point
        seconds = sum(estimate(handle.mesh, method).seconds for method in self._session.case.methods)
        self._follows = self._session.solves_as_edited and seconds <= FOLLOWING_SECONDS
        if shown is not None and shown.mesh is handle.mesh:
            self._start = vertex_now(handle.point, 1e-3 * shortest_edge, shown.case.mesh, spec)

    def _follow(self) -> None:
        if self._waiting is not None and not self._session.busy:
            to, self._waiting = self._waiting, None
            self._edit(to)

    def _edit(self, to: Point) -> None:
        moves = [Step(move=(self._start, to))] if math.dist(self._start, to) else []
        self._session.edit(with_steps(self._session.case, [*self._before, *moves]), "Move a vertex", self._key)

    def _forget(self) -> None:
        self._key = self._waiting = None


def _is_corner(handle: Picked) -> bool:
    mesh, start = handle.shaped, np.array(handle.point)
    assert handle.target is not None
    ways = mesh.diameter * np.array([(1, 0.3), (-0.3, 1), (-1, -0.3), (0.3, -1)])
    return all((farthest_place(mesh, handle.target, start + way) == start).all() for way in ways)
