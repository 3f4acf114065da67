"""Formulas at points where they may jump, as seen from one side: theta is 0 above the x axis, and 2π below it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.formula.cells import Cells
from solver.formula.evaluation import evaluator, leaf_value
from solver.formula.formula import Formula
from solver.formula.nodes import Node, bottom_up
from solver.formula.operations import OPERATIONS
from solver.support import Floats

_ANGLES = ("polar_angle", "atan2")
_STEPS = ("sign", "floor", "ceil")


def may_jump(formulas: Sequence[Formula]) -> bool:
    return any(part.op in (*_ANGLES, *_STEPS, "where", "mod") for part in _parts(formulas))


def limits(
    formulas: Sequence[Formula],
    coords: Floats,
    beside: Floats,
    cells: Cells | None = None,
    interior: tuple[Floats, Cells] | None = None,
) -> list[Floats]:
    """The values at `coords` (d, …) on the branches that hold at the points `beside` (d, …), which are very near.

    Boundary data may single out a side by a test such as y >= 1, which comes out the same at all `interior` points
    (d, n), given with their cells. Such a test is taken at `coords` itself, as are the comparisons of a condition.
    """

    def follows(switch: Node) -> bool:
        return interior is None or len(np.unique(evaluator([Formula(switch)])(*interior)[0])) > 1

    at: dict[Node, Any] = {}
    near: dict[Node, Any] = {}
    with np.errstate(all="ignore"):
        for part in _parts(formulas):
            if not part.args:
                at[part], near[part] = leaf_value(part, coords, cells), leaf_value(part, beside, cells)
                continue
            args, operation = [at[arg] for arg in part.args], OPERATIONS[part.op]
            near[part] = (_angle if part.op == "polar_angle" else operation)(*(near[arg] for arg in part.args))
            if part.op == "where" and follows(part.args[0]):
                args[0] = near[part.args[0]]
            at[part] = near[part] if part.op in _STEPS and follows(part) else operation(*args)
            if part.op in (*_ANGLES, "mod"):
                period = args[1] if part.op == "mod" else 2 * np.pi
                at[part] = at[part] + period * np.round((near[part] - at[part]) / period)
    return [np.broadcast_to(at[formula.meaning], coords.shape[1:]) for formula in formulas]


def _angle(y: Floats, x: Floats) -> Floats:
    """theta with no allowance for rounding: the points beside are off the axis on purpose."""
    return np.mod(np.arctan2(y, x), 2 * np.pi)


def _parts(formulas: Sequence[Formula]) -> list[Node]:
    return bottom_up(formula.meaning for formula in formulas)
