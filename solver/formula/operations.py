"""What each operation of an expression does to arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solver.support import Bools, Floats

TOLERANCE = 1e-9


def _erf(a: Floats) -> Floats:
    from scipy.special import erf

    return erf(a)


def _polar_angle(y: Floats, x: Floats) -> Floats:
    """In [0, 2π). A point that rounding has put just below the positive x axis still has the angle 0."""
    angle = np.arctan2(y, x)
    return np.where(angle < -TOLERANCE, angle + 2 * np.pi, np.maximum(angle, 0.0))


def _nearly_equal(a: Floats, b: Floats, extent: float) -> Bools:
    """`extent`, the largest coordinate, sets the scale of rounding errors where a and b are near 0."""
    return np.abs(a - b) <= TOLERANCE * np.maximum(np.minimum(np.abs(a), np.abs(b)), extent)


OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "neg": np.negative,
    "sin": np.sin, "cos": np.cos, "tan": np.tan, "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan,
    "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh, "asinh": np.arcsinh, "acosh": np.arccosh, "atanh": np.arctanh,
    "exp": np.exp, "log": np.log, "cbrt": np.cbrt, "erf": _erf,
    "abs": np.abs, "sign": np.sign, "floor": np.floor, "ceil": np.ceil, "mod": np.mod,
    "atan2": np.arctan2, "polar_angle": _polar_angle, "min": np.minimum, "max": np.maximum, "where": np.where,
    "<": np.less, "<=": np.less_equal, "==": _nearly_equal,
    "and": np.logical_and, "or": np.logical_or, "not": np.logical_not, "true": lambda: True, "false": lambda: False,
}  # fmt: skip
