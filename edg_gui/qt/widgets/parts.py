"""What panels are made of."""

from collections.abc import Callable, Iterable
from html import escape

from PySide6.QtCore import QSettings, QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from edg_gui.qt.widgets.controls import ComboBox
from edg_gui.qt.widgets.theme import icon
from solver.support import InputError

SPACING = 5


def column(*items: QWidget | QLayout, on: QWidget | None = None, spacing: int = SPACING) -> QVBoxLayout:
    layout = QVBoxLayout(on) if on else QVBoxLayout()
    _fill(layout, items, spacing)
    return layout


def row(*items: QWidget | QLayout | None, on: QWidget | None = None, spacing: int = SPACING) -> QHBoxLayout:
    """`items` side by side; None is a stretch."""
    layout = QHBoxLayout(on) if on else QHBoxLayout()
    _fill(layout, items, spacing)
    return layout


def _fill(layout: QHBoxLayout | QVBoxLayout, items: Iterable[QWidget | QLayout | None], spacing: int) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch()
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def form(on: QWidget) -> QFormLayout:
    layout = QFormLayout(on)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(SPACING)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout


def flat_button(icon_name: str, tip: str, clicked: Callable[[], object], text: str = "") -> QToolButton:
    button = QToolButton()
    button.setProperty("role", "flat")
    button.setIcon(icon(icon_name))
    button.setToolTip(tooltip(tip))
    button.setAccessibleName(text or tip)
    if text:
        button.setText(text)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.clicked.connect(lambda: clicked())
    return button


def choices(items: Iterable[tuple[str, object]] = (), tip: str = "") -> ComboBox:
    """A list of (title, value) that never makes its panel wider."""
    box = ComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(4)
    box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
    box.setToolTip(tooltip(tip))
    for title, value in items:
        box.addItem(title, value)
    return box


def choose(box: QComboBox, value: object) -> None:
    box.setCurrentIndex(box.findData(value))


def show_number(box: QSpinBox | QDoubleSpinBox, value: float) -> None:
    """Show `value` with no signal, even one out of range: a case file may hold any."""
    with QSignalBlocker(box):
        if isinstance(box, QSpinBox):
            whole = max(-(2**31), min(int(value), 2**31 - 1))
            box.setRange(min(box.minimum(), whole), max(box.maximum(), whole))
            box.setValue(whole)
        else:
            box.setRange(min(box.minimum(), value), max(box.maximum(), value))
            box.setValue(value)


def tooltip(text: str) -> str:
    """Plain `text` as a tooltip that wraps, and is never taken for markup."""
    return f"<p>{escape(text)}</p>" if text else ""


def sentence(cause: str) -> str:
    """A cause with a capital, unless it starts with a symbol or a name that its case belongs to."""
    word = cause.partition(" ")[0]
    is_word = word.isascii() and word.isalpha() and (len(word) > 1 or word == "a")
    return cause[0].upper() + cause[1:] if is_word else cause


class Note(QLabel):
    """Plain text that wraps, and takes no room while there is none."""

    def __init__(self, role: str = "muted") -> None:
        super().__init__()
        self.setProperty("role", role)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMinimumWidth(1)
        self.hide()

    def say(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))


class Mistake(Note):
    """The place for errors of the input called `key`, and of those inside it that have no place of their own."""

    def __init__(self, key: str) -> None:
        super().__init__("error")
        self.key = key
        self._of_case: InputError | None = None
        self._of_text: InputError | None = None
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def covers(self, error: InputError) -> bool:
        return error.key == self.key or error.key.startswith((f"{self.key}.", f"{self.key}["))

    def mark(self, error: InputError | None) -> None:
        """Show what is wrong with the case."""
        self._of_case = error
        self.object_to(self._of_text)

    def object_to(self, error: InputError | None) -> None:
        """Show what is wrong with text that could not even be put into the case. This goes first."""
        self._of_text = error
        shown = error or self._of_case
        self.say(sentence(shown.cause) if shown else "")


class Fold(QWidget):
    """A title that shows or hides `body`, and remembers which between runs."""

    def __init__(self, name: str, title: str, body: QWidget) -> None:
        super().__init__()
        self._setting, self.body = f"unfolded/{name}", body
        self.button = flat_button("folded", "", lambda: self.unfold(body.isHidden()), title)
        self.button.setIconSize(QSize(12, 12))
        column(row(self.button, None), body, on=self, spacing=2)
        self.unfold(bool(QSettings().value(self._setting, False, bool)))

    def unfold(self, on: bool) -> None:
        self.body.setVisible(on)
        self.button.setIcon(icon("unfolded" if on else "folded"))
        QSettings().setValue(self._setting, on)


def heading(text: str) -> QLabel:
    label = QLabel(text)
    label.setProperty("role", "heading")
    return label
