"""What all tabs have in common."""

import weakref
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QStackedLayout, QWidget

from edg_gui.export import Table
from edg_gui.model import Result
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Ask
from edg_gui.qt.worker import Job
from solver.support import InputError, Remark

_Widget = TypeVar("_Widget", bound=QWidget)


class Picker(Protocol):
    def pick(self, mode: str | Ask, callback: Callable[..., Any]) -> Callable[[], None]: ...

    def mark_default_line(self, on: bool) -> None: ...


def explained(widget: _Widget, explanation: str) -> _Widget:
    widget.setToolTip(explanation)
    return widget


def plain_label(text: str = "", role: str = "") -> QLabel:
    """A label that wraps, can be selected, and never takes a user's text for markup."""
    label = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setProperty("role", role)
    return label


class Tab(QWidget):
    changed = Signal()  # `tables` or `figure_content` may give something else

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.worker = session.new_worker()

    def tables(self) -> list[Table]:
        """What Copy and Save take."""
        return []

    def has_tables(self) -> bool:
        return bool(self.tables())

    def figure_content(self) -> str | None:
        """The content of a figure that shows this tab's plot."""
        return None


class SolutionTab(Tab):
    """Shows something of the solutions on screen: found in the worker, and only while the tab can be seen."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.found: Any = None
        self.body = QWidget()
        self.placeholder = plain_label(role="muted")
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.placeholder)
        self._stack.addWidget(self.body)
        self._asked: object = None
        self.worker.finished.connect(self._take)
        self.worker.failed.connect(self._failed)
        session.status_changed.connect(self._refresh)

    @property
    def result(self) -> Result | None:
        """What the content is about."""
        return self.session.result

    def question(self) -> object:
        """What the content depends on besides the result."""
        return None

    def job(self, result: Result) -> Job:
        raise NotImplementedError

    def present(self) -> None:
        """Show `found`, which is what the job returned."""
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        result, board = self.result, self.session.board
        if result is None or not result.solutions:
            idle = "Select a pane that shows a solution." if board and board.solves else "Nothing is solved yet."
            waiting = "Solving…" if self.session.busy else idle
            doubts = [note for note in result.mesh.notes if not isinstance(note, Remark)] if result else []
            self._forget("\n".join([waiting, *doubts]))
        elif (asked := (weakref.ref(result), self.question())) != self._asked:
            if self.isVisible():
                self._asked = asked
                self.worker.submit(self.job(result))
            else:
                self._forget("")

    def _forget(self, reason: str) -> None:
        self.worker.cancel()
        self._asked = None
        self._clear(reason)

    def _take(self, found: object) -> None:
        self.found = found
        self.present()
        self._stack.setCurrentWidget(self.body)
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self._clear(str(error))
        if not isinstance(error, InputError):
            self.session.crashed.emit(error)

    def _clear(self, reason: str) -> None:
        self.found = None
        self.placeholder.setText(reason)
        self._stack.setCurrentWidget(self.placeholder)
        self.changed.emit()
