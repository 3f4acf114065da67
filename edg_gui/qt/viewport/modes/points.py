"""Picking a point of the mesh, or the two ends of a segment."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.marks import paint_dot, paint_segments, paint_tag
from edg_gui.qt.viewport.modes.mode import Mode, coordinates
from edg_gui.qt.widgets import Picked

# In pixels.
_TARGET_REACH = 30
_SNAP_REACH = 7
_SHORTEST_DRAG = 8


class PointMode(Mode):
    _pointer: Picked | None = None

    def refresh(self) -> None:
        if self._pointer is not None and not self.places.still_shows(self._pointer):
            self._pointer = None

    def point(self, pixel: QPointF | None) -> None:
        pane = self.places.pane_at(pixel)
        self._pointer = None if pixel is None or pane is None else self._picked(pane, pixel)

    def click(self, pixel: QPointF) -> None:
        self.point(pixel)
        if self._pointer is not None:
            self.deliver(self._pointer)

    def paint(self, painter: QPainter) -> None:
        if (picked := self._pointer) is None:
            return
        for pane in self.places.panes_like(picked):
            (pixel,), room = self.places.pixels(pane, np.array([picked.point])), self.stage.arrangement.panes[pane]
            painter.setClipRect(room)
            paint_dot(painter, pixel, 3.5 if picked.target is None else 5.5)
            if pane == picked.pane:
                paint_tag(painter, pixel, coordinates(picked.point), room.toRectF())

    def _picked(self, pane: int, pixel: QPointF) -> Picked | None:
        if (picked := self.places.on_plane(pane, pixel)) is None:
            return None
        if self.ask.targets or self.ask.vertices:
            return self.places.snapped(picked, self.ask, _TARGET_REACH)
        # A click that just misses a straight side is rounded onto it, and one on a curved side is not rounded off it.
        point = self.places.rounded(pane, np.array(picked.point))
        if (cell := int(picked.mesh.locate(point[None])[0])) >= 0:
            return replace(picked, point=tuple(point.tolist()), cell=cell)
        return None if picked.cell is None else picked


class SegmentMode(PointMode):
    _start: Picked | None = None
    _pressed: QPointF | None = None  # where the press that set `_start` was, while it is held

    def grab(self, pixel: QPointF) -> bool:
        self.point(pixel)
        if self._pointer is not None and self._start is None:
            self._start, self._pressed = self._pointer, pixel
        return self._pointer is not None

    def pull(self, pixel: QPointF) -> None:
        """A drag stays with the pane in which it began."""
        if self._start is not None and self._pressed is not None:
            self._pointer = self._picked(self._start.pane, pixel)
        else:
            self.point(pixel)

    def drop(self, pixel: QPointF) -> None:
        self.pull(pixel)
        start, end, pressed, self._pressed = self._start, self._pointer, self._pressed, None
        clicked = pressed is not None and (pixel - pressed).manhattanLength() < _SHORTEST_DRAG
        if start is not None and end is not None and not clicked and start.point != end.point:
            self._start = None
            self.deliver(start, end)

    def click(self, pixel: QPointF) -> None:
        """Every press that hits anything is grabbed."""

    def take_back(self) -> None:
        self._start = self._pressed = None

    def refresh(self) -> None:
        super().refresh()
        if self._start is not None and not self.places.still_shows(self._start):
            self.take_back()

    def paint(self, painter: QPainter) -> None:
        if (start := self._start) is not None:
            for pane in self.places.panes_like(start):
                count = 24 if self.places.is_lifted(pane) else 2
                pixels = self.places.pixels(pane, np.linspace(start.point, (self._pointer or start).point, count))
                painter.setClipRect(self.stage.arrangement.panes[pane])
                paint_segments(painter, [end for pair in pairwise(pixels) for end in pair])
                paint_dot(painter, pixels[0])
        super().paint(painter)

    def _picked(self, pane: int, pixel: QPointF) -> Picked | None:
        if (picked := self.places.on_plane(pane, pixel)) is None:
            return None
        near = self.places.snapped(picked, self.ask, _SNAP_REACH)
        return near or replace(picked, point=tuple(self.places.rounded(pane, np.array(picked.point)).tolist()))
