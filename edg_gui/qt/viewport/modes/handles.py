"""Dragging one of some points."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.marks import paint_dot, paint_segments, paint_tag
from edg_gui.qt.viewport.modes.mode import Mode, coordinates
from edg_gui.qt.widgets import Picked, Point
from solver.support import Floats

# In pixels.
_REACH = 16
_CLICK_SLACK = 2


class HandleMode(Mode):
    _handle: Picked | None = None  # under the pointer, or held
    _pressed: QPointF | None = None
    _layout: tuple[object, ...] = ()
    _wanted: Point | None = None
    _reached: Point | None = None
    _tied: Floats | None = None

    def end(self) -> None:
        if self._handle is not None and self._reached is not None:
            self.deliver(self._handle, None)

    def point(self, pixel: QPointF | None) -> None:
        if self._pressed is not None:
            return
        self._handle, pane = None, self.places.pane_at(pixel)
        if pixel is not None and pane is not None:
            picked = self.places.on_plane(pane, pixel)
            self._handle = picked and self.places.snapped(picked, self.ask, _REACH)
        self.stage.setCursor(Qt.CursorShape.SizeAllCursor if self._handle else Qt.CursorShape.CrossCursor)

    def grab(self, pixel: QPointF) -> bool:
        self.point(pixel)
        self._pressed = None if self._handle is None else pixel
        self._layout = () if self._handle is None else self.places.layout(self._handle.pane)
        return self._handle is not None

    def pull(self, pixel: QPointF) -> None:
        if (handle := self._handle) is None or self._pressed is None or self.places.layout(handle.pane) != self._layout:
            return
        if self._reached is None and (pixel - self._pressed).manhattanLength() <= _CLICK_SLACK:
            return
        height = float(self.places.drawn(handle.pane, np.array([self._reached or handle.point]))[0, 2])
        if (picked := self.places.on_plane(handle.pane, pixel, height)) is not None:
            self._wanted = wanted = tuple(self.places.rounded(handle.pane, np.array(picked.point)).tolist())
            self._reached, self._tied = self.ask.moved(handle, wanted) if self.ask.moved else (wanted, None)

    def drop(self, pixel: QPointF) -> None:
        self.pull(pixel)
        handle, reached = self._handle, self._reached
        self._handle = self._pressed = self._wanted = self._reached = self._tied = None
        if handle is not None and reached is not None:
            self.deliver(handle, reached)

    def paint(self, painter: QPainter) -> None:
        if (handle := self._handle) is None or not self.places.still_shows(handle):
            return
        point = self._reached or handle.point
        for pane in self.places.panes_like(handle):
            room = self.stage.arrangement.panes[pane]
            pixel, wanted = self.places.pixels(pane, np.array([point, self._wanted or point]))
            painter.setClipRect(room)
            tied = [] if self._tied is None else self.places.pixels(pane, self._tied)
            paint_segments(painter, [end for other in tied for end in (pixel, other)])
            held_back = (wanted - pixel).manhattanLength() > 2 * _CLICK_SLACK
            if held_back and pane == handle.pane:
                paint_segments(painter, [pixel, wanted], Qt.PenStyle.DotLine)
            paint_dot(painter, pixel, 5.5)
            if pane == handle.pane:
                paint_tag(painter, pixel, "held back" if held_back else coordinates(point), room.toRectF())
