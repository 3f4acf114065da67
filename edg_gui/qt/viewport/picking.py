"""Choosing a part, a line or a polygon by clicks in the picture."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeySequence, QPainter, QShortcut

from edg_gui.qt.viewport.lettering import number
from edg_gui.qt.viewport.marks import paint_dot, paint_segments, paint_tag
from edg_gui.qt.viewport.stage import Stage
from edg_gui.scene import ABOVE, MARK, Grid, Layer, group_of, hit_test, in_space, looking, on_faces
from solver.support import Floats

HINTS = {
    "boundary": "Click a part of the boundary.",
    "region": "Click a region.",
    "line": "Click the two ends of the line.",
    "polygon": "Click the corners in order, then the first one again. Backspace takes one back.",
}
_FIELDS = {"boundary": "conditions", "region": "regions"}
_BOUNDARY_REACH = 40  # pixels
_CLOSING_REACH = 10


class Picking(QObject):
    """While `mode` is set, clicks come here and select no cell."""

    hinted = Signal(str)  # what to do next; empty when the picking has ended

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage, self._session = stage, stage.session
        self.mode: str | None = None
        self._callback: Callable[..., Any] | None = None
        self._points: list[Floats] = []
        self._pointer: tuple[int, Floats, str] | None = None  # the pane, the point and its caption
        self._lit: tuple[object, ...] = ()
        self._boundary: Layer | None = None
        self._escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), stage, self.cancel)
        self._escape.setEnabled(False)
        stage.marks.append(self._paint)
        self._session.scene_changed.connect(self._forget_scene)

    def start(self, mode: str, callback: Callable[..., Any]) -> None:
        self.cancel()
        self.mode, self._callback = mode, callback
        self.hinted.emit(HINTS[mode])
        self._escape.setEnabled(True)
        self._stage.setCursor(Qt.CursorShape.CrossCursor)
        self._stage.setFocus()
        scene = self._stage.scene
        if mode in _FIELDS:
            self._session.edit_view("Show the parts", field=_FIELDS[mode], range=None)
        elif mode == "polygon" and scene is not None and not scene.flat:
            camera = looking(scene.bounds, ABOVE, self._stage.arrangement.aspect, self._stage.parallel)
            self._session.edit_view("Move the camera", merge="camera", camera=camera)

    def cancel(self) -> None:
        if self.mode is not None:
            self.mode, self._callback, self._points = None, None, []
            self._escape.setEnabled(False)
            self._stage.unsetCursor()
            self.point(None)
            self._forget_scene()
            self.hinted.emit("")

    def point(self, pixel: QPointF | None) -> None:
        self._pointer = None
        pane = None if pixel is None else self._stage.arrangement.pane_at(pixel)
        if pixel is None or pane is None:
            self._light((), tuple)
        elif self.mode in _FIELDS:
            self._part_at(pane, pixel)
        elif (point := self._point_at(pane, pixel)) is not None and self._stage.scene is not None:
            shown = point[: 2 if self.mode == "polygon" else self._stage.scene.dim]
            self._pointer = pane, point, ", ".join(number(value, 9) for value in shown)
        self._stage.glass.update()

    def click(self, pixel: QPointF) -> None:
        if (pane := self._stage.arrangement.pane_at(pixel)) is None:
            return
        if self.mode in _FIELDS:
            if (part := self._part_at(pane, pixel)) is not None:
                self._finish(part[0], tuple(part[1].tolist()))
        elif self.mode == "polygon" and self._closes(pane, pixel):
            self.close_polygon()
        elif (point := self._point_at(pane, pixel)) is not None and not any((point == p).all() for p in self._points):
            self._points.append(point)
            if self.mode == "line" and len(self._points) == 2:
                self._finish(*(tuple(end.tolist()) for end in self._points))
        self._stage.glass.update()

    def press(self, key: int) -> None:
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.close_polygon()
        elif key == Qt.Key.Key_Backspace:
            del self._points[-1:]
            self._stage.glass.update()

    def close_polygon(self) -> None:
        if self.mode == "polygon" and len(self._points) >= 3:
            self._finish(tuple((float(x), float(y)) for x, y, _ in self._points))

    def _finish(self, *arguments: object) -> None:
        callback = self._callback
        self.cancel()
        if callback is not None:
            callback(*arguments)

    def _forget_scene(self) -> None:
        self._boundary, self._lit = None, ()

    def _closes(self, pane: int, pixel: QPointF) -> bool:
        if len(self._points) < 3:
            return False
        return (self._stage.pixels(pane, self._points[0])[0] - pixel).manhattanLength() <= _CLOSING_REACH

    def _point_at(self, pane: int, pixel: QPointF) -> Floats | None:
        """The point under the pointer, with no more digits than a click can mean."""
        stage, scene = self._stage, self._stage.scene
        if scene is None:
            return None
        sight = stage.sight(pane, pixel)
        if scene.flat or self.mode == "polygon":
            point = sight.on_level(float(scene.bounds[1, 2]) if scene.dim == 3 else 0.0)
        else:
            hit = hit_test(scene.panes[pane].layers, sight)
            point = None if hit is None else in_space(hit.point)
        if point is None:
            return None
        digits = -math.floor(math.log10(5 * sight.camera.scale / stage.arrangement.radius))
        return np.clip(np.round(point, digits), *scene.bounds) if self.mode == "line" else np.round(point, digits) + 0.0

    def _part_at(self, pane: int, pixel: QPointF) -> tuple[str | None, Floats] | None:
        """The group under the pointer and the point. The group lights up, or the one face or cell if there is none."""
        result, scene = self._session.result, self._stage.scene
        if result is None or scene is None:
            return None
        mesh, on_boundary = result.mesh, self.mode == "boundary"
        if on_boundary:
            self._boundary = self._boundary or Grid(on_faces(mesh, mesh.boundary_faces)).layer("field")
        layers = (self._boundary,) if on_boundary and self._boundary else scene.panes[pane].layers
        hit = hit_test(layers, self._stage.sight(pane, pixel, _BOUNDARY_REACH if on_boundary else 0))
        if hit is None:
            self._light((), tuple)
            return None
        groups = mesh.boundaries if on_boundary else mesh.regions
        member = int(mesh.facets.faces[hit.facet]) if on_boundary else hit.cell
        name = group_of(groups, member)

        def lit() -> tuple[Layer, ...]:
            sources = mesh.facets.faces[hit.layer.facets] if on_boundary else hit.layer.owners
            elements = hit.layer.elements[np.isin(sources, member if name is None else groups[name])]  # type: ignore[arg-type]
            opacity = 1.0 if elements.shape[1] == 2 else 0.55
            return (Layer("marks", hit.layer.points, elements, color=MARK, size=6.0, opacity=opacity),)

        self._light((name or member,), lit)
        self._pointer = pane, hit.drawn_in(scene.panes[pane]), name or "in no group"
        return name, hit.point

    def _light(self, key: tuple[object, ...], layers: Callable[[], tuple[Layer, ...]]) -> None:
        if key != self._lit:
            self._lit = key
            self._stage.canvas.highlight(layers())

    def _paint(self, painter: QPainter) -> None:
        points = self._points + ([self._pointer[1]] if self._pointer else [])
        for pane, room in enumerate(self._stage.arrangement.panes if points else ()):
            pixels = self._stage.pixels(pane, np.array(points))
            painter.setClipRect(room)
            paint_segments(painter, [end for pair in pairwise(pixels) for end in pair])
            for index, pixel in enumerate(pixels):
                paint_dot(painter, pixel, 5.5 if index == 0 and len(self._points) >= 3 else 3.5)
            if self._pointer and self._pointer[0] == pane:
                paint_tag(painter, pixels[-1], self._pointer[2], room.toRectF())
