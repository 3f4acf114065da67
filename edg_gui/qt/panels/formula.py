"""A formula: where it is typed, how it was understood, and what is wrong with it."""

from PySide6.QtCore import QEvent, QPoint, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from edg_gui.qt.panels.typeset import TypesetLabel
from edg_gui.qt.panels.vocabulary import Vocabulary
from edg_gui.qt.widgets import Mistake, column, flat_button, is_undo_key, theme_colors, tooltip
from solver.formula import NO_NAMES, Formula, Names, parse, parse_condition
from solver.support import InputError

# Half a formula is nearly always wrong, so a wrong one gets longer to be finished before it is marked.
_PAUSE_MS, _PAUSE_IF_WRONG_MS = 50, 800


class FormulaLine(QLineEdit):
    """Emits `entered` when typing pauses or ends. It underlines the character that an error points at."""

    entered = Signal(str)

    def __init__(self, name: str, tip: str, placeholder: str = "", *, condition: bool = False) -> None:
        super().__init__(placeholderText=placeholder)
        self.setProperty("role", "formula")
        self.setAccessibleName(name)
        self.setToolTip(tooltip(tip))
        self.setMinimumWidth(30)
        self.setAcceptDrops(False)  # a dropped file is for the window to open
        self.wrong_at: int | None = None
        self._in_case: str | None = None
        self._condition, self._dim = condition, 2
        self._vocabulary: Vocabulary | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._enter)
        self.textEdited.connect(self._typed)
        self.editingFinished.connect(self.finish)

    def show_text(self, text: str | None, dim: int) -> None:
        """Follow the case, without disturbing someone who is typing unless this very formula has changed."""
        if text != self._in_case:
            self._pause.stop()
        self._in_case, self._dim = text, dim
        if not self._pause.isActive() and self.text().strip() != (text or "").strip():
            self.setText(text or "")
            self.setCursorPosition(0)

    def names(self) -> Names:
        self._vocabulary = self._vocabulary or Vocabulary.of(self)
        return self._vocabulary.names if self._vocabulary else NO_NAMES

    def understood(self) -> Formula | None:
        try:
            return (parse_condition if self._condition else parse)(self.text(), self._dim, "", self.names())
        except InputError:
            return None

    def finish(self) -> None:
        """Enter what has been typed, without waiting for the pause."""
        if self._pause.isActive():
            self._enter()

    def mark(self, error: InputError | None) -> None:
        self.wrong_at = error.position if error else None
        if bool(self.property("invalid")) != (error is not None):
            self.setProperty("invalid", error is not None)
            self.style().polish(self)
        self.update()

    def event(self, event: QEvent) -> bool:
        return False if is_undo_key(event) else super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.wrong_at is None:
            return
        text, advance = self.text(), self.fontMetrics().horizontalAdvance
        start = self.cursorRect().center().x() - advance(text[: self.cursorPosition()])
        index = self.wrong_at + len(text) - len(text.lstrip())
        left, y = start + advance(text[:index]), self.height() - 4
        with QPainter(self) as painter:
            painter.setPen(QPen(QColor(theme_colors().error), 2))
            painter.drawLine(QPoint(left + 1, y), QPoint(left + advance(text[index : index + 1] or "0"), y))

    def _typed(self) -> None:
        self.wrong_at = None
        self._pause.start(_PAUSE_IF_WRONG_MS if self.understood() is None else _PAUSE_MS)

    def _enter(self) -> None:
        self._pause.stop()
        self.entered.emit(self.text().strip())


class FormulaMistake(Mistake):
    """Also marks the formulas that the error is about. Its `offer`, to be laid out below, defines their new names."""

    def __init__(self, key: str, lines: list[FormulaLine]) -> None:
        super().__init__(key)
        self.lines = lines
        self._unknown: list[str] = []
        self.offer = flat_button("add", "With the value 1, a box and a slider", self._define, "Add the parameter")
        self.offer.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.offer.setMinimumWidth(1)
        self.offer.hide()

    def mark(self, error: InputError | None) -> None:
        super().mark(error)
        shown = [line for line in self.lines if not line.isHidden()]
        unreadable = [line for line in shown if error and line.text() and line.understood() is None]
        for line in self.lines:
            line.mark(error if line in (unreadable[:1] or shown) else None)
        vocabulary = Vocabulary.of(self) if unreadable else None
        self._unknown = vocabulary.unknown_in(line.text() for line in unreadable) if vocabulary else []
        text, listed = "Add the parameter" + "s" * (len(self._unknown) > 1), ", ".join(self._unknown)
        self.offer.setText(f"{text} {listed}" if len(listed) < 18 else text)
        self.offer.setVisible(bool(self._unknown))

    def _define(self) -> None:
        if vocabulary := Vocabulary.of(self):
            vocabulary.define(self._unknown)
            self.mark(None)


class FormulaEdit(QWidget):
    """A `FormulaLine` for the input called `key`, with its typeset form or its mistake beneath."""

    def __init__(self, key: str, name: str, tip: str, placeholder: str = "", *, condition: bool = False) -> None:
        super().__init__()
        self.line = FormulaLine(name, tip, placeholder, condition=condition)
        self.typeset = TypesetLabel()
        self.mistake = FormulaMistake(key, [self.line])
        self.entered = self.line.entered
        self.setFocusProxy(self.line)
        column(self.line, self.typeset, self.mistake, self.mistake.offer, on=self, spacing=2)

    def show_text(self, text: str | None, dim: int) -> None:
        self.line.show_text(text, dim)
        self.typeset.set_latex(latex_of(self.line))


def latex_of(line: FormulaLine) -> str:
    """The typeset form of what `line` holds; nothing for a mistake, or for a number that would only be repeated."""
    formula = line.understood()
    return (
        "" if formula is None or (formula.latex == line.text().strip() and formula.value is not None) else formula.latex
    )
