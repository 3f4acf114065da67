"""Edits of a board: which panes it has, their order, and to which of them an edit goes."""

from collections.abc import Sequence
from dataclasses import replace

from edg_gui.model.board import MAX_PANES, Board, BoardPane
from edg_gui.model.case import Case
from edg_gui.model.edits import rival
from edg_gui.model.panes import differences, pane_case, space_of, with_pane_case, without_keys
from edg_gui.model.view import Camera
from solver.support import InputError


def with_panes(case: Case, panes: Sequence[BoardPane]) -> Case:
    if len(panes) > MAX_PANES:
        raise InputError(f"a board has at most {MAX_PANES} panes. Remove one first.", "board.pane")
    return replace(case, board=replace(case.board, pane=tuple(panes)) if panes else Board())


def as_board(case: Case) -> Case:
    """The case with the panes that it shows anyway written out: one, or those of its comparison."""
    if case.board.pane:
        return case
    single = replace(case, compare=None, view=replace(case.view, difference=False))
    shown = [single, *([replace(single, method=case.compare)] if case.compare else [])]
    shown += [case] if case.compare and case.view.difference else []
    return with_panes(single, [BoardPane(changes=differences(single, each)) for each in shown])


def with_copy(case: Case, index: int) -> Case:
    """With a copy of a pane after it."""
    panes = case.board.pane
    return with_panes(case, [*panes[: index + 1], replace(panes[index], title=None), *panes[index + 1 :]])


def without_pane(case: Case, index: int) -> Case:
    return with_panes(case, [pane for at, pane in enumerate(case.board.pane) if at != index])


def with_pane_moved(case: Case, index: int, to: int) -> Case:
    panes = list(case.board.pane)
    panes.insert(to, panes.pop(index))
    return with_panes(case, panes)


def with_rivals(case: Case, index: int | None) -> Case:
    """With the same by the rival method: beside the pane `index`, or else for all panes, in rows below them."""
    panes = case.board.pane

    def twin(at: int) -> BoardPane:
        name = rival(pane_case(case, at).method).name
        return replace(panes[at], title=None, changes={**panes[at].changes, "method.name": name})

    if index is not None:
        return with_panes(case, [*panes[: index + 1], twin(index), *panes[index + 1 :]])
    doubled = with_panes(case, [*panes, *map(twin, range(len(panes)))])
    return replace(doubled, board=replace(doubled.board, columns=case.board.width))


def with_camera(case: Case, panes: Sequence[int], camera: Camera | None) -> Case:
    """The camera of some panes. If those are all the pictures, and on the case's domain, it is the case's."""
    pictures = [index for index, pane in enumerate(case.board.pane) if not pane.plot]
    own = {index: pane_case(case, index) for index in panes}
    at_home = camera is None or all(space_of(each) == space_of(case) for each in own.values())
    if set(pictures) <= set(panes) and at_home:
        return without_keys(replace(case, view=replace(case.view, camera=camera)), ("view.camera",))
    for index, each in own.items():
        case = with_pane_case(case, index, replace(each, view=replace(each.view, camera=camera)))
    return case


def with_edit(whole: Case, pane: int | None, before: Case, after: Case) -> Case:
    """The `whole` once what was shown as `before` has become `after`: the case of one `pane`, or else the whole itself.

    On a board, a picture shows a second method only as the difference.
    """
    if not (whole.board.pane and (pane is not None or after.board.pane)):
        return after
    if (before.compare is None) != (after.compare is None) and after.board == before.board:
        after = replace(after, view=replace(after.view, difference=after.compare is not None))
    if pane is not None:
        return with_pane_case(whole, pane, after)
    return (
        after
        if space_of(before) == space_of(after)
        else without_keys(after, ("view.camera", "view.line", "view.inset"))
    )
