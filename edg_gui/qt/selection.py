"""A document with the pane of its board that edits go to, if there is one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from edg_gui.model import (
    Camera,
    Case,
    View,
    lettered,
    pane_case,
    pane_letter,
    shown_cases,
    unaffected,
    with_camera,
    with_edit,
)
from edg_gui.qt.history import Drag
from edg_gui.qt.jobs import look, question
from solver.support import InputError


class Selection:
    def __init__(self, document: Case, pane: int | None = None) -> None:
        self.document = document
        self.pane = pane if pane is not None and pane < len(document.board.pane) else None
        self.case = document if self.pane is None else pane_case(document, self.pane)

    def of(self, pane: int | None) -> "Selection":
        """Another pane of the same document, whose panes need not be worked out again."""
        other = Selection(self.document, pane)
        other._shown = self._shown
        return other

    @cached_property
    def question(self) -> object:
        """What the solves depend on."""
        if not self._shown:
            return question(self.document)
        asked = [question(own) if isinstance(own, Case) else str(own) for own in self._shown]
        return asked, [pane.plot for pane in self.document.board.pane]

    @cached_property
    def look(self) -> object:
        """What else the scene depends on. A plot may depend on anything but the camera."""
        board = self.document.board
        if not board.pane:
            figure = self.document.figure
            return look(self.document.view), figure.labels and (figure.labels, figure.math)
        views = [self.view_of(index) for index in range(len(board.pane))]
        plots = [
            replace(own, view=replace(own.view, camera=None))
            for pane, own in zip(board.pane, self._shown, strict=True)
            if pane.plot and isinstance(own, Case)
        ]
        words = replace(board, pane=()), [pane.title for pane in board.pane], self.document.figure
        return list(map(look, views)), plots, words

    def view_of(self, pane: int) -> View:
        own = self._shown[pane] if pane < len(self._shown) else None
        return own.view if isinstance(own, Case) else self.document.view

    def edited(self, case: Case) -> Case:
        """The document, once `case` has taken the place of this one's."""
        return with_edit(self.document, self.pane, self.case, case)

    def with_camera(self, panes: Sequence[int], camera: Camera | None) -> Case:
        """The picture, whose `panes` these are, may lag behind the document."""
        document = self.document
        if not document.board.pane:
            return replace(document, view=replace(document.view, camera=camera))
        return with_camera(document, [pane for pane in panes if pane < len(document.board.pane)], camera)

    def step(self, text: str, merge: str | None) -> tuple[str, str | None]:
        """The name and the merge key of an edit: those of two panes are two steps."""
        if self.pane is None:
            return text, merge
        own = merge if merge is None or isinstance(merge, Drag) else f"{merge} {self.pane}"
        return f"{text}, in pane {pane_letter(self.pane)}", own

    def remark(self, document: Case) -> str:
        """Which panes an edit of all has not reached."""
        if self.pane is not None or not document.board.pane:
            return ""
        for key, panes in unaffected(self.document, document).items():
            who = f"Panes {lettered(panes)} keep their" if len(panes) > 1 else f"Pane {lettered(panes)} keeps its"
            return f"{who} own {key}. Select a pane to change that."
        return ""

    @cached_property
    def _shown(self) -> list[Case | InputError]:
        return shown_cases(self.document)
