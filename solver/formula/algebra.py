"""Building expressions, with constants folded and zeros and ones dropped."""

import math

import numpy as np

from solver.formula.nodes import Node, node, number
from solver.formula.operations import OPERATIONS

ZERO, ONE, TWO = number(0), number(1), number(2)


def apply(op: str, *args: Node) -> Node:
    """`op` of `args`, worked out at once if they are all numbers."""
    values = [arg.value for arg in args]
    if None in values:
        return node(op, *args)
    with np.errstate(all="ignore"):
        result = OPERATIONS[op](*values)
    if isinstance(result, bool | np.bool_):
        return node("true" if result else "false")
    return number(result)


def add(a: Node, b: Node) -> Node:
    if a is ZERO or b is ZERO:
        return b if a is ZERO else a
    return multiply(TWO, a) if a is b else apply("+", a, b)


def subtract(a: Node, b: Node) -> Node:
    if a is ZERO or b is ZERO:
        return negate(b) if a is ZERO else a
    return apply("-", a, b)


def negate(a: Node) -> Node:
    return multiply(number(-1), a)


def multiply(a: Node, b: Node) -> Node:
    """A constant factor is kept in front, where it can merge with the next one."""
    if a is ZERO or b is ZERO:
        return ZERO
    if a is b:
        return power(a, TWO)
    (first, a), (second, b) = split_factor(a), split_factor(b)
    rest = b if a is ONE else a if b is ONE else node("*", a, b)
    factor = number(first * second)
    return rest if factor is ONE else factor if rest is ONE else node("*", factor, rest)


def split_factor(a: Node) -> tuple[float, Node]:
    if a.value is not None:
        return a.value, ONE
    if a.op == "*" and a.args[0].value is not None:
        return a.args[0].value, a.args[1]
    return 1.0, a


def divide(a: Node, b: Node) -> Node:
    return a if b is ONE or (a is ZERO and b is not ZERO) else apply("/", a, b)


def power(a: Node, b: Node) -> Node:
    if b is ZERO or b is ONE:
        return ONE if b is ZERO else a
    if a.value == math.e:
        return apply("exp", b)
    if a.op == "^" and a.args[1].value == 0.5 and _is_sum_of_squares(a.args[0]):
        # r² is x² + y², whose derivatives exist at the origin though those of r do not.
        return power(a.args[0], multiply(a.args[1], b))
    return apply("^", a, b)


def _is_sum_of_squares(a: Node) -> bool:
    while a.op == "+" and _is_square(a.args[1]):
        a = a.args[0]
    return _is_square(a)


def _is_square(a: Node) -> bool:
    return a.op == "^" and a.args[1] is TWO


def root(a: Node) -> Node:
    return power(a, number(0.5))


def sum_of_squares(*terms: Node) -> Node:
    total = ZERO
    for term in terms:
        total = add(total, power(term, TWO))
    return total


def where(condition: Node, a: Node, b: Node) -> Node:
    if a is b or condition.op in ("true", "false"):
        return b if condition.op == "false" else a
    return node("where", condition, a, b)
