"""Picking a rectangle of the picture."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.marks import paint_segments
from edg_gui.qt.viewport.modes.mode import Mode
from edg_gui.qt.widgets import Ask, Picked
from edg_gui.scene import drawn_at
from solver.mesh import Mesh
from solver.support import Floats

# In pixels.
_SHORTEST_SIDE = 6
_SNAP_REACH = 7
_CLICKED_SHARE = 0.1  # of a pane's shorter side


class BoxMode(Mode):
    _pane = 0
    _start: QPointF | None = None
    _box = QRectF()

    def grab(self, pixel: QPointF) -> bool:
        if (pane := self.places.pane_at(pixel)) is not None:
            self._pane, self._start, self._box = pane, pixel, QRectF(pixel, pixel)
        return pane is not None

    def pull(self, pixel: QPointF) -> None:
        if self._start is not None and self.places.has_mesh(self._pane):
            room = self.stage.arrangement.panes[self._pane].toRectF()
            end = QPointF(*np.clip(pixel.toTuple(), room.topLeft().toTuple(), room.bottomRight().toTuple()))
            self._box = QRectF(self._start, end).normalized()

    def drop(self, pixel: QPointF) -> None:
        self.pull(pixel)
        start, self._start = self._start, None
        if start is None or not self.places.has_mesh(self._pane):
            return
        sides = np.array([self._box.width(), self._box.height()])
        clicked = sides.max() < _SHORTEST_SIDE
        sides = np.full(2, 2 * _CLICKED_SHARE * self.stage.arrangement.radius) if clicked else sides
        lengths = np.maximum(sides, max(_SHORTEST_SIDE, sides.max() / 10)) * self.places.pixel_size(self._pane)
        self.deliver(self._middle(self._box.center(), clicked), tuple(float(f"{length:.3g}") for length in lengths))

    def paint(self, painter: QPainter) -> None:
        if self._start is not None:
            box = self._box
            corners = [box.topLeft(), box.topRight(), box.bottomRight(), box.bottomLeft()]
            paint_segments(painter, [corners[(side + end) % 4] for side in range(4) for end in (0, 1)])

    def _middle(self, pixel: QPointF, clicked: bool) -> Picked:
        """A point that is drawn at the pixel, on the mesh or not. A click near a corner of the domain means that."""
        pane, scene = self._pane, self.stage.scene_of(self._pane)
        sight, size = self.stage.sight(pane, pixel), self.places.pixel_size(pane)
        point = sight.nearest(self.places.surfaces(pane))
        # A point of a plane mesh needs no height, if it has that of the field. It then keeps to the field.
        if scene.dim == 2 and abs(drawn_at(scene.panes[pane], point[:2].tolist())[2] - point[2]) < _SNAP_REACH * size:
            point = point[:2]
        digits = 1 - int(np.floor(np.log10(size)))
        picked = self.places.picked(pane, tuple((point.round(digits) + 0.0).tolist()))
        if not (clicked and scene.flat):
            return picked
        corners = Ask(self.ask.mode, targets=lambda _: _corners(picked.mesh))
        return self.places.snapped(picked, corners, _SNAP_REACH) or picked


def _corners(mesh: Mesh) -> Floats:
    """Where the boundary of a plane mesh bends by more than 30°. Solutions are singular there, and meshes fine."""
    faces, normals = mesh.faces.take(mesh.boundary_faces), np.zeros_like(mesh.points)
    np.add.at(normals, faces.values, mesh.face_normals[mesh.boundary_faces][faces.rows])
    ends = np.unique(faces.values)
    return mesh.points[ends[np.linalg.norm(normals[ends], axis=1) < 2 * np.cos(np.pi / 12)]]
