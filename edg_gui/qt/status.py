"""What the window says about its work: progress below, and a notice on a picture that is out of date."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QLabel, QProgressBar, QPushButton, QSizePolicy, QStatusBar, QWidget

from edg_gui.model import lettered
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import row, sentence
from edg_gui.qt.worker import Worker
from solver.scheme import estimate

# Work that is over sooner than this would only make the bar and the notice flicker.
_QUIET_MS = 300
_MESSAGE_MS = 10_000


class StatusBar(QStatusBar):
    """The progress of the session and of the `exports`, messages, and the value under the pointer."""

    def __init__(self, session: Session, exports: Worker) -> None:
        super().__init__()
        self._sources = (session, exports)
        self.setSizeGripEnabled(False)
        self.stage, self.message, self.reading = (QLabel(textFormat=Qt.TextFormat.PlainText) for _ in range(3))
        self.stage.setMinimumWidth(self.fontMetrics().horizontalAdvance("Measuring the errors"))
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.reading.setMinimumWidth(1)
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.bar.setFixedWidth(140)
        self.cancel_button = QPushButton("Cancel")
        self.cancel_button.setToolTip("Stop the work in hand (Ctrl+.)")
        self.cancel_button.setFixedHeight(self.fontMetrics().height() + 6)
        self.cancel_button.clicked.connect(self.cancel)
        self.progress = QWidget()
        row(self.stage, self.bar, self.cancel_button, on=self.progress, spacing=8)
        self.progress.hide()
        content = QWidget()
        content.setFixedHeight(self.cancel_button.height())
        layout = row(self.progress, self.message, self.reading, on=content, spacing=12)
        layout.setContentsMargins(8, 0, 8, 0)
        layout.setStretchFactor(self.message, 1)
        self.addPermanentWidget(content, 1)

        self._show_timer = QTimer(self, singleShot=True, interval=_QUIET_MS)
        self._show_timer.timeout.connect(self.progress.show)
        self._message_timer = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._message_timer.timeout.connect(self.message.clear)
        session.message.connect(self.say)
        for source in self._sources:
            source.progressed.connect(self._show_progress)
            source.busy_changed.connect(self._follow)
        self._follow()

    def say(self, text: str) -> None:
        self.message.setText(text)
        self._message_timer.start()

    def cancel(self) -> None:
        for source in self._sources:
            source.cancel()

    def _show_progress(self, stage: str, fraction: float) -> None:
        self.stage.setText(stage)
        self.bar.setValue(round(1000 * fraction))

    def _follow(self) -> None:
        if any(source.busy for source in self._sources):
            self._show_timer.start()
        else:
            self._show_timer.stop()
            self.progress.hide()
            self._show_progress("Working", 0.0)


class Notice(QFrame):
    """Floats over the foot of `view` whenever the picture and the results are not those of the panels."""

    solve_requested = Signal()

    def __init__(self, session: Session, view: QWidget) -> None:
        super().__init__(view)
        self._session, self._view = session, view
        self.setProperty("role", "notice")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.label = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.solve_button = QPushButton("Solve")
        self.solve_button.setProperty("role", "primary")
        self.solve_button.clicked.connect(self.solve_requested)
        self._row = row(self.label, self.solve_button, on=self, spacing=10)
        self._row.setContentsMargins(10, 5, 10, 5)
        self._row.setStretchFactor(self.label, 1)
        self.hide()
        self._timer = QTimer(self, singleShot=True, interval=2 * _QUIET_MS)
        self._timer.timeout.connect(self._show_state)
        session.status_changed.connect(self._follow)
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.ContentsRectChange):
            self._place()
        return False

    def _follow(self) -> None:
        session = self._session
        if session.busy and session.error is None and not session.current and self.isHidden():
            if not self._timer.isActive():
                self._timer.start()
        else:
            self._timer.stop()
            self._show_state()

    def _show_state(self) -> None:
        text = _state(self._session)
        self.label.setText(text)
        self.solve_button.setVisible(
            not self._session.busy and (self._session.error is None or bool(self._session.board))
        )
        self.setVisible(bool(text))
        self._place()
        self.raise_()

    def _place(self) -> None:
        button = 0 if self.solve_button.isHidden() else self.solve_button.sizeHint().width() + 10
        area = self._view.contentsRect()  # without the sliders
        width = min(self.fontMetrics().horizontalAdvance(self.label.text()) + button + 28, area.width() - 40)
        height = self._row.totalHeightForWidth(width)
        self.setGeometry(area.center().x() - width // 2, area.bottom() - height - 4, width, height)


def _state(session: Session) -> str:
    """Why the picture is not the answer to the panels; nothing if it is."""
    result = session.result
    if session.document.board.pane:
        return _state_of_board(session)
    if session.current and session.error is None:
        return ""
    meshed = result is not None and result.case.mesh == session.case.mesh
    earlier = ""
    if result is not None and not session.current and (result.solutions or not meshed):
        earlier = " The picture and the results are those of an earlier case."
    if session.error is not None:
        return f"{'' if session.current else 'Not solved. '}{sentence(session.error.cause)}{earlier}"
    if session.busy:
        return f"Working.{earlier}" if earlier else ""
    if result is None or not meshed:
        return f"Not meshed yet.{earlier}"
    if session.case.adapt and result.case.adapt != session.case.adapt:
        return f"Adaptive refinement waits at step {result.step.step if result.step else 0}.{earlier}"
    unknowns = sum(estimate(result.mesh, method).unknowns for method in session.case.methods)
    return f"Not solved yet: about {float(f'{unknowns:.2g}'):,.0f} unknowns.{earlier}"


def _state_of_board(session: Session) -> str:
    """A pane says itself why it failed."""
    if session.current or (session.busy and session.scene is None):
        return ""
    if session.busy:
        return "Working. The picture and the results are those of an earlier case."
    waiting = [index for index, pane in enumerate(session.board.panes) if pane.waiting] if session.board else []
    return f"Not solved yet: {lettered(waiting)}." if waiting else "Not solved. The picture is that of an earlier case."
