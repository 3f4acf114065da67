"""The mouse and the keys on the picture: drags and the wheel move the camera, the rest is passed on."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QNativeGestureEvent, QWheelEvent

from edg_gui.model import Camera
from edg_gui.qt.viewport.stage import Stage
from edg_gui.scene import kept_whole, panned, turned, zoomed
from solver.support import Floats

CLICK_SLACK = 4  # pixels that the pointer may move within a click
ZOOM_STEP = 1.2
CUT_STEP = 0.02
_PAUSE_MS = 250  # a move by wheel or keys has ended after this long
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


class Navigation(QObject):
    pointed = Signal(object)  # a pixel, or None when the pointer has left or is dragging
    clicked = Signal(QPointF)
    double_clicked = Signal(QPointF)
    pulled = Signal(QPointF)  # a drag that `grabs` has taken goes on
    dropped = Signal(QPointF)
    key_pressed = Signal(int)

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage = stage
        self.grabs: Callable[[QPointF], bool] = lambda _: False  # takes a drag of the left button from the camera
        self._grabbed = False
        self._last: QPointF | None = None
        self._dragging = False
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(stage.release)
        stage.installEventFilter(self)

    def zoom(self, factor: float, pixel: QPointF | None = None) -> None:
        stage = self._stage
        if stage.scene is not None:
            pane = None if pixel is None else stage.arrangement.pane_at(pixel)
            spot = np.zeros(2) if pixel is None or pane is None else stage.arrangement.spot(pane, pixel)
            self._nudge(zoomed(stage.camera, factor, spot, stage.scene.bounds))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and self._stage.scene is not None:
            if not self._passed_on(event):
                self._mouse(event)
        elif self._grabbed and isinstance(event, QWheelEvent | QNativeGestureEvent):
            pass  # a move of the camera would come between the edits of one drag
        elif isinstance(event, QWheelEvent) and self._stage.scene is not None:
            self._wheel(event)
        elif isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), event.position())
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._stage.scene is not None:
            return self._key(event)
        else:
            if event.type() == QEvent.Type.Leave:
                self.pointed.emit(None)
            return False
        return True

    def _passed_on(self, event: QMouseEvent) -> bool:
        """Whether the event belongs to a grabbed drag. Of two quick clicks, Qt calls the second a double click."""
        pixel, held = event.position(), bool(event.buttons() & Qt.MouseButton.LeftButton)
        pressed = event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
        if self._grabbed:
            self._grabbed = held
            (self.pulled if held else self.dropped).emit(pixel)
            return True
        if pressed and event.buttons() == Qt.MouseButton.LeftButton and not _shifted(event):
            if self._pause.isActive():
                self._pause.stop()
                self._stage.release()
            self._grabbed = self.grabs(pixel)
        return self._grabbed

    def _mouse(self, event: QMouseEvent) -> None:
        pixel, left = event.position(), event.button() == Qt.MouseButton.LeftButton
        if event.type() == QEvent.Type.MouseButtonPress:
            self._last = pixel
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            self._last = None
            if left:
                self.double_clicked.emit(pixel)
        elif event.type() == QEvent.Type.MouseButtonRelease:
            pressed, dragged, self._last, self._dragging = self._last is not None, self._dragging, None, False
            if dragged:
                self._stage.release()
            elif pressed and left:
                self.clicked.emit(pixel)
        elif self._last is None or event.buttons() == Qt.MouseButton.NoButton:
            self.pointed.emit(pixel)
        elif self._dragging or (pixel - self._last).manhattanLength() > CLICK_SLACK:
            step, self._last, self._dragging = pixel - self._last, pixel, True
            pans = not event.buttons() & Qt.MouseButton.LeftButton or _shifted(event)
            self._pause.stop()
            self.pointed.emit(None)
            self._stage.hold(self._moved(np.array([step.x(), -step.y()]) / self._stage.arrangement.radius, pans))

    def _wheel(self, event: QWheelEvent) -> None:
        stage, notches = self._stage, event.angleDelta().y() / 120
        view = stage.session.case.view
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and stage.scene and stage.scene.dim == 3:
            position = round(float(np.clip(view.cut_position - CUT_STEP * notches, 0, 1)), 6)
            stage.session.edit_view("Move the cut", merge="cut_position", cut_position=position)
        elif notches:
            self.zoom(ZOOM_STEP**notches, event.position())

    def _key(self, event: QKeyEvent) -> bool:
        if (arrow := _ARROWS.get(event.key())) is None or self._grabbed:  # type: ignore[call-overload]
            self.key_pressed.emit(event.key())
            return False
        self._nudge(self._moved(0.1 * np.array(arrow), _shifted(event)))
        return True

    def _moved(self, shift: Floats, pans: bool) -> Camera:
        stage, camera = self._stage, self._stage.camera
        if pans or stage.scene is None or stage.scene.flat:
            return panned(camera, shift)
        return kept_whole(stage.scene, camera, turned(camera, shift), stage.parallel, stage.arrangement.aspect)

    def _nudge(self, camera: Camera) -> None:
        self._stage.hold(camera)
        if not self._dragging:
            self._pause.start()


def _shifted(event: QMouseEvent | QKeyEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
