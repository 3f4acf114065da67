"""The Convergence tab: a study that runs in the worker, with its table and its plots."""

import html
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QPushButton, QSizePolicy, QSplitter, QVBoxLayout, QWidget

from edg_gui.export import Table, by_method, study_notes, study_table
from edg_gui.model import ABSCISSAS, Advice, Case, offers, run_study, study_meshes, study_methods
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.advice_box import AdviceBox
from edg_gui.qt.tabs.study_controls import StudyControls, ticked_plan
from edg_gui.qt.tabs.tab import Tab, plain_label
from edg_gui.qt.tabs.table_view import TableView
from edg_gui.qt.widgets import ComboBox
from solver.runs import StudyRow
from solver.support import InputError, Progress

_PLOT_INTERVAL_MS = 700
_INVITATION = "Tick methods, degrees and levels, and press Run."
_OUTDATED = "The case has changed since this study. Press Run, or undo the change."


class ConvergenceTab(Tab):
    def __init__(self, session: Session) -> None:
        from edg_gui.qt.tabs.canvas import Canvas

        super().__init__(session)
        self.rows: list[StudyRow] = []
        self._studied: Case | None = None
        self._failure = ""
        self._drawn: object = None
        self.controls = StudyControls(session)
        self.run_button = QPushButton("Cancel")
        self.run_button.setProperty("role", "primary")
        self.run_button.setMinimumWidth(self.run_button.sizeHint().width() + 8)
        self.against = ComboBox()
        self.against.setToolTip("What the errors are plotted against")
        self.against.addItems([f"against {'mean size' if name == 'h' else name}" for name in ABSCISSAS])
        self.view = TableView(dispensable=("cells", "time (s)", "h", "mean size"))
        self.view.setSelectionMode(TableView.SelectionMode.SingleSelection)
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.notice, self.status = AdviceBox(session, most_lines=4), plain_label(role="muted")
        self.status.setWordWrap(False)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.canvas = Canvas(self._compose)
        # Drawing holds the interpreter, so a plot for every quick row would slow the study and swell its times.
        self._plot_timer = QTimer(self, singleShot=True, interval=_PLOT_INTERVAL_MS)
        self._plot_timer.timeout.connect(self.canvas.draw_idle)
        self._lay_out()
        self.run_button.clicked.connect(self._run_or_cancel)
        self.notice.taken.connect(self._start)
        self.against.activated.connect(self._choose_abscissa)
        self.view.clicked.connect(self._show_solution)
        self.view.activated.connect(self._show_solution)
        self.worker.partial.connect(self._add_row)
        self.worker.progressed.connect(self._progressed)
        self.worker.failed.connect(self._failed)
        self.worker.busy_changed.connect(self._update)
        session.case_changed.connect(self._update)
        self.view.show_table(study_table([]))
        self._update()

    @property
    def outdated(self) -> bool:
        """Whether the rows are of another problem, mesh or penalty than the case now has."""
        if self._studied is None:
            return False
        return _question(replace(self.session.case, study=self._studied.study)) != _question(self._studied)

    @property
    def finished_rows(self) -> list[StudyRow]:
        if self._studied is None or self.outdated:
            return []
        return self.rows[: len(self.rows) - len(self.rows) % len(study_methods(self._studied))]

    def tables(self) -> list[Table]:
        return [self.view.table] if self.rows and not self.outdated else []

    def figure_content(self) -> str | None:
        return "convergence" if self.finished_rows else None

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.addWidget(self.controls)
        top.addWidget(self.run_button)
        top.addStretch()
        top.addWidget(self.against)
        bottom = QHBoxLayout()
        bottom.addWidget(self.status, 3)
        bottom.addWidget(self.bar, 1)
        left = QWidget()
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 6, 0)
        column.setSpacing(3)
        column.addLayout(top)
        column.addWidget(self.notice)
        column.addWidget(self.view, 1)
        column.addLayout(bottom)
        splitter = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=1)
        splitter.addWidget(left)
        splitter.addWidget(self.canvas)
        splitter.setSizes([5600, 4600])
        self.view.setMinimumHeight(2 * self.fontMetrics().height())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(splitter)

    def _run_or_cancel(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
        else:
            self._start()

    def _start(self) -> None:
        case = self.session.case
        self._studied = replace(case, study=ticked_plan(case, self.session.dim))
        # A saved case must give `edg study` the study that was run here.
        if _question(self._studied) != _question(case):
            self.session.edit(self._studied, "Change the study")
        self.rows, self._failure = [], ""
        self.view.show_table(study_table([]))
        self._progressed("Starting", 0.0)
        self.worker.submit(partial(_run, self._studied))

    def _add_row(self, row: StudyRow) -> None:
        self.rows = [*self.rows, row]
        self.view.show_table(study_table(self.rows))
        self._update()

    def _progressed(self, stage: str, fraction: float) -> None:
        self.status.setText(stage)
        self.bar.setValue(round(fraction * self.bar.maximum()))

    def _failed(self, error: Exception) -> None:
        self._failure = f"The study stopped: {'the memory ran out.' if isinstance(error, MemoryError) else error}"
        if not isinstance(error, InputError | MemoryError):
            self.session.crashed.emit(error)

    def _update(self) -> None:
        outdated, against = self.outdated, self.session.case.study.against
        if outdated:
            self.worker.cancel()
        busy = self.worker.busy
        self.run_button.setText("Cancel" if busy else "Run")
        self.bar.setVisible(busy)
        self.against.setCurrentIndex(ABSCISSAS.index(against))
        self.view.set_faded(outdated)
        self.notice.say(self._advice())
        if not busy:
            self.status.setText(self._summary())
        self.status.setToolTip("<p>" + "<br>".join(map(html.escape, self.view.table.notes)) + "</p>")
        if self._drawn != (drawn := (self.rows, outdated, against, busy)):
            self._drawn = drawn
            if not busy or not self.rows:
                self._plot_timer.stop()
                self.canvas.draw_idle()
            elif not self._plot_timer.isActive():
                self._plot_timer.start()
        self.changed.emit()

    def _advice(self) -> Advice:
        if self.outdated:
            return Advice([_OUTDATED] if self.rows else [])
        return Advice([*filter(None, [self._failure]), *study_notes(self.rows)], offers(self.rows))

    def _summary(self) -> str:
        if self._studied is None or not self.rows or self.outdated:
            return "" if self.rows else _INVITATION
        planned = len(study_meshes(self._studied)) * len(study_methods(self._studied))
        stopped = f"Stopped after {len(self.rows)} of {planned} rows. " if len(self.rows) < planned else ""
        if reference := self.rows[0].reference:
            return f"{stopped}Errors are against a finer solution: {reference}."
        return f"{stopped}Click a row to see its solution."

    def _choose_abscissa(self, index: int) -> None:
        case = self.session.case
        self.session.edit(replace(case, study=replace(case.study, against=ABSCISSAS[index])), "Change the plot")

    def _show_solution(self, index: QModelIndex) -> None:
        if self.outdated:
            return
        self.session.edit(
            _showing(self.session.case, by_method(self.rows)[index.row()], self.session.dim), "Show a row"
        )
        if not self.session.current:
            self.session.solve()

    def _compose(self) -> None:
        from edg_gui.export.figure import QUANTITIES, draw_convergence, legend_of

        if not self.rows:
            return
        canvas = self.canvas
        width, height = canvas.room
        size = (
            max(width / 2 - 5.7, 2.0),
            max(height - 3.2 - canvas.add_legend(legend_of(self.rows, canvas.colors)), 2.0),
        )
        for index, quantity in enumerate(QUANTITIES):
            axes = canvas.add_axes(4.8 + index * (width / 2 - 0.3), 3.1, size)
            draw_convergence(axes, self.rows, self.session.case.study.against, quantity, size, canvas.colors)
            canvas.keep_labels_right_of(axes, index * (width / 2 - 0.3))
        if self.outdated:
            veil = {"facecolor": canvas.figure.get_facecolor(), "alpha": 0.8, "linewidth": 0, "pad": 2000}
            canvas.figure.text(0.5, 0.5, "Out of date", ha="center", va="center", bbox=veil, zorder=9)


def _run(case: Case, progress: Progress, emit: Callable[[StudyRow], None]) -> None:
    for row in run_study(case, progress=progress):
        emit(row)


def _question(case: Case) -> object:
    """All that the rows of a study depend on."""
    try:
        return case.problem, study_meshes(case), study_methods(case)
    except InputError:
        return None


def _showing(case: Case, row: StudyRow, dim: int) -> Case:
    """The case with the mesh and the method of `row`. The other side of a comparison follows to the same degree."""
    assert row.spec is not None
    # Ticks that only followed the case's methods would otherwise move with them.
    ticked = ticked_plan(case, dim)
    case = replace(case, mesh=row.spec, study=replace(case.study, methods=ticked.methods, degrees=ticked.degrees))
    asked = replace(row.method, default_penalty=None)  # what the default came to is no part of a case
    first, *second = (replace(method, k=max(asked.k, method.variant.min_degree)) for method in case.methods)
    if second and first != asked == second[0]:
        return replace(case, method=first, compare=asked)
    if second and second[0] == asked:
        return replace(case, method=asked)
    return replace(case, method=asked, compare=second[0] if second else None)
