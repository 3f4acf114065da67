"""Choosing things in the picture: which way of pointing is on, and what the pointer and the keys tell it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeySequence, QPainter, QShortcut

from edg_gui.qt.viewport.modes import (
    BoxMode,
    HandleMode,
    Mode,
    OutlineMode,
    PartMode,
    PathMode,
    Places,
    PointMode,
    SegmentMode,
)
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import Ask

# By name: the mode, and its hint where the one who asks gives none.
MODES: dict[str, tuple[type[Mode], str]] = {
    "boundary": (PartMode, "Click a part of the boundary."),
    "region": (PartMode, "Click a region."),
    "line": (OutlineMode, "Click the two ends of the line."),
    "polygon": (OutlineMode, "Click the corners in order, then the first one again. Backspace takes one back."),
    "point": (PointMode, "Click a point."),
    "segment": (SegmentMode, "Drag from one end to the other, or click both."),
    "path": (PathMode, "Click cells, or drag over them."),
    "box": (BoxMode, "Drag a box, or click its middle."),
    "handle": (HandleMode, "Drag a point."),
}


class Picking(QObject):
    """While `mode` is set, clicks come here and select no cell."""

    hinted = Signal(str, object)  # what to do next, and the `Ask`; empty and None when the picking has ended

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage = stage
        self.mode: Mode | None = None
        self._pixel: QPointF | None = None
        self._escape = QShortcut(QKeySequence(Qt.Key.Key_Escape), stage, self.cancel)
        self._escape.setEnabled(False)
        stage.marks.append(self._paint)
        stage.session.scene_changed.connect(self._refresh)
        stage.session.started.connect(self.cancel)

    def start(self, ask: str | Ask, callback: Callable[..., Any]) -> Callable[[], None]:
        """Returns a function that ends this picking, and no later one."""
        self.cancel()
        ask = Ask(ask) if isinstance(ask, str) else ask
        kind, hint = MODES[ask.mode]
        self.mode = mode = kind(Places(self._stage), ask, partial(self._deliver, ask, callback))
        self.hinted.emit(ask.hint or hint, ask)
        self._escape.setEnabled(True)
        self._stage.setCursor(Qt.CursorShape.CrossCursor)
        self._stage.setFocus()
        mode.begin()
        return lambda: self.cancel() if self.mode is mode else None

    def cancel(self) -> None:
        mode, self.mode, self._pixel = self.mode, None, None
        if mode is not None:
            self._escape.setEnabled(False)
            self._stage.unsetCursor()
            self._stage.glass.update()
            mode.end()
            self.hinted.emit("", None)
            if mode.ask.ended is not None:
                mode.ask.ended()

    def point(self, pixel: QPointF | None) -> None:
        self._pixel = pixel
        self._tell(lambda mode: mode.point(pixel))

    def click(self, pixel: QPointF) -> None:
        self._tell(lambda mode: mode.click(pixel))

    def double_click(self, pixel: QPointF) -> None:
        self._tell(lambda mode: mode.double_click(pixel))

    def grab(self, pixel: QPointF) -> bool:
        return bool(self._tell(lambda mode: mode.grab(pixel)))

    def pull(self, pixel: QPointF) -> None:
        self._pixel = None
        self._tell(lambda mode: mode.pull(pixel))

    def drop(self, pixel: QPointF) -> None:
        self._tell(lambda mode: mode.drop(pixel))
        self.point(pixel)

    def confirm(self) -> None:
        self._tell(lambda mode: mode.confirm())

    def press(self, key: int) -> None:
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.confirm()
        elif key == Qt.Key.Key_Backspace:
            self._tell(lambda mode: mode.take_back())

    def _tell(self, event: Callable[[Mode], object]) -> object:
        if self.mode is None:
            return None
        self._stage.glass.update()
        return event(self.mode)

    def _deliver(self, ask: Ask, callback: Callable[..., Any], *picked: object) -> None:
        if not ask.stays:
            self.cancel()
        callback(*picked)

    def _refresh(self) -> None:
        """The pointer has not moved, but something else lies under it."""
        self._tell(lambda mode: mode.refresh())
        if self._pixel is not None:
            self.point(self._pixel)

    def _paint(self, painter: QPainter) -> None:
        if self.mode is not None:
            self.mode.paint(painter)
