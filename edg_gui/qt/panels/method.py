"""The method and its degree, and the second method of a comparison."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from edg_gui.model import Case, allowed, rival, with_method
from edg_gui.qt.panels.number import NumberLine
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Fold, Mistake, Note, SpinBox, choices, choose, column, heading, row, show_number, tooltip
from solver.spaces import MAX_DEGREE, PENALTIES, VARIANTS, Method

_PENALTY_TITLES = {
    "cell": "α = 1 / cell diameter",
    "face": "α = 1 / face diameter",
    "constant": "α = 1",
    "material": "α by material",
}
_DEFAULT_TIP = "The method's usual penalty where c is of the size that it assumes, and otherwise that by material."
_FACTOR_TIP = "A positive number that multiplies the penalty α."


class MethodEdit(QWidget):
    """One method. Its `penalty_inputs` are for the panel to place, among the rare options."""

    def __init__(self, section: str, changed: Callable[[Method, str], None]) -> None:
        super().__init__()
        self._method = Method()
        self.name = choices((variant.title, name) for name, variant in VARIANTS.items())
        self.name.setAccessibleName("Method")
        self.penalty = choices(tip="α in the numerical flux σ̂·n = σ_h·n − α (u_h − λ_h).")
        self.penalty.addItem("Default", None)
        self.penalty.setItemData(0, tooltip(_DEFAULT_TIP), Qt.ItemDataRole.ToolTipRole)
        self.penalty.setAccessibleName("Penalty")
        for index, variant in enumerate(VARIANTS.values()):
            self.name.setItemData(index, tooltip(variant.summary), Qt.ItemDataRole.ToolTipRole)
        for name, summary in PENALTIES.items():
            self.penalty.addItem(_PENALTY_TITLES[name], name)
            self.penalty.setItemData(self.penalty.count() - 1, tooltip(summary), Qt.ItemDataRole.ToolTipRole)
        self.degree = SpinBox()
        self.degree.setAccessibleName("Degree k")
        self.degree.setMinimumWidth(52)
        self.summary = Note()
        self.name.activated.connect(lambda: changed(replace(self._method, name=self.name.currentData()), "method"))
        self.degree.valueChanged.connect(lambda k: changed(replace(self._method, k=k), "degree"))
        self.penalty.activated.connect(
            lambda: changed(replace(self._method, penalty=self.penalty.currentData()), "penalty")
        )
        mistake = Mistake(f"{section}.penalty_factor")
        self.factor = NumberLine("Penalty factor", _FACTOR_TIP, mistake)
        self.factor.setFixedWidth(56)
        self.factor.changed.connect(lambda factor: changed(replace(self._method, penalty_factor=factor), "factor"))
        self.penalty_inputs = QWidget()
        column(row(self.penalty, QLabel("×"), self.factor), mistake, on=self.penalty_inputs, spacing=2)
        column(row(self.name, QLabel(" <i>k</i>"), self.degree), self.summary, Mistake(section), on=self, spacing=3)

    def show_method(self, method: Method, dim: int) -> None:
        self._method = method
        choose(self.name, method.name)
        choose(self.penalty, method.penalty)
        self.factor.show_value(method.penalty_factor)
        with QSignalBlocker(self.degree):
            self.degree.setRange(method.variant.min_degree, MAX_DEGREE[dim])
        show_number(self.degree, method.k)
        self.summary.say(method.variant.summary)
        self.degree.setToolTip(
            f"<p>σ<sub>h</sub> has degree {method.k}, u<sub>h</sub> degree {method.u_degree} and the trace "
            f"λ<sub>h</sub> degree {method.trace_degree}. On a smooth solution the errors of u and σ should fall as "
            f"h<sup>{method.rates[0]}</sup> and h<sup>{method.rates[1]}</sup>.</p>"
        )

    def show_default(self, solved: Sequence[Method]) -> None:
        """Say what the default came to. The problem decides, so only a method that has `solved` it can tell."""
        used = next((each.penalty_rule for each in solved if each == self._method and each.penalty is None), None)
        self.penalty.setItemText(0, f"Default: {_PENALTY_TITLES[used]}" if used else "Default")


class MethodPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.first = MethodEdit("method", self._change_first)
        self.compare = QCheckBox("Compare with a second method")
        self.compare.setToolTip(tooltip("Solve by two methods on the same mesh, and show them side by side."))
        self.compare.clicked.connect(self._switch)
        self.second = MethodEdit("compare", self._change_second)
        penalties = QWidget()
        self._second_caption = QLabel("Of the second method")
        column(self.first.penalty_inputs, self._second_caption, self.second.penalty_inputs, on=penalties, spacing=3)
        self.more = Fold("penalty", "Penalty", penalties)
        column(heading("Method"), self.first, self.compare, self.second, self.more, on=self)
        session.status_changed.connect(self._show_defaults)

    def show_case(self, case: Case) -> None:
        self.first.show_method(case.method, self._session.dim)
        self.compare.setChecked(case.compare is not None)
        self.second.setVisible(case.compare is not None)
        for widget in (self._second_caption, self.second.penalty_inputs):
            widget.setVisible(case.compare is not None)
        if case.compare is not None:
            self.second.show_method(case.compare, self._session.dim)

    def _show_defaults(self) -> None:
        result = self._session.result
        solved = [solution.method for solution in result.solutions] if result and self._session.current else []
        for edit in (self.first, self.second):
            edit.show_default(solved)

    def _change_first(self, method: Method, what: str) -> None:
        case = with_method(self._session.case, method, self._session.dim)
        self._session.edit(case, f"Change the {what}", "first factor" if what == "factor" else None)

    def _change_second(self, method: Method, what: str) -> None:
        case = replace(self._session.case, compare=allowed(method, self._session.dim))
        self._session.edit(case, f"Change the second {what}", "second factor" if what == "factor" else None)

    def _switch(self, on: bool) -> None:
        case = self._session.case
        self._session.edit(replace(case, compare=rival(case.method) if on else None), "Compare")
