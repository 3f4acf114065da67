"""The Sweep tab: any result against any number of the case."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QLineEdit

from edg_gui.export import NEED_EXACT, Table, least_of, possible_quantities, sweep_table
from edg_gui.model import Case, SweepPlan, run_sweep, showing_value, sweep_trials, usual_sweeps, values_in
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.run_tab import RunTab
from edg_gui.qt.tabs.study_controls import TickButton, offer_methods
from edg_gui.qt.tabs.tab import explained
from edg_gui.qt.widgets import choices, row, sentence
from solver.runs import Failure, SweepRow, Trial
from solver.support import InputError

_MOST_PLOTS, _VALUES_COMPARED = 2, 5


class SweepTab(RunTab):
    content = "sweep"
    invitation = "Choose a number, give it values, and press Run."

    def __init__(self, session: Session) -> None:
        super().__init__(session, ("time (s)", "unknowns"))
        self._shown: tuple[str, tuple[float, ...]] | None = None
        self.key = choices(tip="The number to vary. Type any key of a case file, such as problem.boundary[1].robin.")
        self.key.setEditable(True)
        self.key.setInsertPolicy(self.key.InsertPolicy.NoInsert)
        self.key.setMinimumContentsLength(15)
        self.values = explained(QLineEdit(), "Its values: 0.5, 1, 2 or 1, 10, 100, ..., 1e6")
        self.values.setAccessibleName("Values")
        self.methods = TickButton("The methods to run", 12)
        self.plots = TickButton("The one or two results to plot", 5)
        self.key.textActivated.connect(self._choose_key)
        self.values.editingFinished.connect(self._enter)
        self.values.returnPressed.connect(self.run)
        self.methods.ticked.connect(lambda ticked: self._edit(methods=ticked))
        self.plots.ticked.connect(self._choose_plots)
        session.result_changed.connect(self.refresh)
        controls = row(self.key, self.values, self.run_button, spacing=4)
        controls.setStretchFactor(self.values, 1)
        self.lay_out(controls, self.methods, self.plots)

    @property
    def finished_rows(self) -> list[SweepRow | Failure]:
        """The values that all methods have finished, unless none was solved."""
        rows = super().finished_rows
        curves = len({each.series for each in rows})
        return rows[: len(rows) - len(rows) % curves] if any(isinstance(each, SweepRow) for each in rows) else []

    def run(self) -> None:
        if self._enter(force=True):
            case = self.session.case
            self.start(case, lambda progress, _: run_sweep(case, progress=progress))

    def question(self, case: Case) -> object:
        """Other values leave the rows right, as far as they go."""
        assert self.ran is not None
        # The cases of all values differ in the one number alone.
        solved = [each.value for each in self.rows if isinstance(each, SweepRow)]
        values = tuple(solved[:1]) or self.ran.sweep.values[:_VALUES_COMPARED]
        trials = sweep_trials(replace(case, sweep=replace(case.sweep, values=values)))
        asked = [
            (t.mesh, t.problem, self.decided(t.method), t.limits, t.steering and self.decided(t.steering))
            for t in trials
            if isinstance(t, Trial)
        ]
        return case.sweep.vary, asked, case.view.points

    def plotted(self) -> Case:
        case, ran = self.session.case, self.ran
        return (
            replace(ran, sweep=replace(ran.sweep, plot=case.sweep.plot)) if ran and not self.outdated else ran or case
        )

    def table(self) -> Table:
        plan = self.plotted().sweep
        return sweep_table(self.rows, replace(plan, vary=plan.vary or "value"))

    def summary(self) -> str:
        assert self.ran is not None
        done, planned = len({each.value for each in self.rows}), len(set(self.ran.sweep.values))
        stopped = f"Stopped after {done} of {planned} values. " if done < planned else ""
        return stopped + (least_of(self.rows, self.plotted().swept_results[0]) or "Click a row to see its solution.")

    def show_row(self, row: SweepRow | Failure) -> None:
        try:
            case = showing_value(self.session.case, row, self.rows)
        except InputError as error:
            self.session.message.emit(str(error))
        else:
            self.edit(case, "Show a row")

    def refresh(self) -> None:
        case, result = self.session.case, self.session.result
        offered = usual_sweeps(case, self.session.dim)
        if list(offered) != [self.key.itemText(index) for index in range(self.key.count())]:
            self.key.clear()
            self.key.addItems(list(offered))
            self._shown = None
        key = case.sweep.vary or next(iter(offered))
        if self._shown != (shown := (key, case.sweep.values or offered.get(key, ()))):
            self._shown = shown
            self.key.setCurrentText(key)
            self.values.setText(", ".join(f"{value:.12g}" for value in shown[1]))
            self.values.setCursorPosition(0)
        offer_methods(self.methods, case.sweep.methods or list(dict.fromkeys(method.name for method in case.methods)))
        parts = result.solutions[0].balance.parts if result and result.solutions else ()
        titles = {
            name: each.title.replace("&", "&&")
            for name, each in possible_quantities(parts, len(case.view.points)).items()
        }
        possible = {
            name: title for name, title in titles.items() if case.problem.exact is not None or name not in NEED_EXACT
        }
        self.plots.offer(possible, case.swept_results, "Plot")
        super().refresh()

    def _edit(self, **changes: Any) -> None:
        case = self.session.case
        self.session.edit(replace(case, sweep=replace(case.sweep, **changes)), "Change the sweep")

    def _choose_key(self, key: str) -> None:
        if self._shown and key != self._shown[0]:
            self._edit(vary=key, values=usual_sweeps(self.session.case, self.session.dim).get(key, self._shown[1]))

    def _enter(self, *, force: bool = False) -> bool:
        """Put what was typed into the case, and say whether that could be done."""
        if force or self.values.isModified():
            try:
                self._edit(vary=self.key.currentText().strip(), values=values_in(self.values.text()))
                self.objection = ""
            except InputError as error:
                self.objection = sentence(error.cause)
            self.refresh()
        return not self.objection

    def _choose_plots(self, ticked: tuple[str, ...]) -> None:
        """A new tick displaces the oldest. A result that the rows lack is computed."""
        before = self.session.case.swept_results
        self._edit(plot=(*(n for n in before if n in ticked), *(n for n in ticked if n not in before))[-_MOST_PLOTS:])
        if self.rows and self.ran and not self.outdated and _asks_more(self.session.case.sweep, self.ran.sweep):
            self.run()
        else:
            self.set_rows(self.rows)


def _asks_more(plan: SweepPlan, than: SweepPlan) -> bool:
    return plan.needs_bound > than.needs_bound or plan.needs_condition > than.needs_condition
