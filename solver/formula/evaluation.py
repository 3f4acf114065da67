"""Formulas on arrays of points: one numpy call for each distinct part."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.formula.cells import Cells, cell_values
from solver.formula.formula import Formula
from solver.formula.names import NAMED
from solver.formula.nodes import CONDITIONS, COORDINATES, Node, bottom_up, node, number
from solver.formula.operations import OPERATIONS

_LARGEST_POWER_BY_PRODUCTS = 16
_OPERATIONS: dict[str, Callable[..., Any]] = {**OPERATIONS, "square": np.square, "sqrt": np.sqrt}


class _Step(NamedTuple):
    result: Node
    function: Callable[..., Any]
    finished: list[Node]  # arguments that no later step needs
    overwritten: Node | None  # one of them, whose array can take the result


def evaluator(formulas: Iterable[Formula]) -> "_Evaluator":
    """A function from coordinates (d, …) to one array (…) for each formula; a condition gives booleans.

    For formulas that name cell arrays it takes the `Cells` of the points too.

    Treat the arrays as read-only: equal formulas share one, and a constant is a broadcast view. Points outside a
    formula's domain give nan or inf, with no warning.
    """
    return _Evaluator(list(formulas))


class _Evaluator:
    def __init__(self, formulas: list[Formula]) -> None:
        self._formulas = formulas
        self._roots = _with_cheap_powers([formula.meaning for formula in formulas])
        parts = bottom_up(self._roots)
        self._leaves = [part for part in parts if not part.args]
        self._steps = _plan([part for part in parts if part.args], self._roots)

    def __reduce__(self) -> tuple:
        return _Evaluator, (self._formulas,)

    def __call__(self, coords: ArrayLike, cells: Cells | None = None) -> list[NDArray]:
        points = np.asarray(coords, dtype=float)
        values = {leaf: leaf_value(leaf, points, cells) for leaf in self._leaves}
        with np.errstate(all="ignore"):
            for result, function, finished, overwritten in self._steps:
                args = [values[arg] for arg in result.args]
                if overwritten is not None and np.ndim(values[overwritten]):
                    values[result] = function(*args, out=values[overwritten])
                else:
                    values[result] = function(*args)
                for arg in finished:
                    del values[arg]
        return [
            values[root] if root.args and np.ndim(values[root]) else np.broadcast_to(values[root], points.shape[1:])
            for root in self._roots
        ]


def leaf_value(leaf: Node, points: NDArray, cells: Cells | None) -> Any:
    if leaf.op.startswith(NAMED):
        return cell_values(leaf, cells, points.shape[1:])
    if leaf.op in COORDINATES:
        return points[COORDINATES.index(leaf.op)]
    if leaf.op == "extent":
        return np.max(np.abs(points), initial=0.0, where=np.isfinite(points))
    return leaf.value if leaf.op == "number" else OPERATIONS[leaf.op]()


def _plan(parts: list[Node], roots: list[Node]) -> list[_Step]:
    last_use = {arg: part for part in parts for arg in part.args}
    steps = []
    for part in parts:
        function = _OPERATIONS[part.op]
        finished = [arg for arg in dict.fromkeys(part.args) if arg.args and last_use[arg] is part and arg not in roots]
        in_place = finished and isinstance(function, np.ufunc) and part.op not in CONDITIONS
        steps.append(_Step(part, function, finished, finished[0] if in_place else None))
    return steps


def _with_cheap_powers(roots: list[Node]) -> list[Node]:
    """The same expressions with small whole and half powers as products and roots, which `np.power` is slow at."""
    cheap: dict[Node, Node] = {}
    for part in bottom_up(roots):
        args = [cheap[arg] for arg in part.args]
        exponent = args[1].value if part.op == "^" else None
        if exponent and abs(exponent) <= _LARGEST_POWER_BY_PRODUCTS and (2 * exponent).is_integer():
            cheap[part] = _by_products(args[0], exponent)
        else:
            cheap[part] = node(part.op, *args, value=part.value)
    return [cheap[root] for root in roots]


def _by_products(base: Node, exponent: float) -> Node:
    if exponent < 0:
        return node("/", number(1), _by_products(base, -exponent))
    if exponent <= 1:
        return base if exponent == 1 else node("sqrt", base)
    if exponent % 2 == 0:
        return node("square", _by_products(base, exponent / 2))
    return node("*", _by_products(base, exponent - 1), base)
