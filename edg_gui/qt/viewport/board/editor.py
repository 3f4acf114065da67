"""The edits of a board that the menu, the row of controls and the pointer all offer."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from edg_gui.model import (
    BOARDS,
    Case,
    Result,
    as_board,
    pane_case,
    pane_letter,
    with_copy,
    with_pane,
    with_pane_moved,
    with_panes,
    with_rivals,
    without_keys,
    without_pane,
)
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import sentence
from solver.support import InputError


class BoardEditor:
    def __init__(self, session: Session) -> None:
        self.session = session

    @property
    def results(self) -> list[Result]:
        """Those on screen."""
        board = self.session.board
        return board.results if board else [*filter(None, [self.session.result])]

    def use_preset(self, name: str) -> None:
        self._do(lambda case: BOARDS[name].applied_to(case, self.results), "Make a board", None)

    def leave(self) -> None:
        """Show the selected pane alone, or else the case itself."""
        index = self.session.selected
        self._do(
            lambda case: with_panes(case, ()) if index is None else pane_case(case, index), "Leave the board", None
        )

    def add(self) -> None:
        """A copy of the selected pane, or of the last."""
        index = self.session.selected
        index = len(as_board(self.session.document).board.pane) - 1 if index is None else index
        self._do(lambda case: with_copy(as_board(case), index), "Add a pane", index + 1)

    def add_rivals(self) -> None:
        index = self.session.selected
        self._do(lambda case: with_rivals(case, index), "Compare", None if index is None else index + 1)

    def remove(self) -> None:
        if (index := self.session.selected) is not None:
            left = len(self.session.document.board.pane) - 1
            after = min(index, left - 1) if left else None
            self._do(lambda case: without_pane(case, index), f"Remove pane {pane_letter(index)}", after)

    def move(self, index: int, to: int) -> None:
        if to != index and 0 <= to < len(self.session.document.board.pane):
            self._do(lambda case: with_pane_moved(case, index, to), f"Move pane {pane_letter(index)}", to)

    def change_pane(self, index: int, text: str, **changes: Any) -> None:
        case = self.session.document
        if index < len(case.board.pane):
            changed = with_pane(case, index, replace(case.board.pane[index], **changes))
            self.session.edit_document(changed, f"{text}, in pane {pane_letter(index)}")

    def change_board(self, text: str, merge: str | None = None, **changes: Any) -> None:
        case = self.session.document
        self.session.edit_document(replace(case, board=replace(case.board, **changes)), text, merge)

    def name_line(self, kind: str, index: int, text: str) -> None:
        """Give a heading to a row or a column. `kind` is the board's key for those."""
        titles = [*getattr(self.session.document.board, kind)]
        titles += [""] * (index + 1 - len(titles))
        titles[index] = text
        self.change_board("Change a heading", None, **{kind: tuple(titles) if any(titles) else ()})

    def link(self, name: str, on: bool) -> None:
        """Set `shared_range` or `shared_camera`. Panes that are linked again give up the cameras that they had."""
        session, text = self.session, f"{'Link' if on else 'Unlink'} the {name.removeprefix('shared_')}"
        changes: dict[str, Any] = {name: on}
        if session.selected is None:
            case = replace(session.document, view=replace(session.document.view, **changes))
            keys = (f"view.{name}", *(["view.camera"] if on and name == "shared_camera" else []))
            session.edit_document(without_keys(case, keys), text)
            return
        if on and name == "shared_camera":
            others = (session.view_of(i) for i in range(len(session.document.board.pane)) if i != session.selected)
            changes["camera"] = next((view.camera for view in others if view.shared_camera), None)
        session.edit_view(text, **changes)

    def _do(self, edit: Callable[[Case], Case], text: str, selected: int | None) -> None:
        self.session.selecting.emit()
        try:
            case = edit(self.session.document)
        except InputError as error:
            self.session.message.emit(sentence(error.cause))
            return
        self.session.edit_document(case, text)
        self.session.select(selected)
