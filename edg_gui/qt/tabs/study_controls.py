"""The lists in which the methods, degrees and levels of a study are ticked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QPushButton, QWidget

from edg_gui.model import Case, StudyPlan, default_levels
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import ask_open_paths, show_error, tooltip
from solver.mesh.generators import MAX_N
from solver.spaces import MAX_DEGREE, VARIANTS

_SIDES = {2: (2, 4, 8, 16, 32, 64, 128, 256), 3: (1, 2, 4, 8, 12, 16, 24, 32)}
_REFINEMENTS = (0, 1, 2, 3, 4, 5, 6)
_SWITCHES = {"bound": "Error bound, in place of a finer solution", "condition": "Condition number"}


def ticked_plan(case: Case, dim: int) -> StudyPlan:
    """The case's plan with its defaults spelled out, and without what was ticked for another kind of mesh."""
    plan = case.study
    degrees = [k for k in plan.degrees if k <= MAX_DEGREE[dim]] or [method.k for method in case.methods]
    suitable = max(plan.levels, default=0) <= _REFINEMENTS[-1] if case.mesh.file else min(plan.levels, default=0) > 0
    return replace(
        plan,
        methods=tuple(dict.fromkeys(plan.methods or (method.name for method in case.methods))),
        degrees=tuple(sorted(set(degrees))),
        levels=tuple(sorted(set(plan.levels))) if suitable and plan.levels else default_levels(case),
    )


class _TickMenu(QMenu):
    """Stays open while things are ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        action = self.actionAt(event.position().toPoint())
        if action is not None and action.isCheckable():
            action.trigger()
        else:
            super().mouseReleaseEvent(event)


class TickButton(QPushButton):
    """Names what is ticked in its menu. The last tick cannot be taken away."""

    ticked = Signal(object)

    def __init__(self, explanation: str, letters: int) -> None:
        super().__init__()
        self.setToolTip(explanation)
        self.list = _TickMenu(self, toolTipsVisible=True)
        self.setMenu(self.list)
        self.choices: dict[Any, QAction] = {}
        self._room = self.fontMetrics().horizontalAdvance("0" * letters)

    def offer(self, titles: Mapping[Any, str], ticked: Sequence[Any], summary: str) -> None:
        if {value: action.text() for value, action in self.choices.items()} != titles:
            for action in self.choices.values():
                self.list.removeAction(action)
                action.deleteLater()
            self.choices = {value: QAction(title, self, checkable=True) for value, title in titles.items()}
            self.list.insertActions(next(iter(self.list.actions()), QAction()), list(self.choices.values()))
            for action in self.choices.values():
                action.triggered.connect(partial(self._toggled, action))
        for value, action in self.choices.items():
            action.setChecked(value in ticked)
        self.setText(self.fontMetrics().elidedText(summary, Qt.TextElideMode.ElideMiddle, self._room))

    def _toggled(self, action: QAction, checked: bool = False) -> None:
        if values := tuple(value for value, each in self.choices.items() if each.isChecked()):
            self.ticked.emit(values)
        else:
            action.setChecked(True)


def offer_methods(button: TickButton, ticked: Sequence[str]) -> None:
    titles = {name: variant.title for name, variant in VARIANTS.items()}
    named = ", ".join(titles[name] for name in ticked)
    button.offer(titles, ticked, named if len(named) < 17 else f"{len(ticked)} methods")
    for name, action in button.choices.items():
        action.setToolTip(tooltip(VARIANTS[name].summary))


class StudyControls(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.methods = TickButton("The methods to study", 16)
        self.degrees = TickButton("The degrees k of σ_h to study", 13)
        self.levels = TickButton("The meshes: the case's own at several sizes, or a list of files", 19)
        self.methods.ticked.connect(lambda ticked: self._edit(methods=ticked))
        self.degrees.ticked.connect(lambda ticked: self._edit(degrees=ticked))
        self.levels.ticked.connect(lambda ticked: self._edit(levels=ticked, files=()))
        self.levels.list.addSeparator()
        self.levels.list.addAction("Other levels…", self._ask_levels)
        self.levels.list.addAction("A list of mesh files…", self._ask_files)
        self.more = TickButton("What else to find on each mesh", 5)
        self.more.setText("Also")
        self.switches = {key: self.more.list.addAction(title) for key, title in _SWITCHES.items()}
        for key, action in self.switches.items():
            action.setCheckable(True)
            action.triggered.connect(partial(self._switch, key))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(4)
        for button in (self.methods, self.degrees, self.levels, self.more):
            row.addWidget(button)
        session.status_changed.connect(self._show_plan)
        self._show_plan()

    def _show_plan(self) -> None:
        case, dim = self._session.case, self._session.dim
        plan = ticked_plan(case, dim)
        offer_methods(self.methods, plan.methods)
        for key, action in self.switches.items():
            action.setChecked(getattr(plan, key))
        self.degrees.offer(
            {k: f"k = {k}" for k in range(MAX_DEGREE[dim] + 1)}, plan.degrees, f"k = {_listed(plan.degrees)}"
        )
        usual, name = (_REFINEMENTS, "refined {}×") if case.mesh.file else (_SIDES[dim], "n = {}")
        levels = {level: name.format(level) for level in sorted({*usual, *plan.levels})}
        if plan.files:
            self.levels.offer(levels, (), f"{len(plan.files)} mesh files" if len(plan.files) > 1 else "1 mesh file")
        else:
            self.levels.offer(levels, plan.levels, name.format(_listed(plan.levels)))

    def _edit(self, **changes: Any) -> None:
        case = self._session.case
        self._session.edit(replace(case, study=replace(case.study, **changes)), "Change the study")

    def _switch(self, key: str, checked: bool = False) -> None:
        self._edit(**{key: self.switches[key].isChecked()})

    def _ask_levels(self) -> None:
        case = self._session.case
        what, low, high = ("refinements", 0, _REFINEMENTS[-1]) if case.mesh.file else ("cells a side", 1, MAX_N)
        ticked = _listed(ticked_plan(case, self._session.dim).levels)
        text, accepted = QInputDialog.getText(self, "Levels", f"Numbers of {what}:", text=ticked)
        words = re.split(r"[,;\s]+", text.strip(",; "))
        if accepted and all(re.fullmatch("[0-9]{1,9}", word) and low <= int(word) <= high for word in words):
            self._edit(levels=tuple(sorted(set(map(int, words)))), files=())
        elif accepted:
            show_error(self, f"Levels are whole numbers from {low} to {high:,}, with commas between them.")

    def _ask_files(self) -> None:
        from solver.mesh.readers import SUFFIXES

        filters = [f"Meshes ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})", "All files (*)"]
        if paths := ask_open_paths(self, "The meshes of the study", filters):
            self._edit(files=tuple(map(str, coarse_to_fine(paths))))


def coarse_to_fine(paths: Sequence[Path]) -> list[Path]:
    """By size on disk. Names do not tell: in "h0.05" and "n64" a larger number means opposite things."""
    return sorted(paths, key=lambda path: (path.stat().st_size, path.name))


def _listed(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, numbers))
