"""How kernels are compiled, and called."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import ArrayLike

from solver.support import Floats, Ints, kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compiled once and kept on disk. It runs without the GIL, and may add up in any order."""
    options: dict[str, Any] = {"cache": True, "nogil": True, "error_model": "numpy"}
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(kernel_folder())
    try:
        return cast(Function, numba.njit(fastmath={"contract", "reassoc", "nsz"}, **options)(function))
    finally:
        config.CACHE_DIR = usual


def floats(array: ArrayLike) -> Floats:
    """In the one form that kernels are compiled for: any other layout or type would compile them again."""
    return np.require(array, np.float64, ("C", "W"))


def ints(array: ArrayLike) -> Ints:
    """As `floats`, for indices."""
    return np.require(array, np.int32, ("C", "W"))
