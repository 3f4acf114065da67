"""The smooth surfaces on which a condition may turn from true to false.

Each comparison is solved inwards as far as it goes, and kinks and jumps are taken apart into their branches. So
|y − 1| < 0.1, (y − 1)² < 0.01 and mod(y, 2) < 0.1 all come out as planes. The list may hold surfaces, or stretches of
them, where nothing turns.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from solver.formula import algebra
from solver.formula.algebra import ZERO, multiply, subtract
from solver.formula.derivatives import derivative
from solver.formula.formula import Formula
from solver.formula.intervals import ANGLES, value_bounds
from solver.formula.nodes import Node, bottom_up, number
from solver.support import Floats, InputError

MAX_BORDERS = 5_000

_BRANCHED = ("abs", "min", "max", "where", "sign", "floor", "ceil", "mod")
_INVERSES: dict[str, Callable[[float], float]] = {
    "exp": np.log, "log": np.exp, "cbrt": lambda value: value**3, "asin": np.sin, "acos": np.cos, "atan": np.tan,
    "sinh": np.arcsinh, "tanh": np.arctanh, "asinh": np.sinh, "acosh": np.cosh, "atanh": np.tanh,
}  # fmt: skip

Equation = tuple[Node, float]


class Border(NamedTuple):
    """Where the smooth `function` has the `value`."""

    function: Formula
    value: float


def borders(conditions: Iterable[Formula], bounds: Floats) -> list[Border]:
    """Those of all `conditions` within the box `bounds` (2, d)."""
    pending = [equation for condition in conditions for equation in _comparisons(condition.meaning)][::-1]
    seen, found = set(), []
    while pending:
        part, value = equation = pending.pop()
        if equation in seen or part.value is not None:
            continue
        seen.add(equation)
        low, high = _range(part, bounds)
        if not (low <= value <= high and math.isfinite(value)):
            continue
        with np.errstate(all="ignore"):
            simpler = _solved(part, np.float64(value), bounds) or _by_branches(part, value, bounds)
        if simpler:
            pending += [(inner, float(at)) for inner, at in reversed(simpler)]
        else:
            found.append(Border(Formula(part), value))
            pending += [(angle.args[0], 0.0) for angle in bottom_up([part]) if angle.op in ANGLES]
        if len(found) > MAX_BORDERS or len(seen) > 10 * MAX_BORDERS:
            raise _too_many()
    return found


def _comparisons(condition: Node) -> Iterator[Equation]:
    pending = [condition]
    while pending:
        part = pending.pop()
        if part.op in ("and", "or", "not"):
            pending += reversed(part.args)
        elif part.args:
            yield subtract(*part.args[:2]), 0.0


def _solved(part: Node, value: float, bounds: Floats) -> list[Equation]:
    """Equations for the arguments of `part`, one of which holds where `part` passes `value`; or none."""
    if not part.args:
        return []
    a, b = part.args[0], part.args[-1]
    match part.op, a.value, b.value:
        case ("+", float(known), None) | ("+", None, float(known)):
            return [(a if a.value is None else b, value - known)]
        case ("*", float(known), None) | ("*", None, float(known)):
            return [(a if a.value is None else b, value / known)]
        case "-", float(known), None:
            return [(b, known - value)]
        case "-", None, float(known):
            return [(a, value + known)]
        case "/", None, float(known):
            return [(a, value * known)]
        case "/", _, None:
            return [(subtract(a, multiply(number(value), b)), 0.0), (b, 0.0)]
        case "*", None, None if value == 0:
            return [(a, 0.0), (b, 0.0)]
        case "-", None, None if value == 0:
            return _equal_powers(a, b)
        case "^", None, float(known):
            root = abs(value) ** (1 / known)
            return [(a, root), (a, -root), *[(a, 0.0)] * (known < 0)]
        case "abs", _, _:
            return [(a, value), (a, -value)]
        case (("min" | "max"), _, _):
            return [(a, value), (b, value)]
        case "mod", None, float(known):
            return _periodic(a, (value, 0.0), abs(known), bounds)
        case "sin", _, _:
            return _periodic(a, (np.arcsin(value), np.pi - np.arcsin(value)), 2 * np.pi, bounds)
        case "cos", _, _:
            return _periodic(a, (np.arccos(value), -np.arccos(value)), 2 * np.pi, bounds)
        case "tan", _, _:
            return _periodic(a, (np.arctan(value), np.pi / 2), np.pi, bounds)
        case op, _, _ if op in ANGLES:
            cos, sin = (number(share * (abs(share) > 1e-15)) for share in (np.cos(value), np.sin(value)))
            return [(subtract(multiply(cos, a), multiply(sin, b)), 0.0), (a, 0.0)]
        case op, _, _ if op in _INVERSES:
            return [(a, _INVERSES[op](value))]
    return []


def _equal_powers(a: Node, b: Node) -> list[Equation]:
    """p u² = q v² is two surfaces that cross, and u = q √v is smooth once it is squared."""
    (p, a), (q, b) = algebra.split_factor(a), algebra.split_factor(b)
    first, second = (side.args[1].value if side.op == "^" else None for side in (a, b))
    if first == second == 2 and p * q > 0:
        return [(subtract(a.args[0], multiply(number(sign * math.sqrt(q / p)), b.args[0])), 0.0) for sign in (1, -1)]
    if 0.5 in (first, second):
        a, b = (side.args[0] if power == 0.5 else multiply(side, side) for side, power in ((a, first), (b, second)))
        return [(subtract(multiply(number(p * p), a), multiply(number(q * q), b)), 0.0)]
    return []


def _by_branches(part: Node, value: float, bounds: Floats) -> list[Equation]:
    """The jumps of the outermost part that is not smooth, and the equation on each of its branches."""
    rough = [inner for inner in bottom_up([part]) if inner.op in _BRANCHED]
    if not rough:
        return []
    if all(derivative(part, axis) is ZERO for axis in range(bounds.shape[1])):
        return [(ZERO, 0.0), *(jump for inner in rough for jump in _branches(inner, bounds)[1])]
    branches, jumps = _branches(rough[-1], bounds)
    return [*((_substituted(part, rough[-1], branch), value) for branch in branches), *jumps]


def _branches(part: Node, bounds: Floats) -> tuple[list[Node], list[Equation]]:
    """What `part` equals piece by piece, and where it jumps."""
    a, b = part.args[0], part.args[-1]
    match part.op:
        case "abs":
            return [a, algebra.negate(a)], []
        case "min" | "max":
            return [a, b], []
        case "where":
            return list(part.args[1:]), list(_comparisons(a))
        case "sign":
            return [number(-1), number(1)], [(a, 0.0)]
    counted = algebra.divide(a, b) if part.op == "mod" else a
    jumps = _periodic(counted, (0.0,), 1.0, bounds)
    wholes = [number(whole) for _, whole in jumps]
    return [subtract(a, multiply(whole, b)) for whole in wholes] if part.op == "mod" else wholes, jumps


def _periodic(part: Node, values: tuple[float, ...], period: float, bounds: Floats) -> list[Equation]:
    low, high = _range(part, bounds)
    if not high - low < period * MAX_BORDERS:
        raise _too_many()
    turns = [
        (value, range(math.floor((low - value) / period), math.ceil((high - value) / period) + 1)) for value in values
    ]
    return [(part, value + turn * period) for value, counts in turns for turn in counts]


def _substituted(expression: Node, old: Node, new: Node) -> Node:
    made = {old: new}
    for part in bottom_up([expression]):
        if part not in made:
            args = [made[arg] for arg in part.args]
            same = all(arg is was for arg, was in zip(args, part.args, strict=True))
            made[part] = part if same else algebra.where(*args) if part.op == "where" else algebra.apply(part.op, *args)
    return made[expression]


def _range(part: Node, bounds: Floats) -> tuple[float, float]:
    low, high = value_bounds(Formula(part), bounds[0], bounds[1])
    return float(low), float(high)


def _too_many() -> InputError:
    cause = f"the rules' conditions have more than {MAX_BORDERS:,} borders to follow. Simplify them, or do not fit."
    return InputError(cause, "mesh.fit")
