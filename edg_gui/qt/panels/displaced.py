"""The notice that a rule or a point source has displaced the exact solution."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QFrame, QPushButton

from edg_gui.model import in_dimension, with_rules
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Note, column, flat_button, row
from solver.problem import Problem


class Displaced(QFrame):
    """It stays until it is dismissed or the problem has an exact solution again, and offers the old one back."""

    def __init__(self, session: Session, what: str = "rule") -> None:
        super().__init__()
        self._session, self._what = session, what
        self._before = self._after = session.case.problem
        self.setProperty("role", "notice")
        self.label = Note("")
        self.restore_button = QPushButton("Bring it back")
        self.restore_button.setToolTip(f"Keep the {what}, and take f and g from the exact solution again")
        self.restore_button.clicked.connect(self._restore)
        self.dismiss_button = flat_button("remove", "Dismiss", self.hide)
        column(self.label, row(self.restore_button, None, self.dismiss_button), on=self).setContentsMargins(8, 5, 4, 5)
        self.hide()
        session.started.connect(self.hide)
        session.case_changed.connect(self._follow)

    def edit(self, text: str, merge: str | None, **rules: Any) -> None:
        """Give the problem these rules or sources, and show if its exact solution has to make way."""
        before = self._session.case
        problem = with_rules(before.problem, **rules)
        self._session.edit(replace(before, problem=problem), text, merge)
        if problem.exact != before.problem.exact:
            self._tell(before.problem, problem)

    def _tell(self, before: Problem, after: Problem) -> None:
        self._before, self._after = before, after
        data = f"f = {after.f}, g = {after.g}" + (", c = 1" if after.c != before.c else "")
        self.label.say(f"The paper's exact solution does not fit this {self._what}, so it made way for {data}.")
        self.show()

    def _follow(self) -> None:
        if self._session.case.problem.exact is not None:
            self.hide()

    def _restore(self) -> None:
        """A material that has been typed since then stays."""
        case, before, after = self._session.case, self._before, self._after
        problem = replace(case.problem, exact=before.exact, f=before.f, g=before.g)
        if (problem.c, problem.conductivity) == (after.c, after.conductivity):
            problem = replace(problem, c=before.c)
        self._session.edit(in_dimension(replace(case, problem=problem), self._session.dim), "Give an exact solution")
