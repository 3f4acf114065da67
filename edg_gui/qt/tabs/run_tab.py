"""What the tabs of a study, an adaptive run and a sweep share: Run and Cancel, the table, and the plot."""

import html
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtWidgets import QLayout, QProgressBar, QPushButton, QSizePolicy, QSplitter, QWidget

from edg_gui.export import Table, by_method, run_notes
from edg_gui.model import Advice, Case, offers
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.advice_box import AdviceBox
from edg_gui.qt.tabs.tab import Tab, plain_label
from edg_gui.qt.tabs.table_view import TableView
from edg_gui.qt.widgets import column, row, sentence
from solver.results import Summary
from solver.spaces import Method
from solver.support import InputError, Progress

_PLOT_INTERVAL_MS = 700
_FEW_ROWS = 40
_OUTDATED = "The case has changed since this run. Press Run, or undo the change."

Rows = Callable[[Progress, Callable[[Any], None]], Iterable[Any]]
"""Gives the rows of a run, in the worker. It may hand on other things, as a job does."""


class RunTab(Tab):
    """`rows` are those of the case `ran`, as far as the run has come."""

    content = ""  # of a figure of the plot
    invitation = ""
    run_started = Signal()

    def __init__(self, session: Session, dispensable: Sequence[str]) -> None:
        from edg_gui.qt.tabs.canvas import Canvas

        super().__init__(session)
        self.rows: list[Any] = []
        self.listed: list[Any] = []  # as the table has them
        self.ran: Case | None = None
        self.failure = ""  # why the run ended early
        self.objection = ""  # to what was typed
        self._drawn: object = None
        self._judged: tuple[Case | None, Case | None, bool] = None, None, False
        self.run_button = QPushButton("Cancel")
        self.run_button.setProperty("role", "primary")
        self.run_button.setMinimumWidth(self.run_button.sizeHint().width() + 8)
        self.view = TableView(dispensable)
        self.view.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.view.setMinimumHeight(2 * self.fontMetrics().height())
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.notice, self.status = AdviceBox(session, most_lines=4), plain_label(role="muted")
        self.status.setWordWrap(False)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.canvas = Canvas(self._compose)
        # Drawing holds the interpreter, so a plot for every quick row would slow the run and swell its times.
        self._plot_timer = QTimer(self, singleShot=True, interval=_PLOT_INTERVAL_MS)
        self._plot_timer.timeout.connect(self.canvas.draw_idle)
        self._table_timer = QTimer(self, singleShot=True, interval=_PLOT_INTERVAL_MS // 2)
        self._table_timer.timeout.connect(self._tabulate)
        self.run_button.clicked.connect(self._run_or_cancel)
        self.notice.taken.connect(self.run)
        self.view.clicked.connect(self._clicked)
        self.view.activated.connect(self._clicked)
        self.worker.partial.connect(self.take)
        self.worker.progressed.connect(self._progressed)
        self.worker.failed.connect(self._failed)
        self.worker.busy_changed.connect(self._tabulate)
        session.case_changed.connect(self.refresh)
        session.started.connect(self._forget)

    def run(self) -> None:
        """What the Run button does."""
        raise NotImplementedError

    def reopen(self) -> None:
        """Make the plot of a case that has just been opened."""
        self.run()

    def question(self, case: Case) -> object:
        """All of `case` that the rows depend on. It may raise `InputError`."""
        raise NotImplementedError

    def table(self) -> Table:
        raise NotImplementedError

    def summary(self) -> str:
        """A line on the rows, once the run is over."""
        raise NotImplementedError

    def show_row(self, row: Any) -> None:
        raise NotImplementedError

    def plotted(self) -> Case:
        """The case that says what is plotted."""
        return self.session.case

    def decided(self, method: Method) -> Method:
        """With the penalty that the run gave it: to name that in the case leaves the rows right."""
        rules = (
            each.penalty
            for each in self.rows
            if isinstance(each, Summary) and each.method.name == method.name and each.method.penalty is None
        )
        return replace(method, penalty=method.penalty or next(rules, None))

    @property
    def outdated(self) -> bool:
        case, ran = self.session.case, self.ran
        if ran is not None and (self._judged[0] is not case or self._judged[1] is not ran):
            try:
                self._judged = case, ran, self.question(case) != self.question(ran)
            except InputError:
                self._judged = case, ran, case is not ran
        return ran is not None and self._judged[2]

    @property
    def finished_rows(self) -> list[Any]:
        """Those that a figure shows."""
        return [] if self.outdated else self.rows

    def tables(self) -> list[Table]:
        return [self.view.table] if self.rows and not self.outdated else []

    def figure_content(self) -> str | None:
        return self.content if self.finished_rows else None

    def lay_out(self, controls: QLayout, *below: QWidget) -> None:
        bottom = row()
        bottom.addWidget(self.status, 3)
        bottom.addWidget(self.bar, 1)
        for widget in below:
            bottom.addWidget(widget)
        left = QWidget()
        layout = column(controls, self.notice, self.view, bottom, on=left, spacing=3)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.setStretchFactor(self.view, 1)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=1)
        splitter.addWidget(left)
        splitter.addWidget(self.canvas)
        splitter.setSizes([5600, 4600])
        row(splitter, on=self)
        self.set_rows([])

    def start(self, case: Case, rows: Rows, kept: Sequence[Any] = ()) -> None:
        def job(progress: Progress, emit: Callable[[Any], None]) -> None:
            for each in rows(progress, emit):
                emit(each)

        self.ran, self.failure, self.objection = case, "", ""
        self.set_rows(list(kept))
        self._progressed("Starting", 0.0)
        self.worker.submit(job)
        self.run_started.emit()

    def take(self, row: Any) -> None:
        """A long table is made anew only now and then."""
        self.rows = [*self.rows, row]
        if len(self.rows) <= _FEW_ROWS:
            self._tabulate()
        elif not self._table_timer.isActive():
            self._table_timer.start()

    def set_rows(self, rows: list[Any]) -> None:
        self.rows = rows
        self._tabulate()

    def edit(self, case: Case, text: str, merge: str | None = None) -> None:
        """Go to the case of a row, which was solved once and so is solved however large."""
        self.session.edit(case, text, merge)
        if not self.session.current:
            self.session.solve()

    def refresh(self) -> None:
        if outdated := self.outdated:
            self.worker.cancel()
        busy, case = self.worker.busy, self.plotted()
        self.run_button.setText("Cancel" if busy else "Run")
        self.bar.setVisible(busy)
        self.view.set_faded(outdated)
        self.notice.say(self._advice())
        if not busy:
            self.status.setText(self.invitation if not self.rows else "" if outdated else self.summary())
        lines = [self.status.text(), *self.view.table.notes]
        self.status.setToolTip("<p>" + "<br>".join(map(html.escape, lines)) + "</p>")
        if self._drawn != (drawn := (self.rows, outdated, case.study.against, case.sweep.plot, busy)):
            self._drawn = drawn
            if not busy or not self.rows:
                self._plot_timer.stop()
                self.canvas.draw_idle()
            elif not self._plot_timer.isActive():
                self._plot_timer.start()
        self.changed.emit()

    def _tabulate(self) -> None:
        """Rows that failed are marked."""
        self._table_timer.stop()
        self.listed, table = by_method(self.rows), self.table()
        failed = [index for index, each in enumerate(self.listed) if not isinstance(each, Summary)]
        self.view.show_table(table, set(product(failed, range(len(table.header)))))
        self.refresh()

    def _advice(self) -> Advice:
        if self.outdated:
            return Advice([*filter(None, [self.objection, _OUTDATED if self.rows else ""])])
        notes = run_notes(self.rows, self.plotted().sweep.vary)
        return Advice(
            [*filter(None, [self.objection, self.failure]), *notes],
            offers(r for r in self.rows if isinstance(r, Summary)),
        )

    def _run_or_cancel(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
        else:
            self.run()

    def _forget(self) -> None:
        self.ran, self.failure, self.objection = None, "", ""
        self.worker.cancel()
        self.set_rows([])

    def _clicked(self, index: QModelIndex) -> None:
        if not self.outdated:
            self.show_row(self.listed[index.row()])

    def _progressed(self, stage: str, fraction: float) -> None:
        self.status.setText(stage)
        self.bar.setValue(round(fraction * self.bar.maximum()))

    def _failed(self, error: Exception) -> None:
        self.failure = f"The run stopped: {'the memory ran out.' if isinstance(error, MemoryError) else error}"
        if not isinstance(error, InputError | MemoryError):
            self.session.crashed.emit(error)

    def _compose(self) -> Iterator[None]:
        from edg_gui.export.figure import chart_of, draw_graph, laid_out, legend_of

        if not self.rows:
            return
        canvas, middle = self.canvas, {"x": 0.5, "y": 0.5, "ha": "center", "va": "center", "parse_math": False}
        try:
            chart = chart_of(self.plotted(), self.rows, penalty=False)
        except InputError as error:
            canvas.figure.text(s=sentence(error.cause), wrap=True, **middle)  # type: ignore[arg-type]
            return
        width, height = canvas.room[0] / len(chart.graphs), canvas.room[1]
        size = max(width - 5.7, 2.0), max(height - 3.2 - canvas.add_legend(legend_of(chart, canvas.colors)), 2.0)
        for index, graph in enumerate(chart.graphs):
            yield
            axes = canvas.add_axes(4.8 + index * (width - 0.3), 3.1, size)
            yield
            draw_graph(axes, graph, size, canvas.colors)
            yield
            yield from laid_out(axes)
            canvas.keep_labels_right_of(axes, index * (width - 0.3))
        if self.outdated:
            veil = {"facecolor": canvas.figure.get_facecolor(), "alpha": 0.8, "linewidth": 0, "pad": 2000}
            canvas.figure.text(s="Out of date", bbox=veil, **middle)  # type: ignore[arg-type]
