"""The part of the Mesh panel that fits, refines and agglomerates, and lists the steps."""

import re
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from edg_gui.model import Case, Result, common_steps, unshaped, with_agglomeration, with_steps
from edg_gui.qt.panels.formula import FormulaLine, FormulaMistake
from edg_gui.qt.panels.shaping.step_list import StepList
from edg_gui.qt.panels.shaping.tools import Tools, add_step
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Mistake, Note, Pick, SpinBox, column, flat_button, row, show_number, tooltip
from solver.formula import parse_condition
from solver.mesh import MeshSpec, Step
from solver.mesh.editing import skipped_steps
from solver.support import MAX_CELLS, InputError

_FIT_TIP = "Cut cells and boundary faces along the borders of the rules' conditions. This comes after all steps."
_WHERE_TIP = "Split the cells whose centroid satisfies this. Each Enter adds a round."
_COUNT_TIP = "Glue the cells into about so many, each within one region and one material."
_STEP_KEY = re.compile(r"mesh\.step\[(\d+)\]")


class Shaping(QWidget):
    summarised = Signal(str)  # a few words on the steps and the fit, for when this is folded away

    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self._session = session
        self._start: MeshSpec | None = None  # what the steps on screen started from
        self._suggested: int | None = 1  # the count follows the mesh until it is changed or used
        self.tools = Tools(session, pick)

        self.condition = FormulaLine("Refine where", _WHERE_TIP, "r < 0.25", condition=True)
        self.condition.returnPressed.connect(self._refine_where)
        self.refine_button = flat_button("add", "Add this step", self._refine_where)
        self.condition_mistake = FormulaMistake("typed condition", [self.condition])
        self.condition.textEdited.connect(lambda _: self.condition_mistake.mark(None))
        self.count = SpinBox()
        self.count.setRange(1, MAX_CELLS)
        self.count.setAccessibleName("Agglomerate to")
        self.count.setToolTip(tooltip(_COUNT_TIP))
        self.count.lineEdit().returnPressed.connect(self._agglomerate)
        self.agglomerate_button = flat_button("add", "Add this step", self._agglomerate)
        where, to = QLabel("Refine where"), QLabel("Agglomerate to")
        where.setFixedWidth(to.sizeHint().width())

        self.steps = StepList()
        self.steps.removed.connect(self._remove)
        self.fit = QCheckBox("Fit cells to the rules")
        self.fit.setToolTip(tooltip(_FIT_TIP))
        self.fit.clicked.connect(self._set_fit)
        self.clear_button = flat_button("remove", "Remove all steps", self._clear, "Remove all")
        self.fit_note = Note()
        column(
            self.tools,
            row(where, self.condition, self.refine_button),
            self.condition_mistake,
            self.condition_mistake.offer,
            row(to, self.count, QLabel("cells"), None, self.agglomerate_button),
            self.steps,
            Mistake("mesh.step"),
            row(self.fit, None, self.clear_button),
            self.fit_note,
            on=self,
            spacing=3,
        )
        session.status_changed.connect(self._show_steps)
        session.result_changed.connect(self._show_result)
        session.started.connect(self._forget)

    def show_case(self, case: Case) -> None:
        conditions = [rule.where for rule in case.problem.region] + [rule.where for rule in case.problem.boundary]
        idle = case.mesh.fit and not any(conditions)
        self.fit.setChecked(bool(case.mesh.fit))
        self.fit_note.say("No rule has a condition yet, so nothing is cut." if idle else "")
        self.tools.show_dimension(self._session.dim)
        self._show_steps()

    def _skipped(self) -> dict[int, str]:
        """Of the steps that the mesh on screen shares with the case."""
        shown, spec = self._session.result, self._session.case.mesh
        if shown is None:
            return {}
        common = common_steps(shown.case.mesh, spec)
        return {index: cause for index, cause in skipped_steps(shown.mesh).items() if index < common}

    def _show_steps(self) -> None:
        spec, error, skipped = self._session.case.mesh, self._session.error, self._skipped()
        troubles = {index: f"Skipped: {cause}" for index, cause in skipped.items()}
        if error is not None and (found := _STEP_KEY.match(error.key)):
            troubles[int(found[1]) - 1] = "Refused, for the reason below."
        self.steps.show_steps(spec.step, troubles)
        self.clear_button.setVisible(len(spec.step) > 1)
        words = ", ".join([_steps(len(spec.step))] * bool(spec.step) + ["fit"] * bool(spec.fit))
        self.summarised.emit(f"{len(skipped)} of {len(spec.step)} skipped" if skipped else words)

    def _show_result(self, result: Result | None) -> None:
        if result is None:
            return
        if self.count.value() == self._suggested and not self.count.hasFocus():
            self._suggested = max(1, int(float(f"{result.shaped.n_cells / 8:.1g}")))
            show_number(self.count, self._suggested)
        spec = result.case.mesh
        start, self._start = self._start, unshaped(spec)
        if spec.step and start not in (None, self._start):
            skipped = len(skipped_steps(result.mesh))
            outcome = f"Skipped here: {skipped:,}; see Shape." if skipped else "None is skipped."
            self._session.message.emit(f"The new mesh keeps its {_steps(len(spec.step))}. {outcome}")

    def _forget(self) -> None:
        self._start = None
        self._suggested = self.count.value()

    def _refine_where(self) -> None:
        text = self.condition.text().strip()
        try:
            if not text:
                raise InputError("type a condition, such as r < 0.25.")
            parse_condition(text, self._session.dim, "", self.condition.names())
        except InputError as error:
            self.condition_mistake.mark(error)
        else:
            self.condition_mistake.mark(None)
            add_step(self._session, Step(refine=text))

    def _agglomerate(self) -> None:
        self.count.interpretText()
        case, self._suggested = self._session.case, None
        self._session.edit(
            with_steps(case, with_agglomeration(case.mesh.step, self.count.value())), "Agglomerate cells"
        )

    def _set_fit(self) -> None:
        case = self._session.case
        self._session.edit(replace(case, mesh=replace(case.mesh, fit=self.fit.isChecked())), "Switch the fit")

    def _remove(self, index: int) -> None:
        steps = self._session.case.mesh.step
        self._session.edit(with_steps(self._session.case, [*steps[:index], *steps[index + 1 :]]), "Remove a step")

    def _clear(self) -> None:
        self._session.edit(with_steps(self._session.case, ()), "Remove all steps")


def _steps(count: int) -> str:
    return f"{count:,} step{'s' * (count != 1)}"
