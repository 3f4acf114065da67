"""From an expression as it was written to one of few operations, ready to differentiate and evaluate."""

import math
from collections.abc import Callable
from functools import reduce

from solver.formula import algebra
from solver.formula.algebra import ONE, ZERO, apply, divide, where
from solver.formula.names import NAMED, Names
from solver.formula.nodes import CONDITIONS, COORDINATES, Node, bottom_up, node, number
from solver.support import InputError

NOT_A_CONDITION = "a condition is needed here, such as x < 0.5. Join conditions with and, or, not."

# Of `TOLERANCE`: a cell array may have been stored in single precision.
_SINGLE = number(100)


def _equal(a: Node, b: Node) -> Node:
    """Positions are equal within the rounding of the mesh. Other numbers may be tiny, and go by their own size."""
    if any(part.op in COORDINATES for part in bottom_up([a, b])):
        return node("==", a, b, node("extent"))
    return apply("==", a, b, algebra.multiply(_SINGLE, apply("abs", b)))


def _negated(condition: Node) -> Node:
    opposite = {"true": "false", "false": "true"}.get(condition.op)
    return node(opposite) if opposite else node("not", condition)


_REWRITTEN: dict[str, Callable[..., Node]] = {
    "pi": lambda: number(math.pi),
    "e": lambda: number(math.e),
    "theta": lambda: node("polar_angle", node("y"), node("x")),
    "+": algebra.add,
    "-": algebra.subtract,
    "*": algebra.multiply,
    "/": divide,
    "^": algebra.power,
    "pow": algebra.power,
    "neg": algebra.negate,
    "sqrt": algebra.root,
    "where": where,
    "hypot": lambda a, b: algebra.root(algebra.sum_of_squares(a, b)),
    "log10": lambda a: divide(apply("log", a), number(math.log(10))),
    "log2": lambda a: divide(apply("log", a), number(math.log(2))),
    "cot": lambda a: divide(ONE, apply("tan", a)),
    "sec": lambda a: divide(ONE, apply("cos", a)),
    "csc": lambda a: divide(ONE, apply("sin", a)),
    "coth": lambda a: divide(ONE, apply("tanh", a)),
    "sech": lambda a: divide(ONE, apply("cosh", a)),
    "csch": lambda a: divide(ONE, apply("sinh", a)),
    "heaviside": lambda a: algebra.multiply(number(0.5), algebra.add(ONE, apply("sign", a))),
    "min": lambda *args: reduce(lambda a, b: apply("min", a, b), args),
    "max": lambda *args: reduce(lambda a, b: apply("max", a, b), args),
    ">": lambda a, b: apply("<", b, a),
    ">=": lambda a, b: apply("<=", b, a),
    "==": _equal,
    "!=": lambda a, b: _negated(_equal(a, b)),
}
# The first so many arguments of these are conditions; all other arguments are numbers.
_CONDITION_ARGUMENTS = {"and": 2, "or": 2, "not": 1, "where": 1}


def meaning(written: Node, positions: dict[Node, int], dim: int, names: Names, *, condition: bool) -> Node:
    """What `written` stands for in `dim` dimensions, as a `condition` or as a number."""
    meant: dict[Node, Node] = {}
    for part in bottom_up([written]):
        conditions = _CONDITION_ARGUMENTS.get(part.op, 0)
        for arg in part.args[:conditions]:
            _require_condition(arg, positions)
        args = [meant[arg] if i < conditions else _as_number(meant[arg]) for i, arg in enumerate(part.args)]
        if part.op in COORDINATES[dim:]:
            raise InputError(
                f"there is no {part.op} on a {dim}D mesh. Remove it, or choose a 3D mesh.", "", positions[part]
            )
        if part.op == "/" and args[1] is ZERO:
            raise InputError("this divides by zero.", "", positions[part])
        meant[part] = _one_part(part, args, dim, names)
        if condition and part.op in ("<=", ">="):
            # x >= 1 is to select the whole side x = 1, whichever way its face centres were rounded.
            meant[part] = node("or", meant[part], _equal(*args))
        value = meant[part].value
        if value is not None and not math.isfinite(value):
            cause = "this has no real value." if math.isnan(value) else "this is infinite, or too large (over 1e308)."
            raise InputError(cause, "", positions[part])
    if condition:
        _require_condition(written, positions)
    return meant[written] if condition else _as_number(meant[written])


def _one_part(part: Node, args: list[Node], dim: int, names: Names) -> Node:
    if part.op.startswith(NAMED):
        return names.meaning(part.op.removeprefix(NAMED))
    if part.op == "r":
        return algebra.root(algebra.sum_of_squares(*map(node, COORDINATES[:dim])))
    if part.op in _REWRITTEN:
        return _REWRITTEN[part.op](*args)
    return apply(part.op, *args) if args else part


def _as_number(part: Node) -> Node:
    """A condition counts as 1 or 0, as in MATLAB's (x < 0.5).*100."""
    return where(part, ONE, ZERO) if part.op in CONDITIONS else part


def _require_condition(part: Node, positions: dict[Node, int]) -> None:
    if part.op not in CONDITIONS:
        raise InputError(NOT_A_CONDITION, "", positions[part])
