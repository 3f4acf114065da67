"""Any part of a case by the key that a case file gives it, such as `mesh.n` or `problem.boundary[2].flux`."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import fields, is_dataclass, replace
from typing import Any

from edg_gui.model.case import Case
from edg_gui.model.casefile import as_document
from edg_gui.model.schema import CASE, USUAL_PENALTY
from solver.support import InputError, unknown

_PART = re.compile(r"([^.\[\]\s]+)((?:\[[0-9]{1,9}\])*)")

_Path = list[str | int]


def with_key(case: Case, key: str, value: Any) -> Case:
    return with_keys(case, {key: value})


def with_keys(case: Case, changes: Mapping[str, Any]) -> Case:
    """The case with these TOML values, checked as those in a file are. None gives a key its default.

    A table among the values changes only the keys that it names. Lists count from 1.
    """
    document = _whole_document(case)
    unchanged = CASE(deepcopy(document), "")
    for key, value in _flattened(changes):
        _put(document, case, key, _listed(value))
    changed = CASE(document, "")
    names = [each.name for each in fields(case) if getattr(changed, each.name) != getattr(unchanged, each.name)]
    return replace(case, **{name: getattr(changed, name) for name in names})


def value_at(case: Case, key: str) -> Any:
    """What the case has for `key`, which may be its default."""
    path = _path(key)
    try:
        return _followed(_whole_document(case), path, key)
    except InputError:
        if not hasattr(case, str(path[0])):
            raise
        return _followed(case, path, key)


def _whole_document(case: Case) -> dict[str, Any]:
    """In which the second method takes nothing from the first, and an emptied problem is not the paper's."""
    document = {name: table for name, table in as_document(case).items() if table is not None}
    document["problem"].setdefault("boundary", [])
    if case.compare:
        document["compare"] = {"penalty": USUAL_PENALTY, "penalty_factor": 1.0, **document["compare"]}
    return document


def _flattened(changes: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in changes.items():
        if isinstance(value, Mapping) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _listed(value: Any) -> Any:
    return [_listed(item) for item in value] if isinstance(value, tuple | list) else value


def _path(key: str) -> _Path:
    path: _Path = []
    for part in key.strip().split("."):
        if not (match := _PART.fullmatch(part)):
            raise InputError(f"{key!r} is not a key. Keys read like mesh.n or problem.boundary[2].flux.")
        path += [match[1], *(int(number) - 1 for number in re.findall("[0-9]+", match[2]))]
    return path


def _followed(value: Any, path: _Path, key: str) -> Any:
    for part in path:
        if isinstance(part, int):
            if not isinstance(value, tuple | list) or not 0 <= part < len(value):
                raise InputError(f"the case has no item {part + 1} there. Lists count from 1.", key)
        else:
            value = {each.name: getattr(value, each.name) for each in fields(value)} if is_dataclass(value) else value
            if not isinstance(value, Mapping) or part not in value:
                raise InputError(unknown("key", part, value if isinstance(value, Mapping) else ()), key)
        value = value[part]
    return value


def _put(document: dict[str, Any], case: Case, key: str, value: Any) -> None:
    path = _path(key)
    holder: Any = document
    for depth, part in enumerate(path, 1):
        if isinstance(part, int) or not isinstance(holder, dict):
            _followed(holder, [part], key)
        elif part not in holder and depth < len(path):
            if value is None:
                return
            holder[part] = _listed(_followed(case, path[:depth], key)) if isinstance(path[depth], int) else {}
        if depth < len(path):
            holder = holder[part]
    last = path[-1]
    if value == {} and isinstance(last, str):
        holder.setdefault(last, {})
    elif value is not None:
        holder[last] = value
    elif path == ["compare", "penalty"]:
        holder[last] = USUAL_PENALTY
    elif isinstance(last, int) or last in holder:
        del holder[last]
