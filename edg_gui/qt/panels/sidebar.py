"""The three panels, one above the other, and the Solve button."""

from functools import cmp_to_key
from itertools import pairwise

from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QFrame,
    QPushButton,
    QScrollArea,
    QWidget,
)

from edg_gui.model import Case
from edg_gui.qt.panels.formula import FormulaLine
from edg_gui.qt.panels.mesh import MeshPanel
from edg_gui.qt.panels.method import MethodPanel
from edg_gui.qt.panels.problem import ProblemPanel
from edg_gui.qt.panels.scope import Scope
from edg_gui.qt.panels.typeset import Typesetter
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Fold, Mistake, Pick, column, row, tooltip
from solver.support import InputError


class Sidebar(QWidget):
    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self._session = session
        self._marked: InputError | None = None
        self._shown: tuple[object, ...] = ()
        self.mesh = MeshPanel(session, pick)
        self.problem = ProblemPanel(session, pick)
        self.method = MethodPanel(session)
        self._panels = QWidget()
        panels = column(self.mesh, _rule(), self.problem, _rule(), self.method, on=self._panels, spacing=6)
        panels.setContentsMargins(10, 6, 10, 4)
        panels.addStretch()
        self.scroll_area = QScrollArea(widgetResizable=True)
        self.scroll_area.setFrameShape(QFrame.Shape.NoFrame)
        self.scroll_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroll_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroll_area.setWidget(self._panels)

        self.solve_button = QPushButton("Solve")
        self.solve_button.setProperty("role", "primary")
        self.solve_button.setToolTip("Solve the case, however large (Ctrl+Return)")
        self.solve_button.clicked.connect(self.solve)
        self.as_edited = QCheckBox("as I edit")
        self.as_edited.setToolTip(tooltip("Solve small cases at every edit. Large ones wait for Solve."))
        session.solves_as_edited = bool(QSettings().value("solve_as_edited", True, bool))
        self.as_edited.setChecked(session.solves_as_edited)
        self.as_edited.toggled.connect(self._set_as_edited)
        footer = row(self.solve_button, self.as_edited, None, spacing=10)
        footer.setContentsMargins(10, 6, 10, 6)
        self.scope = Scope(session)
        column(self.scope, self.scroll_area, _rule(), footer, on=self, spacing=0)

        Typesetter(session, self._panels)
        self._reveal_timer = QTimer(self, singleShot=True, interval=30)
        self._reveal_timer.timeout.connect(self._reveal)
        self._reveal_timer.timeout.connect(self._order_tabs)
        session.selecting.connect(self.finish_typing)
        session.case_changed.connect(self._show_case)
        session.result_changed.connect(self._show_again)
        session.status_changed.connect(self._mark_error)
        self._show_case(session.case)
        self.setMinimumWidth(
            self._panels.minimumSizeHint().width() + self.scroll_area.verticalScrollBar().sizeHint().width()
        )

    def finish_typing(self) -> None:
        """Put into the case whatever has been typed and not yet entered."""
        for line in self.findChildren(FormulaLine):
            line.finish()
        self.mesh.domain.polygon.finish()
        focused = QApplication.focusWidget()
        if isinstance(focused, QAbstractSpinBox):
            focused.interpretText()

    def solve(self) -> None:
        self.finish_typing()
        self._session.solve()

    def focusNextPrevChild(self, forwards: bool) -> bool:
        self._order_tabs()
        return super().focusNextPrevChild(forwards)

    def _set_as_edited(self, on: bool) -> None:
        QSettings().setValue("solve_as_edited", on)
        self._session.set_solves_as_edited(on)

    def _show_again(self) -> None:
        """The dimension of a mesh file is known only once it has been read."""
        self._show_case(self._session.case)

    def _show_case(self, case: Case) -> None:
        shown = (case.mesh, case.problem, case.methods, case.view.field, self._session.dim)
        if shown == self._shown:
            return
        self._shown = shown
        inputs = len(self.findChildren(FormulaLine))
        for panel in (self.mesh, self.problem, self.method):
            panel.show_case(case)
        if len(self.findChildren(FormulaLine)) != inputs:
            self._reveal_timer.start()

    def _order_tabs(self) -> None:
        """In reading order. Qt's own is that of creation, which puts new rules last.

        This goes by position and not through the layouts: PySide's wrapper of a layout item outlives the item, and
        corrupts the heap once a rule has been removed.
        """
        stops = [
            widget
            for widget in self.findChildren(QWidget)
            if widget.isVisible() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None
        ]
        inside = sorted(filter(self._panels.isAncestorOf, stops), key=cmp_to_key(_reading_order))
        for first, second in pairwise([*inside, self.solve_button, self.as_edited]):
            self.setTabOrder(first, second)

    def _mark_error(self) -> None:
        error = self._session.error
        if error is self._marked:
            return
        self._marked = error
        places = self._panels.findChildren(Mistake)
        covering = [place for place in places if error and place.covers(error) and self._can_show(place)]
        nearest = max(covering, key=lambda place: len(place.key), default=None)
        for place in places:
            place.mark(error if place is nearest else None)
        if nearest is not None:
            for fold in self.findChildren(Fold):
                if fold.isAncestorOf(nearest):
                    fold.unfold(True)
            self._reveal_timer.start()

    def _can_show(self, place: Mistake) -> bool:
        owner = place.parentWidget()
        bodies = [fold.body for fold in self.findChildren(Fold) if fold.body.isAncestorOf(place)]
        return owner is not None and owner.isVisibleTo(bodies[0] if bodies else self._panels)

    def _reveal(self) -> None:
        """Scroll to a mistake, but never away from where the user is typing."""
        mistakes = [place for place in self._panels.findChildren(Mistake) if place.isVisible()]
        focused = QApplication.focusWidget()
        typing = [focused] if isinstance(focused, FormulaLine) else []
        for widget in (*mistakes, *typing):
            self.scroll_area.ensureWidgetVisible(widget, 0, 40)


def _reading_order(first: QWidget, second: QWidget) -> int:
    apart = first.mapToGlobal(first.rect().center()) - second.mapToGlobal(second.rect().center())
    return apart.y() if 2 * abs(apart.y()) > max(first.height(), second.height()) else apart.x()


def _rule() -> QFrame:
    line = QFrame()
    line.setProperty("role", "rule")
    return line
