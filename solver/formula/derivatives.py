"""Partial derivatives. Those of abs, min, max and conditionals are taken piece by piece."""

import math
from collections.abc import Callable

from solver.formula.algebra import (
    ONE,
    TWO,
    ZERO,
    add,
    apply,
    divide,
    multiply,
    negate,
    power,
    subtract,
    sum_of_squares,
    where,
)
from solver.formula.nodes import CONDITIONS, COORDINATES, Node, bottom_up, number

_INVERSE_ROOT = number(-0.5)

# f′(a), from the argument a and the value f = f(a).
_SLOPES: dict[str, Callable[[Node, Node], Node]] = {
    "sin": lambda a, f: apply("cos", a),
    "cos": lambda a, f: negate(apply("sin", a)),
    "tan": lambda a, f: sum_of_squares(ONE, f),
    "asin": lambda a, f: power(subtract(ONE, power(a, TWO)), _INVERSE_ROOT),
    "acos": lambda a, f: negate(power(subtract(ONE, power(a, TWO)), _INVERSE_ROOT)),
    "atan": lambda a, f: divide(ONE, sum_of_squares(ONE, a)),
    "sinh": lambda a, f: apply("cosh", a),
    "cosh": lambda a, f: apply("sinh", a),
    "tanh": lambda a, f: subtract(ONE, power(f, TWO)),
    "asinh": lambda a, f: power(sum_of_squares(ONE, a), _INVERSE_ROOT),
    "acosh": lambda a, f: power(subtract(power(a, TWO), ONE), _INVERSE_ROOT),
    "atanh": lambda a, f: divide(ONE, subtract(ONE, power(a, TWO))),
    "exp": lambda a, f: f,
    "log": lambda a, f: divide(ONE, a),
    "cbrt": lambda a, f: divide(number(1 / 3), power(f, TWO)),
    "erf": lambda a, f: multiply(number(2 / math.sqrt(math.pi)), apply("exp", negate(power(a, TWO)))),
    "abs": lambda a, f: where(apply("<", a, ZERO), number(-1), ONE),
    "sign": lambda a, f: ZERO,
    "floor": lambda a, f: ZERO,
    "ceil": lambda a, f: ZERO,
}


def derivative(expression: Node, axis: int) -> Node:
    """∂/∂x of `expression` for axis 0, and so on."""
    found: dict[Node, Node] = {}
    for part in bottom_up([expression]):
        inner = [found[arg] for arg in part.args]
        if part.op == COORDINATES[axis]:
            found[part] = ONE
        elif part.op in CONDITIONS or all(slope is ZERO for slope in inner):
            found[part] = ZERO
        elif part.op == "where":
            found[part] = where(part.args[0], *inner[1:])
        elif part.op in _SLOPES:
            found[part] = _chain(_SLOPES[part.op](part.args[0], part), inner[0])
        else:
            found[part] = _of_two(part, *inner)
    return found[expression]


def _of_two(f: Node, da: Node, db: Node) -> Node:
    a, b = f.args
    match f.op:
        case "+":
            return add(da, db)
        case "-":
            return subtract(da, db)
        case "*":
            return add(_chain(b, da), _chain(a, db))
        case "/":
            return divide(subtract(da, _chain(f, db)), b)
        case "^":
            by_base = _chain(multiply(b, power(a, subtract(b, ONE))), da)
            return add(by_base, _chain(multiply(f, apply("log", a)), db))
        case "atan2" | "polar_angle":
            return divide(subtract(multiply(b, da), multiply(a, db)), sum_of_squares(b, a))
        case "min":
            return where(apply("<=", a, b), da, db)
        case "max":
            return where(apply("<=", b, a), da, db)
        case "mod":
            return subtract(da, multiply(apply("floor", divide(a, b)), db))
    raise NotImplementedError(f.op)


def _chain(outer: Node, inner: Node) -> Node:
    """outer · inner, but 0 on a piece where `inner` is 0 even if `outer` is infinite there, as in √max(x, 0)."""
    if inner.op == "where" and ZERO in inner.args:
        condition, a, b = inner.args
        return where(condition, multiply(outer, a), multiply(outer, b))
    return multiply(outer, inner)
