"""The Convergence tab: errors and rates on a sequence of meshes."""

from dataclasses import replace

from edg_gui.export import Table, study_table
from edg_gui.model import ABSCISSAS, Case, run_study, showing_level, study_meshes, study_methods
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.run_tab import RunTab
from edg_gui.qt.tabs.study_controls import StudyControls, ticked_plan
from edg_gui.qt.widgets import ComboBox, row
from solver.runs import StudyRow


class ConvergenceTab(RunTab):
    content = "convergence"
    invitation = "Tick methods, degrees and levels, and press Run."

    def __init__(self, session: Session) -> None:
        super().__init__(session, ("cells", "time (s)", "h", "bound / error", "flux within", "mean size"))
        self.controls = StudyControls(session)
        self.against = ComboBox()
        self.against.setToolTip("What the errors are plotted against")
        self.against.addItems([f"against {'mean size' if name == 'h' else name}" for name in ABSCISSAS])
        self.against.activated.connect(self._choose_abscissa)
        self.lay_out(row(self.controls, None, self.run_button), self.against)

    @property
    def finished_rows(self) -> list[StudyRow]:
        """The levels that all methods have finished."""
        rows = super().finished_rows
        return rows[: len(rows) - len(rows) % len(study_methods(self.ran))] if self.ran else []

    def run(self) -> None:
        case = self.session.case
        ticked = replace(case, study=ticked_plan(case, self.session.dim))
        # A saved case must give `edg study` the study that was run here.
        if (ticked.study.levels, study_methods(ticked)) != (
            tuple(sorted(set(case.study.levels))) or ticked.study.levels,
            study_methods(case),
        ):
            self.session.edit(ticked, "Change the study")
        self.start(ticked, lambda progress, _: run_study(ticked, progress=progress))

    def question(self, case: Case) -> object:
        """Other ticks leave the rows right, as far as they go."""
        assert self.ran is not None
        as_run = replace(case, study=self.ran.study)
        methods = [self.decided(method) for method in study_methods(as_run)]
        return case.problem, study_meshes(as_run), methods

    def table(self) -> Table:
        return study_table(self.rows)

    def summary(self) -> str:
        assert self.ran is not None
        planned = len(study_meshes(self.ran)) * len(study_methods(self.ran))
        stopped = f"Stopped after {len(self.rows)} of {planned} rows. " if len(self.rows) < planned else ""
        if reference := self.rows[0].reference:
            return f"{stopped}Errors are against a finer solution: {reference}."
        return f"{stopped}Click a row to see its solution."

    def show_row(self, row: StudyRow) -> None:
        case = self.session.case
        # Ticks that only followed the case's methods would otherwise move with them.
        ticked = ticked_plan(case, self.session.dim)
        plan = replace(case.study, methods=ticked.methods, degrees=ticked.degrees)
        self.edit(showing_level(replace(case, study=plan), row, self.rows), "Show a row")

    def refresh(self) -> None:
        self.against.setCurrentIndex(ABSCISSAS.index(self.session.case.study.against))
        super().refresh()

    def _choose_abscissa(self, index: int) -> None:
        case = self.session.case
        self.session.edit(replace(case, study=replace(case.study, against=ABSCISSAS[index])), "Change the plot")
