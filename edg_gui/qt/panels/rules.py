"""The lists of boundary rules and of region rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from edg_gui.model import Case, new_boundary_rule, new_region_rule
from edg_gui.qt.panels.displaced import Displaced
from edg_gui.qt.panels.formula import FormulaLine
from edg_gui.qt.panels.rule_cards import BoundaryCard, RegionCard, RuleCard
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Mistake, Pick, column, flat_button, row, tooltip


@dataclass(frozen=True)
class RuleKind:
    name: str  # the field of a problem, and the mode of picking
    title: str
    tip: str
    part: str
    groups: str  # the field of a mesh
    field: str  # what the view draws to show the rules
    card: Callable[[str], RuleCard]
    new_rule: Callable[..., Any]


BOUNDARY = RuleKind(
    "boundary", "Boundary conditions", "u = g holds wherever no rule does. Later rules win.",
    "side", "boundaries", "conditions", BoundaryCard, new_boundary_rule,
)  # fmt: skip
REGION = RuleKind(
    "region", "Materials by region", "Another material or source in a part of the domain. Later rules win.",
    "region", "regions", "regions", RegionCard, new_region_rule,
)  # fmt: skip


class RuleList(QWidget):
    def __init__(self, session: Session, kind: RuleKind, pick: Pick) -> None:
        super().__init__()
        self._session, self._kind, self._pick = session, kind, pick
        self._earlier_field = "u"
        self.cards: list[RuleCard] = []
        title = QLabel(kind.title)
        title.setToolTip(tooltip(kind.tip))
        self.show_button = flat_button("show", "Show in the view which rule holds where", self._switch_field)
        self.show_button.setCheckable(True)
        self.pick_button = flat_button(
            "pointer", f"Click a {kind.part} in the view to give it a rule", self._ask, "Pick"
        )
        self.add_button = flat_button("add", "Add a rule, by a condition on the coordinates", self._add_by_condition)
        self._cards = column()
        header = row(title, None, self.pick_button, self.add_button, self.show_button, spacing=0)
        self.displaced = Displaced(session)
        column(header, self.displaced, self._cards, Mistake(f"problem.{kind.name}"), on=self, spacing=2)
        session.result_changed.connect(self._show_groups)

    def show_case(self, case: Case) -> None:
        rules = self._rules()
        while len(self.cards) > len(rules):
            card = self.cards.pop()
            card.blockSignals(True)  # hiding it ends any typing in it, for a rule that is gone
            card.hide()
            card.deleteLater()
        while len(self.cards) < len(rules):
            card = self._kind.card(f"problem.{self._kind.name}[{len(self.cards) + 1}]")
            card.changed.connect(partial(self._change, len(self.cards)))
            card.removed.connect(partial(self._remove, len(self.cards)))
            self.cards.append(card)
            self._cards.addWidget(card)
            card.show()
        for card, rule in zip(self.cards, rules, strict=True):
            card.suggestion = self._suggestion()
            if isinstance(card, BoundaryCard):
                card.has_exact = case.problem.exact is not None
            card.show_rule(rule, self._groups(), self._session.dim)
        self.show_button.setChecked(case.view.field == self._kind.field)
        if case.view.field not in (BOUNDARY.field, REGION.field):
            self._earlier_field = case.view.field

    def _show_groups(self) -> None:
        self.show_case(self._session.case)

    def _rules(self) -> Sequence[Any]:
        return tuple(getattr(self._session.case.problem, self._kind.name))

    def _groups(self) -> list[str]:
        result = self._session.result
        return list(getattr(result.mesh, self._kind.groups)) if result else []

    def _suggestion(self, x: float | None = None) -> str:
        """A condition that selects something: the half of the mesh that holds `x`, or else its right half."""
        result = self._session.result
        low, high = result.mesh.bounds[:, 0] if result else (0.0, 1.0)
        middle = round((low + high) / 2 / (high - low), 6) * (high - low)
        return f"x {'<' if x is not None and x < middle else '>'} {middle + 0.0:.6g}"

    def _switch_field(self) -> None:
        showing = self._session.case.view.field == self._kind.field
        field = self._earlier_field if showing else self._kind.field
        self._session.edit_view("Change the field", field=field, range=None)

    def _ask(self) -> None:
        self._pick(self._kind.name, self._picked)

    def _picked(self, group: str | None, point: Sequence[float]) -> None:
        known = [i for i, rule in enumerate(self._rules()) if rule.group == group and rule.where is None]
        if known:
            self._focus(known[-1])
        elif group is not None:
            self._add(group=group)
        else:
            self._add(where=self._suggestion(point[0]))
            self._session.message.emit(f"No named {self._kind.part} lies there, so the rule has a condition instead.")

    def _add_by_condition(self) -> None:
        self._add(where=self._suggestion())
        self.cards[-1].where.setFocus()
        self.cards[-1].where.line.selectAll()

    def _add(self, **place: str) -> None:
        self._edit([*self._rules(), self._kind.new_rule(self._session.case, **place)], "Add")
        self._focus(-1)

    def _focus(self, index: int) -> None:
        self.cards[index].setFocus()
        if isinstance(line := self.window().focusWidget(), QLineEdit):
            line.selectAll()

    def _change(self, index: int, rule: Any, what: str) -> None:
        rules = list(self._rules())
        rules[index] = rule
        self._edit(rules, "Change", f"{self._kind.name} {index} {what}" if what else None)

    def _remove(self, index: int) -> None:
        # The cards below are about to show other rules, which must not get this typing.
        for line in self.findChildren(FormulaLine):
            line.finish()
        self._edit([rule for i, rule in enumerate(self._rules()) if i != index], "Remove")

    def _edit(self, rules: list[Any], verb: str, merge: str | None = None) -> None:
        self.displaced.edit(f"{verb} a {self._kind.name} rule", merge, **{self._kind.name: tuple(rules)})
