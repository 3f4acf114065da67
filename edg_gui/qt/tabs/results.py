"""The Results and Fluxes tabs: a table, with any warnings above it and the small print below."""

import time
import weakref
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from edg_gui.export import Table, board_flux_table, board_results_table, flux_table, results_table
from edg_gui.model import (
    Advice,
    BoardResult,
    Result,
    beside_the_paper,
    bounds_are_quick,
    find_bounds,
    find_conditions,
    has_bounds,
    offers,
    warnings,
)
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.advice_box import AdviceBox
from edg_gui.qt.tabs.tab import SolutionTab, explained, plain_label
from edg_gui.qt.tabs.table_view import TableView
from edg_gui.qt.worker import Job
from solver.support import InputError, Progress, Remark

# Seconds between the table and the work on its bounds: the picture is painted first, and a drag goes on undisturbed.
_PAUSE = 0.2


class TableTab(SolutionTab):
    """Its job returns a table, the warnings among the table's notes, and a remark on its numbers.

    On a board it lists every solve, whichever pane is selected.
    """

    def __init__(self, session: Session, view: TableView) -> None:
        super().__init__(session)
        self.view, self.notice, self.remark = view, AdviceBox(session), AdviceBox(session, quiet=True)
        for box in (self.notice, self.remark):
            box.taken.connect(session.solve)
        self.caption, self.small_print = plain_label(role="heading"), plain_label(role="muted")
        view.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        page = QWidget()
        self.column = column = QVBoxLayout(page)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(4)
        self.heading = QHBoxLayout()
        self.heading.addWidget(self.caption, 1)
        column.addLayout(self.heading)
        for widget in (self.notice, view, self.remark, self.small_print):
            column.addWidget(widget)
        column.addStretch()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(page)
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scroller)
        session.status_changed.connect(self._mark_age)

    @property
    def results(self) -> list[Result]:
        board = self.session.board
        return [each for each in (board.results if board else [self.session.result]) if each and each.solutions]

    @property
    def result(self) -> Result | None:
        return next(iter(self.results), self.session.result)

    def question(self) -> object:
        board = self.session.board
        return board and [pane.error or (pane.result and weakref.ref(pane.result)) for pane in board.panes]

    def tables(self) -> list[Table]:
        return [self.found[0]] if self.found else []

    def present(self) -> None:
        table, doubts, remark = self.found
        self.view.show_table(self._arranged(table))
        self._fit_height()
        self.notice.say(doubts)
        self.remark.say(remark)
        # The mesh's panel has the remarks.
        rest = [note for note in table.notes if note not in doubts.lines and not isinstance(note, Remark)]
        self.small_print.setText("   ".join(rest))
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


class ResultsTab(TableTab):
    """The table comes at once, and again with the error bounds: unasked if they are quick, else by the button."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, TableView(dispensable=(("assemble", "solve", "recover"), "nonzeros"), most=11))
        self._condition = False
        self._requested: weakref.ref[Result] | None = None
        self._quick: weakref.WeakKeyDictionary[Result, bool] = weakref.WeakKeyDictionary()
        self.bound_button = explained(
            QPushButton("Bound the error"), "A guaranteed bound on the error of the flux. It takes a few solves' time."
        )
        self.bound_button.clicked.connect(self._toggle_request)
        self.heading.addWidget(self.bound_button)
        self.worker.partial.connect(self._take)
        session.status_changed.connect(self._show_button)
        self.changed.connect(self._show_button)

    def show_condition(self, on: bool) -> None:
        """Whether the table has the condition numbers, from now on."""
        self._condition = on
        self._refresh()

    def question(self) -> object:
        """An edit stops the work on the bounds, which would slow the next picture."""
        return super().question(), self._bounded or self._bounding, self._condition

    def job(self, result: Result) -> Job:
        bounding, results, board = self._bounding, self.results, self.session.board

        condition = self._condition

        def table(awaiting_bounds: bool = False) -> Table:
            if board:
                return board_results_table(board, awaiting_bounds, condition=condition)
            return results_table(result, awaiting_bounds, condition=condition)

        def tables(progress: Progress, emit: Callable[[object], None]) -> object:
            for each in results if condition else ():
                find_conditions(each, progress)
            advice, remark = doubts_of(result, board), Advice() if board else beside_the_paper(result)
            if bounding:
                emit((table(awaiting_bounds=True), advice, remark))
                time.sleep(_PAUSE)
                try:
                    for each in results:
                        find_bounds(each, progress)
                except (InputError, MemoryError) as error:
                    cause = error if isinstance(error, InputError) else "the memory ran out."
                    remark = replace(remark, lines=[f"There is no error bound: {cause}", *remark.lines])
            return table(), advice, remark

        return tables

    @property
    def _bounded(self) -> bool:
        return all(map(has_bounds, self.results))

    @property
    def _bounding(self) -> bool:
        requested = self.result is not None and self._requested == weakref.ref(self.result)
        return (requested or self._are_quick()) and self.session.current and not self._bounded

    def _are_quick(self) -> bool:
        self._quick.update({each: bounds_are_quick(each) for each in self.results if each not in self._quick})
        return all(self._quick[each] for each in self.results)

    def _toggle_request(self) -> None:
        if (result := self.result) is not None:
            self._requested = None if self._bounding else weakref.ref(result)
            self._refresh()
            self._show_button()

    def _show_button(self) -> None:
        offered = self.session.current and not (self._bounded or self._are_quick())
        self.bound_button.setVisible(offered)
        self.bound_button.setText("Stop bounding" if offered and self._bounding else "Bound the error")


class FluxesTab(TableTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session, TableView())

    def job(self, result: Result) -> Job:
        board = self.session.board
        return lambda *_: (board_flux_table(board) if board else flux_table(result), doubts_of(result, board), Advice())

    def _arranged(self, table: Table) -> Table:
        """The tab is wide and low, so the parts go side by side if they fit."""
        width_of = self.fontMetrics().horizontalAdvance
        if sum(max(map(width_of, row)) + 12 for row in (table.header, *table.rows)) > self.width() - 20:
            return table
        header, *rows = zip(("method", *table.header[1:]), *table.rows, strict=True)
        return replace(table, header=header, rows=rows)


def doubts_of(result: Result, board: BoardResult | None) -> Advice:
    if board is None:
        return warnings(result)
    doubts = [note for note in board.notes if not isinstance(note, Remark)]
    return Advice(doubts, offers(solution for each in board.results for solution in each.solutions))
