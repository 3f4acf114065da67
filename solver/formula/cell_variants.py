"""A formula with cell arrays as several without: one for each set of cells in which it reads the same."""

import numpy as np

from solver.formula import algebra
from solver.formula.cells import Cells
from solver.formula.evaluation import evaluator
from solver.formula.formula import Formula
from solver.formula.nodes import CONDITIONS, COORDINATES, Node, bottom_up, node, number
from solver.support import InputError, Ints

_MAX_VARIANTS = 200


def variants(formula: Formula, cells: Cells, key: str = "") -> list[tuple[Formula, Ints]]:
    """Each variant, and the places in `cells` that have it. `k > 1 and x < 2` has two, whatever values k takes."""
    if not formula.arrays:
        return [(formula, np.arange(len(cells.numbers)))]
    parts = bottom_up([formula.meaning])
    moving: set[Node] = set()
    for part in parts:
        if part.op in COORDINATES or moving.intersection(part.args):
            moving.add(part)
    below = [formula.meaning, *(arg for part in parts if part in moving for arg in part.args)]
    fixed = [Formula(part) for part in dict.fromkeys(below) if part not in moving and Formula(part).arrays]
    values = np.array(evaluator(fixed)(np.zeros((1, len(cells.numbers))), cells), dtype=float).T
    rows, kinds = np.unique(np.nan_to_num(values), axis=0, return_inverse=True)
    if len(rows) > _MAX_VARIANTS:
        cause = f"through its cell array this is {len(rows):,} conditions, and a fit follows at most {_MAX_VARIANTS}."
        raise InputError(cause, key)
    found: list[tuple[Formula, Ints]] = []
    for kind, row in enumerate(rows):
        made = {each.meaning: _constant(each.meaning, value) for each, value in zip(fixed, row, strict=True)}
        for part in parts:
            if part not in made:
                made[part] = _rebuilt(part, [made[arg] for arg in part.args]) if part in moving else part
        found.append((Formula(made[formula.meaning]), np.flatnonzero(kinds.ravel() == kind)))
    return found


def _constant(part: Node, value: float) -> Node:
    return node("true" if value else "false") if part.op in CONDITIONS else number(value)


def _rebuilt(part: Node, args: list[Node]) -> Node:
    return algebra.where(*args) if part.op == "where" else node(part.op, *args)
