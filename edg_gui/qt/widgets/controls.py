"""Inputs that let the wheel through, so that scrolling a panel never changes a value."""

from PySide6.QtCore import QEvent, QLocale, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QSlider, QSpinBox, QWidget


def is_undo_key(event: QEvent) -> bool:
    """Whether a text input is being offered Undo or Redo. It should decline: they belong to the whole case."""
    if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
        return False
    return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)


class ComboBox(QComboBox):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class SpinBox(QSpinBox):
    """Reports a typed number when it is complete, not digit by digit."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)

    def event(self, event: QEvent) -> bool:
        return False if is_undo_key(event) else super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class DoubleSpinBox(QDoubleSpinBox):
    """Like `SpinBox`, and with a decimal point in every locale, as formulas have."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale.c())

    def event(self, event: QEvent) -> bool:
        return False if is_undo_key(event) else super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Slider(QSlider):
    """It follows the mouse 25 times a second. Without a graphics card, each repaint of the window is slow."""

    held = Signal(bool)

    def __init__(self, orientation: Qt.Orientation = Qt.Orientation.Horizontal, parent: QWidget | None = None) -> None:
        super().__init__(orientation, parent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._move: QMouseEvent | None = None
        self._pace = QTimer(self, singleShot=True, interval=40)
        self._pace.timeout.connect(self._catch_up)
        self.sliderPressed.connect(lambda: self.held.emit(True))
        self.sliderReleased.connect(lambda: self.held.emit(False))

    def hideEvent(self, event: QHideEvent) -> None:
        self.setSliderDown(False)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._move = event.clone()
        if not self._pace.isActive():
            self._catch_up()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._catch_up()
        self._pace.stop()
        super().mouseReleaseEvent(event)

    def _catch_up(self) -> None:
        move, self._move = self._move, None
        if move is not None:
            self._pace.start()
            super().mouseMoveEvent(move)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
