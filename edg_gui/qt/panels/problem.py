"""The equation's data."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QRadioButton, QWidget

from edg_gui.model import Case, paper_problem, without_exact
from edg_gui.qt.panels.coefficient import CoefficientEdit
from edg_gui.qt.panels.formula import FormulaEdit
from edg_gui.qt.panels.parameters import ParameterList
from edg_gui.qt.panels.rules import BOUNDARY, REGION, RuleList
from edg_gui.qt.panels.sources import SourceList
from edg_gui.qt.panels.vocabulary import Vocabulary
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Fold, Mistake, Note, Pick, column, flat_button, form, heading, row, tooltip
from solver.formula import array_names
from solver.problem import Problem

_SYNTAX = "Use x, y, z, r, theta, pi, parameters and the usual functions, written as in a paper, in MATLAB or in NumPy."
_LISTED_ARRAYS = 8
_FORMULAS = {
    "exact": ("u", "the exact solution", f"The exact solution. {_SYNTAX}"),
    "f": ("f", "the source", f"The source: −div σ = f. {_SYNTAX}"),
    "g": ("g", "the boundary value", f"The value of u on the boundary, wherever no rule below holds. {_SYNTAX}"),
}


class ProblemPanel(QWidget):
    examples_requested = Signal()

    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self._session = session
        self._earlier_exact: str | None = None
        self._earlier_data: Problem | None = None
        session.started.connect(self._forget)
        equation = QLabel("<i>cσ</i> = ∇<i>u</i>, &nbsp;−div <i>σ</i> = <i>f</i>")
        equation.setProperty("role", "muted")
        equation.setToolTip(tooltip("c is the inverse of the conductivity, and σ points up the gradient."))
        self.examples = flat_button("examples", "A gallery of ready cases", self.examples_requested.emit, "Examples")
        self.by_exact, self.by_data = QRadioButton("Exact solution"), QRadioButton("Source f and value g")
        self.by_exact.setToolTip(tooltip("Type u. The source and the boundary value follow, and errors are reported."))
        self.by_data.setToolTip(tooltip("Type the source and the boundary value, when the solution is not known."))
        self.by_exact.clicked.connect(self._use_exact)
        self.by_data.clicked.connect(self._use_data)
        formulas = QWidget()
        self._form = form(formulas)
        self.formulas: dict[str, FormulaEdit] = {}
        for name, (symbol, title, tip) in _FORMULAS.items():
            edit = self.formulas[name] = FormulaEdit(f"problem.{name}", title, tip, "" if name == "exact" else "0")
            edit.entered.connect(partial(self._enter, name))
            self._form.addRow(f"<i>{symbol}</i> =", edit)
        self.material = CoefficientEdit("problem", "1")
        self.material.entered.connect(lambda fields: self._change("the material", **fields))
        self.boundary, self.regions = RuleList(session, BOUNDARY, pick), RuleList(session, REGION, pick)
        self.vocabulary, self.arrays = Vocabulary(session, self), Note()
        self.vocabulary.changed.connect(self._show_arrays)
        self.arrays.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.parameters, self.sources = ParameterList(session, self.vocabulary), SourceList(session, pick)
        more = QWidget()
        column(self.parameters, self.sources, on=more)
        self.more = Fold("what-if", "Parameters and point sources", more)
        self._has_more: bool | None = None
        column(
            row(heading("Problem"), equation, None, self.examples, spacing=8),
            row(self.by_exact, self.by_data, None),
            formulas,
            self.material,
            self.arrays,
            Mistake("problem"),
            column(self.boundary, self.regions, self.more, spacing=2),
            on=self,
        )

    def show_case(self, case: Case) -> None:
        problem, dim = case.problem, self._session.dim
        has_exact = problem.exact is not None
        self._earlier_exact = problem.exact or self._earlier_exact
        (self.by_exact if has_exact else self.by_data).setChecked(True)
        for name, edit in self.formulas.items():
            text = getattr(problem, name)
            self._form.setRowVisible(edit, text is not None or (name != "exact" and not has_exact))
            edit.show_text(text, dim)
        self.material.show_material(problem, dim)
        self.boundary.show_case(case)
        self.regions.show_case(case)
        self.parameters.show_case(case)
        self.sources.show_case(case)
        if (has_more := bool(problem.parameters or problem.source)) != self._has_more:
            self._has_more = has_more
            self.more.unfold(has_more)

    def _show_arrays(self) -> None:
        names = array_names(self.vocabulary.arrays)
        listed = ", ".join(list(names)[:_LISTED_ARRAYS]) + ", …" * (len(names) > _LISTED_ARRAYS)
        self.arrays.say(f"A formula may name the mesh's cell arrays: {listed}" if names else "")
        self.arrays.setToolTip(tooltip(", ".join(names)))
        self.show_case(self._session.case)

    def _forget(self) -> None:
        self._earlier_exact, self._earlier_data = self._session.case.problem.exact, None

    def _enter(self, name: str, text: str) -> None:
        # An emptied exact solution is a mistake to mark, not a wish for the other kind of problem.
        self._change(_FORMULAS[name][1], **{name: text if name == "exact" else text or None})

    def _change(self, what: str, **changes: Any) -> None:
        case = self._session.case
        self._session.edit(replace(case, problem=replace(case.problem, **changes)), f"Change {what}", what)

    def _use_exact(self) -> None:
        case = self._session.case
        if case.problem.exact is None:
            papers = (None, paper_problem(2).exact, paper_problem(3).exact)
            exact = paper_problem(self._session.dim).exact if self._earlier_exact in papers else self._earlier_exact
            self._earlier_data = case.problem
            problem = replace(case.problem, exact=exact, f=None, g=None)
            self._session.edit(replace(case, problem=problem), "Give an exact solution")

    def _use_data(self) -> None:
        case = self._session.case
        if case.problem.exact is not None:
            problem = without_exact(case.problem)
            if self._earlier_data is not None and case.problem.f is None and case.problem.g is None:
                problem = replace(problem, f=self._earlier_data.f, g=self._earlier_data.g)
            self._session.edit(replace(case, problem=problem), "Give f and g")
