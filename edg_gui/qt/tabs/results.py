"""The Results and Fluxes tabs: a table, with any warnings above it and the small print below."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from edg_gui.export import Table, flux_table, results_table
from edg_gui.model import Advice, Result, beside_the_paper, warnings
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.advice_box import AdviceBox
from edg_gui.qt.tabs.tab import SolutionTab, plain_label
from edg_gui.qt.tabs.table_view import TableView
from edg_gui.qt.worker import Job


class _TableTab(SolutionTab):
    """Its job returns a table, the warnings among the table's notes, and a remark on its numbers."""

    def __init__(self, session: Session, view: TableView) -> None:
        super().__init__(session)
        self.view, self.notice, self.remark = view, AdviceBox(session), AdviceBox(session, quiet=True)
        for box in (self.notice, self.remark):
            box.taken.connect(session.solve)
        self.caption, self.small_print = plain_label(role="heading"), plain_label(role="muted")
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(4)
        for widget in (self.caption, self.notice, view, self.remark, self.small_print):
            column.addWidget(widget)
        column.addStretch()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(page)
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroller)
        session.status_changed.connect(self._mark_age)

    def tables(self) -> list[Table]:
        return [self.found[0]] if self.found else []

    def present(self) -> None:
        table, doubts, remark = self.found
        self.view.show_table(self._arranged(table))
        self._fit_height()
        self.notice.say(doubts)
        self.remark.say(remark)
        self.small_print.setText("   ".join(note for note in table.notes if note not in doubts.lines))
        self._mark_age()

    def _arranged(self, table: Table) -> Table:
        return table

    def _fit_height(self) -> None:
        self.view.setFixedHeight(self.view.full_height)

    def _mark_age(self) -> None:
        old = not self.session.current and not self.session.busy
        self.view.set_faded(old)
        for box in (self.notice, self.remark):
            box.set_current(self.session.current)
        self.caption.setText(self.view.table.title + (" (before the last edit)" if old else ""))


class ResultsTab(_TableTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session, TableView(dispensable=("recover", "assemble", "solve", "nonzeros")))

    def job(self, result: Result) -> Job:
        return lambda progress, emit: (results_table(result), warnings(result), beside_the_paper(result))


class FluxesTab(_TableTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session, TableView())

    def job(self, result: Result) -> Job:
        return lambda progress, emit: (flux_table(result), warnings(result), Advice())

    def _arranged(self, table: Table) -> Table:
        """The tab is wide and low, so the parts go side by side if they fit."""
        width_of = self.fontMetrics().horizontalAdvance
        if sum(max(map(width_of, row)) + 12 for row in (table.header, *table.rows)) > self.width() - 20:
            return table
        header, *rows = zip(("method", *table.header[1:]), *table.rows, strict=True)
        return replace(table, header=header, rows=rows)
