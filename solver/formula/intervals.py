"""Bounds on a formula over whole boxes, by interval arithmetic. They see a peak that falls between sample points."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from solver.formula.formula import Formula
from solver.formula.nodes import COORDINATES, Node, bottom_up
from solver.formula.operations import OPERATIONS
from solver.support import Floats

Interval = tuple[Any, Any]
"""The lower and the upper bound; of a condition, whether it surely holds and whether it may."""

# These never fall when an argument rises.
_RISING = {
    "+", "min", "max", "and", "or", "true", "false",
    "asin", "atan", "sinh", "tanh", "asinh", "acosh", "atanh", "exp", "log", "cbrt", "erf", "sign", "floor", "ceil",
}  # fmt: skip


def value_bounds(formula: Formula, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Bounds (m,) on `formula` in the boxes with the corners `low` and `high` (d, m). They may be infinite."""
    found: dict[Node, Interval] = {}
    with np.errstate(all="ignore"):
        for part in bottom_up([formula.meaning]):
            if part.op in COORDINATES:
                found[part] = low[COORDINATES.index(part.op)], high[COORDINATES.index(part.op)]
            elif part.op in ("number", "extent"):
                found[part] = (np.float64(part.value or 0),) * 2
            else:
                found[part] = _applied(part.op, [found[arg] for arg in part.args])
    least, greatest = (np.broadcast_to(end, low.shape[1:]) for end in found[formula.meaning])
    return np.where(np.isnan(least), -np.inf, least), np.where(np.isnan(greatest), np.inf, greatest)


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


def _angle(op: str, start: float) -> Callable[[Interval, Interval], Interval]:
    """An angle from `start`, which is 0 or −π, where it jumps."""

    def bounds(y: Interval, x: Interval) -> Interval:
        jumps = _holds_zero(y) & (x[0] <= 0 if start else x[1] >= 0)
        return _unless(jumps, _at_corners(OPERATIONS[op], y, x), (start, start + 2 * np.pi))

    return bounds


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
    "atan2": _angle("atan2", -np.pi),
    "polar_angle": _angle("polar_angle", 0.0),
    "mod": _remainder,
    "where": _choice,
    "<": lambda a, b: (a[1] < b[0], a[0] < b[1]),
    "<=": lambda a, b: (a[1] <= b[0], a[0] <= b[1]),
    "==": lambda a, b, extent: (np.False_, np.False_),  # it holds on no volume
    "not": lambda a: (np.logical_not(a[1]), np.logical_not(a[0])),
}
