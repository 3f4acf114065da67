"""One boundary rule, or one region rule, as a card."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from edg_gui.qt.panels.coefficient import CoefficientEdit
from edg_gui.qt.panels.formula import FormulaEdit
from edg_gui.qt.widgets import Mistake, choices, choose, column, flat_button, form, row
from solver.problem import Boundary, Region

_KINDS = (("Insulated", "insulated"), ("Dirichlet", "value"), ("Neumann", "flux"), ("Robin", "robin"))
_KIND_TIP = "Dirichlet gives u, Neumann gives σ·n, and Robin gives σ·n + βu. An insulated side has σ·n = 0."
_DATUM_TIP = (
    "A formula, or the word exact to take it from the exact solution. n points outwards and σ up the gradient, so a "
    "positive σ·n is heat flowing in."
)


class RuleCard(QFrame):
    """What both kinds share: where the rule holds. `changed` gives the new rule and the name of what changed."""

    changed = Signal(object, str)
    removed = Signal()

    def __init__(self, key: str, rule: Boundary | Region, tested_at: str) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.rule = rule
        self.suggestion = ""
        self.group = choices(tip="A named part of the mesh, or a condition on the coordinates. Later rules win.")
        self.group.setAccessibleName("Where the rule holds")
        self.group.activated.connect(self._choose_group)
        self.remove = flat_button("remove", "Remove this rule", self.removed.emit)
        tip = f"A condition such as x > 0.5 and y < 0.25, tested at {tested_at}."
        self.where = FormulaEdit(f"{key}.where", "Condition", tip, condition=True)
        self.where.entered.connect(lambda text: self._change("where", where=text))
        self.header = row(self.group, self.remove)
        fields = QWidget()
        self.fields = form(fields)
        self.fields.addRow("where", self.where)
        self.body = column(self.header, fields, Mistake(key), on=self, spacing=4)
        self.body.setContentsMargins(6, 5, 4, 6)

    def show_rule(self, rule: Any, groups: Sequence[str], dim: int) -> None:
        self.rule = rule
        names = [*groups, *([rule.group] if rule.group is not None and rule.group not in groups else [])]
        if [self.group.itemData(index) for index in range(self.group.count())] != [*names, None]:
            self.group.clear()
            for name in names:
                self.group.addItem(name, name)
            self.group.addItem("By condition", None)
        self.group.setCurrentIndex(len(names) if rule.group is None else names.index(rule.group))
        self.fields.setRowVisible(self.where, rule.where is not None or rule.group is None)
        self.where.show_text(rule.where, dim)

    def _choose_group(self) -> None:
        group = self.group.currentData()
        if group != self.rule.group:
            self._change("", group=group, where=self.rule.where or self.suggestion if group is None else None)

    def _change(self, what: str, **changes: Any) -> None:
        self.changed.emit(replace(self.rule, **changes), what)


class BoundaryCard(RuleCard):
    def __init__(self, key: str) -> None:
        super().__init__(key, Boundary(), "the centre of each boundary face")
        self.has_exact = False
        self.kind = choices(_KINDS, _KIND_TIP)
        self.kind.setAccessibleName("Kind of condition")
        self.kind.activated.connect(self._choose_kind)
        self.header.insertWidget(1, self.kind)
        self.datum = FormulaEdit(f"{key}.value", "Value or flux", _DATUM_TIP)
        self.datum.entered.connect(lambda text: self._change("datum", **{self._datum_field(): text}))
        self.robin = FormulaEdit(f"{key}.robin", "Robin coefficient", "β in σ·n + βu. It must not be negative.")
        self.robin.entered.connect(lambda text: self._change("robin", robin=text))
        self._key, self._datum_label = key, QLabel()
        self.fields.addRow(self._datum_label, self.datum)
        self.fields.addRow("<i>β</i> =", self.robin)
        self.setFocusProxy(self.datum)

    def show_rule(self, rule: Boundary, groups: Sequence[str], dim: int) -> None:
        super().show_rule(rule, groups, dim)
        kind = _kind(rule)
        choose(self.kind, kind)
        self._datum_label.setText(
            {"value": "<i>u</i> =", "robin": "<i>σ·n</i> + <i>βu</i> ="}.get(kind, "<i>σ·n</i> =")
        )
        self.datum.mistake.key = f"{self._key}.{self._datum_field()}"
        self.datum.show_text(getattr(rule, self._datum_field()), dim)
        self.fields.setRowVisible(self.robin, kind == "robin")
        self.robin.show_text(rule.robin, dim)

    def _datum_field(self) -> str:
        return "value" if getattr(self.rule, "value", None) is not None else "flux"

    def _choose_kind(self) -> None:
        assert isinstance(self.rule, Boundary)
        kind = self.kind.currentData()
        if kind == _kind(self.rule):
            return
        datum = "0" if kind == "insulated" else "exact" if self.has_exact else "0" if kind == "robin" else "1"
        value, flux = (datum, None) if kind == "value" else (None, datum)
        self._change("", value=value, flux=flux, robin="1" if kind == "robin" else None)


class RegionCard(RuleCard):
    def __init__(self, key: str) -> None:
        super().__init__(key, Region(), "the centroid of each cell")
        self.material = CoefficientEdit(key, "as elsewhere", "conductivity")
        self.material.entered.connect(lambda fields: self._change("material", **fields))
        self.source = FormulaEdit(f"{key}.f", "Source", "The source in this region: −div σ = f.", "as elsewhere")
        self.source.entered.connect(lambda text: self._change("source", f=text or None))
        self.fields.addRow(self.material)
        self.fields.addRow("<i>f</i> =", self.source)
        self.setFocusProxy(self.material.scalar)

    def show_rule(self, rule: Region, groups: Sequence[str], dim: int) -> None:
        super().show_rule(rule, groups, dim)
        self.material.show_material(rule, dim)
        self.source.show_text(rule.f, dim)


def _kind(rule: Boundary) -> str:
    if rule.value is not None:
        return "value"
    return "robin" if rule.robin is not None else "insulated" if rule.flux == "0" else "flux"
