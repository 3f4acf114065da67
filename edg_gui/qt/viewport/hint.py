"""The bar that says what to click, and how to stop."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QToolButton

from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import Ask


class Hint(QFrame):
    """It lies over the titles, so that the picture does not move."""

    def __init__(self, stage: Stage, confirm: Callable[[], None], cancel: Callable[[], None]) -> None:
        super().__init__(stage)
        self._stage = stage
        stage.rearranged.connect(self._place)
        self.setProperty("role", "notice")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.label = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.confirm_button, self.cancel_button = QToolButton(), QToolButton()
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 2, 3, 2)
        row.addWidget(self.label)
        for button, action in ((self.confirm_button, confirm), (self.cancel_button, cancel)):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.clicked.connect(action)
            row.addWidget(button)
        self.hide()

    def say(self, text: str, ask: Ask | None) -> None:
        if ask is not None:
            self.label.setText(text)
            self.confirm_button.setText(f"{ask.confirm} (Enter)")
            self.confirm_button.setVisible(bool(ask.confirm))
            self.cancel_button.setText("Stop (Esc)" if ask.stays else "Cancel (Esc)")
        self.setVisible(ask is not None)
        self._place()

    def _place(self) -> None:
        """A legend pushes the titles off the middle of the stage. On a narrow stage the text wraps."""
        room, titles = self._stage.width(), self._stage.arrangement.titles or [self._stage.rect()]
        self.label.setWordWrap(False)
        self.adjustSize()
        if self.width() > room:
            self.label.setWordWrap(True)
            self.resize(room, self.heightForWidth(room))
        left = (titles[0].left() + max(title.right() for title in titles) - self.width()) // 2
        self.move(max(0, min(left, room - self.width())), 1)
