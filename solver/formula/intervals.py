"""Bounds on a formula over whole boxes, by interval arithmetic. They see a peak that falls between sample points."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

import numpy as np

from solver.formula.cells import Cells, cell_values
from solver.formula.formula import Formula
from solver.formula.names import NAMED
from solver.formula.nodes import COORDINATES, Node, bottom_up
from solver.formula.operations import OPERATIONS, TOLERANCE
from solver.support import Floats

Interval = tuple[Any, Any]
"""The lower and the upper bound; of a condition, whether it surely holds and whether it may."""

ANGLES = ("atan2", "polar_angle")
# These never fall when an argument rises.
_RISING = {
    "+", "min", "max", "and", "or", "true", "false",
    "asin", "atan", "sinh", "tanh", "asinh", "acosh", "atanh", "exp", "log", "cbrt", "erf", "sign", "floor", "ceil",
}  # fmt: skip


def value_bounds(formula: Formula, low: Floats, high: Floats, cells: Cells | None = None) -> tuple[Floats, Floats]:
    """Bounds (m,) on `formula` in the boxes with the corners `low` and `high` (d, m). They may be infinite."""
    parts = bottom_up([formula.meaning])
    bounds = _hull(*(end for side in _sides(parts) for end in _bounds(parts, low, high, side, cells)[parts[-1]]))
    least, greatest = (np.broadcast_to(end, low.shape[1:]) for end in bounds)
    return np.where(np.isnan(least), -np.inf, least), np.where(np.isnan(greatest), np.inf, greatest)


def part_spreads(formulas: Sequence[Formula], low: Floats, high: Floats, cells: Cells | None = None) -> list[Floats]:
    """For each subexpression of `formulas`, a bound on how much it varies in each box. A condition counts as 0 or 1."""
    parts = bottom_up([formula.meaning for formula in formulas])
    found = [_bounds(parts, low, high, side, cells) for side in _sides(parts)]
    with np.errstate(all="ignore"):
        spreads = [reduce(np.maximum, (1.0 * each[part][1] - each[part][0] for each in found)) for part in parts]
    return [np.where(np.isnan(spread), np.inf, spread) for spread in spreads]


def _sides(parts: list[Node]) -> tuple[int, ...]:
    """An angle jumps across its branch cut, so the two sides of that are bounded apart."""
    return (1, -1) if any(part.op in ANGLES for part in parts) else (1,)


def _bounds(parts: list[Node], low: Floats, high: Floats, side: int, cells: Cells | None) -> dict[Node, Interval]:
    found: dict[Node, Interval] = {}
    with np.errstate(all="ignore"):
        for part in parts:
            if part.op in COORDINATES:
                found[part] = low[COORDINATES.index(part.op)], high[COORDINATES.index(part.op)]
            elif part.op.startswith(NAMED):
                found[part] = (cell_values(part, cells, low.shape[1:]),) * 2
            elif part.op == "extent":
                found[part] = (np.abs([low, high]).max(initial=0.0),) * 2
            elif part.op == "number":
                found[part] = (np.float64(part.value),) * 2
            elif part.op in ANGLES:
                found[part] = _angle(part.op, found[part.args[0]], found[part.args[1]], side)
            else:
                found[part] = _applied(part.op, [found[arg] for arg in part.args])
    return found


def _applied(op: str, args: list[Interval]) -> Interval:
    if op in _RISING:
        return OPERATIONS[op](*(arg[0] for arg in args)), OPERATIONS[op](*(arg[1] for arg in args))
    return _RULES[op](*args)


def _hull(*values: Any) -> Interval:
    return reduce(np.minimum, values), reduce(np.maximum, values)


def _unless(condition: Any, bounds: Interval, otherwise: Interval = (-np.inf, np.inf)) -> Interval:
    return np.where(condition, otherwise[0], bounds[0]), np.where(condition, otherwise[1], bounds[1])


def _holds_zero(a: Interval) -> Any:
    return (a[0] <= 0) & (a[1] >= 0)


def _at_corners(function: Callable[[Any, Any], Any], a: Interval, b: Interval) -> Interval:
    return _hull(*(function(first, second) for first in a for second in b))


def _quotient(a: Interval, b: Interval) -> Interval:
    return _unless(_holds_zero(b), _at_corners(np.divide, a, b))


def _size(a: Interval) -> Interval:
    return np.maximum(np.maximum(a[0], -a[1]), 0), np.maximum(-a[0], a[1])


def _power(a: Interval, b: Interval) -> Interval:
    if np.ndim(b[0]) or b[0] != b[1] or b[0] % 1:
        return _at_corners(np.power, (np.maximum(a[0], 0), a[1]), b)
    if b[0] % 2 == 0:
        return _hull(*(end ** b[0] for end in _size(a)))
    return _unless(_holds_zero(a) & (b[0] < 0), _hull(*(end ** b[0] for end in a)))


def _passes(a: Interval, point: float, period: float) -> Any:
    """Whether `a` holds `point` plus a multiple of `period`."""
    return np.floor((a[1] - point) / period) >= np.ceil((a[0] - point) / period)


def _cosine(a: Interval) -> Interval:
    least, greatest = _hull(np.cos(a[0]), np.cos(a[1]))
    return np.where(_passes(a, np.pi, 2 * np.pi), -1, least), np.where(_passes(a, 0, 2 * np.pi), 1, greatest)


def _angle(op: str, y: Interval, x: Interval, side: int) -> Interval:
    """Over the part of the box on the `side` of y = 0, or over all of it if it lies on one side."""
    sign = np.where(y[0] >= 0, 1, np.where(y[1] < 0, -1, side))
    mirrored = _hull(*(np.abs(np.maximum(sign * end, 0)) for end in y))
    turn = 2 * np.pi * (sign < 0) * (op == "polar_angle")
    return _hull(*(turn + sign * angle for angle in _at_corners(np.arctan2, mirrored, x)))


def _equal(a: Interval, b: Interval, extent: Interval) -> Interval:
    nearest, farthest = _size(_RULES["-"](a, b))
    return farthest <= TOLERANCE * extent[0], nearest <= TOLERANCE * np.maximum(_size(a)[1], extent[0])


def _remainder(a: Interval, b: Interval) -> Interval:
    turns = _applied("floor", [_quotient(a, b)])
    return _unless(turns[0] != turns[1], _RULES["-"](a, _RULES["*"](turns, b)), _hull(0, *b))


def _choice(condition: Interval, a: Interval, b: Interval) -> Interval:
    return _unless(condition[0], _unless(condition[1], b, _hull(*a, *b)), a)


_RULES: dict[str, Callable[..., Interval]] = {
    "-": lambda a, b: (a[0] - b[1], a[1] - b[0]),
    "*": lambda a, b: _at_corners(np.multiply, a, b),
    "/": _quotient,
    "^": _power,
    "abs": _size,
    "cosh": lambda a: _hull(*map(np.cosh, _size(a))),
    "cos": _cosine,
    "sin": lambda a: _cosine((a[0] - np.pi / 2, a[1] - np.pi / 2)),
    "tan": lambda a: _unless(_passes(a, np.pi / 2, np.pi), (np.tan(a[0]), np.tan(a[1]))),
    "acos": lambda a: (np.arccos(a[1]), np.arccos(a[0])),
    "mod": _remainder,
    "where": _choice,
    "<": lambda a, b: (a[1] < b[0], ~(a[0] >= b[1])),
    "<=": lambda a, b: (a[1] <= b[0], ~(a[0] > b[1])),
    "==": _equal,
    "not": lambda a: (np.logical_not(a[1]), np.logical_not(a[0])),
}
