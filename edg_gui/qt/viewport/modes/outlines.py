"""Picking a line or a polygon in space, by a click for each corner."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.marks import paint_dot, paint_segments, paint_tag
from edg_gui.qt.viewport.modes.mode import Mode, coordinates
from edg_gui.scene import ABOVE, hit_test, in_space, looking
from solver.support import Floats

_CLOSING_REACH = 10  # pixels


class OutlineMode(Mode):
    _points: tuple[Floats, ...] = ()
    _pointer: tuple[int, Floats] | None = None

    @property
    def _polygon(self) -> bool:
        return self.ask.mode == "polygon"

    def begin(self) -> None:
        stage, scene = self.stage, self.stage.scene
        if self._polygon and scene is not None and not scene.flat:
            camera = looking(scene.bounds, ABOVE, stage.arrangement.aspect, stage.parallel)
            stage.session.edit_view("Move the camera", merge="camera", camera=camera)

    def point(self, pixel: QPointF | None) -> None:
        self._pointer = None
        if pixel is not None and (pane := self.places.pane_at(pixel)) is not None:
            point = self._point_at(pane, pixel)
            self._pointer = None if point is None else (pane, point)

    def click(self, pixel: QPointF) -> None:
        if (pane := self.places.pane_at(pixel)) is None:
            return
        if self._closes(pane, pixel):
            self.confirm()
        elif (point := self._point_at(pane, pixel)) is not None and not any((point == p).all() for p in self._points):
            self._points += (point,)
            if not self._polygon and len(self._points) == 2:
                ends, self._points = self._points, ()
                self.deliver(*(tuple(end.tolist()) for end in ends))

    def double_click(self, pixel: QPointF) -> None:
        self.confirm()

    def confirm(self) -> None:
        if len(self._points) >= 3:
            corners, self._points = self._points, ()
            self.deliver(tuple((float(x), float(y)) for x, y, _ in corners))

    def take_back(self) -> None:
        self._points = self._points[:-1]

    def paint(self, painter: QPainter) -> None:
        points, scene = [*self._points, *([self._pointer[1]] if self._pointer else [])], self.stage.scene
        for pane, room in enumerate(self.stage.arrangement.panes if points else ()):
            if not self.places.has_mesh(pane):
                continue
            pixels = self.stage.pixels(pane, np.array(points))
            painter.setClipRect(room)
            paint_segments(painter, [end for pair in pairwise(pixels) for end in pair])
            for index, pixel in enumerate(pixels):
                paint_dot(painter, pixel, 5.5 if index == 0 and len(self._points) >= 3 else 3.5)
            if scene is not None and self._pointer and self._pointer[0] == pane:
                caption = coordinates(points[-1][: 2 if self._polygon else scene.dim])
                paint_tag(painter, pixels[-1], caption, room.toRectF())

    def _closes(self, pane: int, pixel: QPointF) -> bool:
        if len(self._points) < 3:
            return False
        return (self.stage.pixels(pane, self._points[0])[0] - pixel).manhattanLength() <= _CLOSING_REACH

    def _point_at(self, pane: int, pixel: QPointF) -> Floats | None:
        scene, sight = self.stage.scene_of(pane), self.stage.sight(pane, pixel)
        if scene.flat or self._polygon:
            point = sight.on_level(float(scene.bounds[1, 2]) if scene.dim == 3 else 0.0)
        else:
            hit = hit_test(self.places.layers(pane), sight)
            point = None if hit is None else in_space(hit.point)
        if point is None:
            return None
        point = self.places.rounded(pane, point)
        return point if self._polygon else np.clip(point, *scene.bounds)
