"""From a pane's changes to its case, and from an edited case back to the changes."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from edg_gui.model.board import Board, BoardPane
from edg_gui.model.board_file import OF_THE_WHOLE
from edg_gui.model.case import Case
from edg_gui.model.casefile import as_document
from edg_gui.model.keys import value_at, with_keys
from edg_gui.model.view import View
from solver.support import InputError


def pane_case(case: Case, index: int) -> Case:
    """The case of one pane, which has no board. Changes to items of a list that the case lacks are left out."""
    base = replace(case, board=Board())
    return _changed(base, _fitting(base, case.board.pane[index].changes))


def shown_cases(case: Case) -> list[Case | InputError]:
    """What must be solved for each pane, or why its changes do not fit the case.

    A picture has no use for a second method, unless it is of the difference.
    """
    base, shown = replace(case, board=Board()), list[Case | InputError]()
    for pane in case.board.pane:
        try:
            own = _changed(base, pane.changes)
            shown.append(own if pane.plot or own.view.difference else replace(own, compare=None))
        except InputError as error:
            shown.append(InputError(error.cause, error.key))
    return shown


def space_of(case: Case) -> tuple[object, ...]:
    """Equal for cases in which a camera or a line means the same."""
    mesh = case.mesh
    return (mesh.file,) if mesh.file else (mesh.domain, mesh.dim)


def with_pane(case: Case, index: int, pane: BoardPane) -> Case:
    panes = case.board.pane
    return replace(case, board=replace(case.board, pane=(*panes[:index], pane, *panes[index + 1 :])))


def with_pane_case(case: Case, index: int, edited: Case) -> Case:
    """The board on which pane `index` is the `edited` case, and every other pane is as it was.

    A change that only restates the case is left out, unless other panes differ in that key: then it keeps its place.
    """
    whole = {name: getattr(edited, name) for name in OF_THE_WHOLE if name != "board" and hasattr(case, name)}
    case = replace(case, **whole)
    base, pane = replace(case, board=Board()), case.board.pane[index]
    contested = {key for at, other in enumerate(case.board.pane) if at != index for key in other.changes}
    changes, new = _fitting(base, pane.changes), dict[str, Any]()
    # One change can drop what the pane inherited, as another field does a range. The second round restores that.
    for _ in range(2):
        new |= differences(_changed(base, changes), edited)
        changes = {key: value for key, value in changes.items() if key in new or not _within(key, new)} | new
    wanted = _changed(base, changes)
    for key in new.keys() & changes.keys():
        fewer = {other: value for other, value in changes.items() if other != key}
        if (key not in contested or changes[key] is None) and _gives(base, fewer, wanted):
            changes = fewer
    return with_pane(case, index, replace(pane, changes=changes))


def without_keys(case: Case, keys: Mapping[str, Any] | tuple[str, ...]) -> Case:
    """The board on which no pane has its own value for these keys."""
    panes = (
        replace(pane, changes={key: value for key, value in pane.changes.items() if not _within(key, keys)})
        for pane in case.board.pane
    )
    return replace(case, board=replace(case.board, pane=tuple(panes)))


def unaffected(before: Case, after: Case) -> dict[str, list[int]]:
    """For each key that an edit of the whole case changed, the panes that have their own value for it."""
    changed = differences(replace(before, board=Board()), replace(after, board=Board()))
    owners = {key: [i for i, pane in enumerate(after.board.pane) if key in pane.changes] for key in changed}
    return {key: panes for key, panes in owners.items() if panes}


def differences(before: Case, after: Case) -> dict[str, Any]:
    """The changes that turn one case into the other."""
    first, second = as_document(before), as_document(after)
    sections = [name for name in first | second if name not in OF_THE_WHOLE]
    keys = [key for name in sections for key in _differing(first.get(name), second.get(name), name, after)]
    return {key: value for key in keys if (value := _value(after, key)) != _value(before, key)}


def _differing(first: Any, second: Any, key: str, after: Case) -> Iterator[str]:
    if first == second:
        return
    tables = isinstance(first, dict) or isinstance(second, dict)
    if not tables or key == "view.camera" or (key != "parameters" and _value(after, key) is None):
        yield key
        return
    first, second = first or {}, second or {}
    for name in first | second:
        yield from _differing(first.get(name), second.get(name), f"{key}.{name}", after)


def _value(case: Case, key: str) -> Any:
    try:
        value = value_at(case, key)
    except InputError:
        return None
    return list(value) if isinstance(value, tuple) else value


def _within(key: str, others: Mapping[str, Any] | tuple[str, ...]) -> bool:
    return any(key == other or key.startswith((f"{other}.", f"{other}[")) for other in others)


def _fitting(base: Case, changes: Mapping[str, Any]) -> dict[str, Any]:
    """All of the changes, or else as many as can be made."""
    try:
        _changed(base, changes)
        return dict(changes)
    except InputError:
        kept: dict[str, Any] = {}
        for key, value in changes.items():
            with suppress(InputError):
                _changed(base, kept | {key: value})
                kept[key] = value
        return kept


def _gives(base: Case, changes: Mapping[str, Any], wanted: Case) -> bool:
    try:
        return _changed(base, changes) == wanted
    except InputError:
        return False


def _changed(base: Case, changes: Mapping[str, Any]) -> Case:
    """What makes sense only for the case's own field or domain does not pass to a pane that has another."""
    removed = {key: None for key, value in changes.items() if value is None}
    if "mesh.kind" in changes:
        removed["mesh.file"] = None
    case = with_keys(base, removed | dict(changes)) if changes else base
    stale = ["range", "levels"] if case.view.field != base.view.field else []
    stale += ["camera", "line", "inset"] if space_of(case) != space_of(base) else []
    dropped: dict[str, Any] = {name: getattr(View, name) for name in stale if f"view.{name}" not in changes}
    return replace(case, view=replace(case.view, **dropped))
