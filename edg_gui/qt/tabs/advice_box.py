"""Notes on a result, beside the buttons that act on them."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea

from edg_gui.model import Advice, Offer
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.tab import plain_label
from edg_gui.qt.widgets import column, row


class AdviceBox(QFrame):
    """Tinted, unless it is `quiet`. It takes no room while it is empty, and scrolls beyond `most_lines`."""

    taken = Signal()  # an offer has edited the case

    def __init__(self, session: Session, *, quiet: bool = False, most_lines: int = 100) -> None:
        super().__init__()
        self._session, self._most_lines = session, most_lines
        self._advice = Advice()
        self.setProperty("role", "" if quiet else "notice")
        self.label = plain_label(role="muted" if quiet else "")
        self.buttons: list[QPushButton] = []
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroller.setWidget(self.label)
        for widget in (self.label, self._scroller.viewport()):
            widget.setAutoFillBackground(False)
        self._scroller.installEventFilter(self)
        self._offers = column(spacing=2)
        layout = row(self._scroller, self._offers, on=self, spacing=8)
        layout.setStretchFactor(self._scroller, 1)
        if not quiet:
            layout.setContentsMargins(8, 3, 4, 3)
        self.hide()

    def say(self, advice: Advice) -> None:
        if advice == self._advice:
            return
        self._advice = advice
        bullet = "• " if len(advice.lines) > 1 else ""
        self.label.setText("\n".join(bullet + line for line in advice.lines))
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        case = self._session.case
        # A note can outlast its remedy, as when a fit could not follow a border.
        self.buttons = [self._button(offer) for offer in advice.offers if offer.applied_to(case) != case]
        self.setVisible(bool(advice.lines))
        self._fit_height()

    def set_current(self, current: bool) -> None:
        """An offer that was made for an earlier case cannot be taken."""
        for button in self.buttons:
            button.setEnabled(current)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit_height()
        return False

    def _button(self, offer: Offer) -> QPushButton:
        button = QPushButton(offer.remedy.title)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # it is about to go, and would pass the focus on
        button.clicked.connect(partial(self._take, offer))
        self._offers.addWidget(button)
        return button

    def _take(self, offer: Offer) -> None:
        self._session.edit(offer.applied_to(self._session.case), offer.remedy.title)
        self.taken.emit()

    def _fit_height(self) -> None:
        most = self._most_lines * self.fontMetrics().lineSpacing()
        needed = self.label.heightForWidth(self._scroller.width())
        policy = Qt.ScrollBarPolicy
        self._scroller.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if needed > most else policy.ScrollBarAlwaysOff
        )
        self._scroller.setFixedHeight(max(min(needed, most), 0))
