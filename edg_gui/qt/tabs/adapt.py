"""The Adapt tab. The case follows the run step by step, so that it always describes the mesh on screen."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QLineEdit, QPushButton

from edg_gui.export import Table, adapt_table, curve_of, percentage
from edg_gui.model import AdaptRow, Case, Result, run_adapt
from edg_gui.qt.history import Drag
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.run_tab import RunTab
from edg_gui.qt.tabs.tab import explained
from edg_gui.qt.widgets import ComboBox, Slider, row
from solver.runs import Limits

# A limit's key, its title, and what is offered at first.
_TARGETS = {
    "max_unknowns": ("to unknowns", "10000"),
    "tolerance": ("to tolerance", "0.001"),
    "steps": ("to step", "10"),
}


class AdaptTab(RunTab):
    content = "adapt"
    invitation = "Refine splits the cells with the largest error once. Run goes on until the limit."

    def __init__(self, session: Session) -> None:
        super().__init__(session, ("time (s)", "bound / error", "cells"))
        self._latest: Result | None = None  # holds the steps of `rows`
        self._limits: Limits | None = None  # those that this tab last saw in the case, or gave it
        self._leads = False  # whether the run under way moves the case
        self._undo_key = Drag()  # the steps of one run are undone together
        self._texts = {key: text for key, (_, text) in _TARGETS.items()}
        self.refine_button = explained(QPushButton("Refine"), "Split the cells that hold most of the error, once")
        self.target = explained(ComboBox(), "Where Run stops. The tolerance is for the relative bound: 0.01 is 1%.")
        for key, (title, _) in _TARGETS.items():
            self.target.addItem(title, key)
        self.amount = explained(QLineEdit(self._texts["max_unknowns"]), self.target.toolTip())
        self.amount.setAccessibleName("Limit")
        self.amount.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        self.slider = explained(Slider(), "Walk through the steps. Step 0 is the mesh without adaptive refinement.")
        self.slider.setPageStep(1)
        self.place = QLabel()
        self.place.setMinimumWidth(self.fontMetrics().horizontalAdvance("step 00"))
        self.refine_button.clicked.connect(lambda: self._go(Limits(steps=self._step + 1), leads=True))
        self.target.currentIndexChanged.connect(lambda: self.amount.setText(self._texts[self.target.currentData()]))
        self.amount.textEdited.connect(lambda text: self._texts.update({self.target.currentData(): text}))
        self.amount.returnPressed.connect(self.run)
        self.slider.valueChanged.connect(self._show_step)
        self.worker.finished.connect(self._finish)
        session.result_changed.connect(self._follow)
        self.lay_out(row(self.refine_button, self.run_button, self.target, self.amount, self.slider, self.place))

    def run(self) -> None:
        key = self.target.currentData()
        try:
            amount = _amount(self.amount.text(), whole=key != "tolerance")
        except ValueError:
            wanted = "a positive number, such as 0.01 or 1%" if key == "tolerance" else "a positive whole number"
            self.objection = f"The limit must be {wanted}."
            self.refresh()
        else:
            self._go(Limits(**{key: amount}), leads=True)

    def reopen(self) -> None:
        if self.session.case.adapt and not self.session.current:
            self.session.solve()
        self._follow()

    def question(self, case: Case) -> object:
        return case.mesh, case.problem, case.methods

    def table(self) -> Table:
        return adapt_table(self.rows, self._latest.shortfall if self._latest else None)

    def summary(self) -> str:
        shown = next((each for each in self.rows if each.step == self._step and not each.uniform), None)
        if shown is None or shown.relative_error_bound is None:
            return ""
        claim = "is within" if shown.bound_guaranteed else "is, with no guarantee, within about"
        return f"At step {shown.step} the flux {claim} {percentage(shown.relative_error_bound)}."

    def show_row(self, row: AdaptRow) -> None:
        if row.uniform and row.step:
            self.session.message.emit("Uniform refinement is here for comparison. The Mesh panel refines uniformly.")
        else:
            self._show_step(row.step)

    def take(self, item: Any) -> None:
        if isinstance(item, Result):
            self._latest = item
            if self._leads and item.step is not None and item.step.step > self._step:
                self._move_to(item.case.adapt, "Refine adaptively", self._undo_key)
        elif not any((curve_of(each), each.step) == (curve_of(item), item.step) for each in self.rows):
            super().take(item)

    def refresh(self) -> None:
        limits = self.session.case.adapt
        if limits != self._limits:
            self._limits = limits
            self._offer(limits)
            if self._leads:
                self.worker.cancel()
        steps = [each.step for each in self.rows if not each.uniform and not self.outdated]
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max([self._step, *steps]))
            self.slider.setValue(self._step)
        self.slider.setEnabled(self.slider.maximum() > 0)
        self.place.setText(f"step {self._step}")
        places = [(each.uniform, each.step) for each in self.listed]
        if (False, self._step) in places:
            self.view.selectRow(places.index((False, self._step)))
        super().refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    @property
    def _step(self) -> int:
        """The one that the case describes, as far as is known."""
        limits, results = self.session.case.adapt, (self.session.result, self._latest)
        asked = limits.steps if limits == Limits(steps=limits.steps) else None
        return next((r.step.step for r in results if r and r.step and r.case.adapt == limits), asked or 0)

    def _go(self, limits: Limits, *, leads: bool) -> None:
        case, fresh = replace(self.session.case, adapt=limits), self.ran is None or self.outdated
        previous, known = (self.session.result, []) if fresh else (self._latest or self.session.result, self.rows)
        self._leads, self._latest, self._undo_key = leads, None if fresh else self._latest, Drag()
        self.start(
            case, lambda progress, emit: run_adapt(case, previous, known, progress, uniform=True, reached=emit), known
        )

    def _follow(self) -> None:
        """List the steps that the session has taken by itself, for a case that was opened or edited."""
        result = self.session.result
        if self.isVisible() and self.session.current and result and result.step and not self.worker.busy:
            listed = max((each.step for each in self.rows if not each.uniform), default=math.inf)
            if self.ran is None or self.outdated or result.step.step > listed:
                self._latest = result
                self._go(result.case.adapt, leads=False)
        self.refresh()

    def _finish(self) -> None:
        """A run that has reached its limit leaves that in the case, to be met again after an edit."""
        last, leads, self._leads = self._latest, self._leads, False
        assert last is not None and self.ran is not None
        self.failure = last.shortfall or ""
        if leads:
            self._latest = last if last.shortfall else replace(last, case=self.ran)
            self._move_to(self._latest.case.adapt, "Refine adaptively", self._undo_key)
        self.set_rows(self.rows)

    def _show_step(self, step: int) -> None:
        self.worker.cancel()
        self._move_to(Limits(steps=step or None), "Show a step", "adaptive step")

    def _move_to(self, limits: Limits, text: str, merge: str) -> None:
        self._limits = limits
        if self._latest is not None and not self.outdated:
            self.session.offer(self._latest)
        self.edit(replace(self.session.case, adapt=limits), text, merge)

    def _offer(self, limits: Limits) -> None:
        """Show a limit that the case came with."""
        for key in ("max_unknowns", "tolerance"):
            if (amount := getattr(limits, key)) is not None:
                self._texts[key] = f"{amount:.12g}"
                self.target.setCurrentIndex(self.target.findData(key))
                self.amount.setText(self._texts[key])


def _amount(text: str, *, whole: bool) -> Any:
    text = text.strip().replace(" ", "")
    amount = float(text[:-1]) / 100 if text.endswith("%") else float(text.replace(",", "") if whole else text)
    if not 0 < amount < 2**31 or (whole and amount != int(amount)):
        raise ValueError(text)
    return int(amount) if whole else amount
