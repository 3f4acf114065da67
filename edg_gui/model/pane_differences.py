"""How the meshes and problems of a board's panes differ, in words."""

from pathlib import Path
from typing import Any

from edg_gui.model.case import Case
from edg_gui.model.keys import value_at
from edg_gui.model.panes import pane_case
from solver.mesh.generators import KINDS, SHAPES
from solver.support import InputError

_NAMED_ELSEWHERE = ("view", "method", "compare", "study", "sweep")
_LONGEST_VALUE = 24


def distinctions(case: Case) -> list[list[str]]:
    """For each key in which the panes differ, a few words for each pane, such as "n = 8".

    The case's own value goes without saying if most panes have it.
    """
    keys = dict.fromkeys(key for pane in case.board.pane for key in pane.changes)
    named = [key for key in keys if key.partition(".")[0] not in _NAMED_ELSEWHERE]
    cases = [pane_case(case, index) for index in range(len(case.board.pane))] if named else []
    found = []
    for key in dict.fromkeys("mesh.kind" if key == "mesh.file" else key for key in named):
        values = [_value(own, key) for own in cases]
        distinct = [value for index, value in enumerate(values) if value not in values[:index]]
        if len(distinct) > 1:
            usual = _value(case, key)
            unsaid = [usual] if values.count(usual) > max(2, len(values) / 2) else []
            found.append(["" if each in unsaid else _words(key, each, distinct.index(each) + 1) for each in values])
    return found


def _value(case: Case, key: str) -> Any:
    if key == "mesh.kind":
        return Path(case.mesh.file).name if case.mesh.file else KINDS[case.mesh.kind].title
    if key == "mesh.n" and case.mesh.file:
        return None
    try:
        value = value_at(case, key)
    except InputError:
        return None
    return list(value) if isinstance(value, tuple) else value


def _words(key: str, value: Any, number: int) -> str:
    """`number` tells apart values that are too long to be named."""
    name = key.rpartition(".")[2]
    if value is None or isinstance(value, dict):
        return "" if key.startswith(("mesh", "adapt")) else f"no {name}"
    if key in ("mesh.kind", "mesh.domain.shape"):
        return SHAPES[value].title if name == "shape" else str(value)
    if key in ("adapt.steps", "mesh.refine"):
        return f"step {value}" if name == "steps" else f"refined {value}×" if value else "not refined"
    if isinstance(value, bool):
        return name if value else f"no {name}"
    if key == "mesh.step":
        return f"edited mesh {number}" if value else "unedited"
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return f"{name} = {text}" if len(text) <= _LONGEST_VALUE else f"{name} no. {number}"
