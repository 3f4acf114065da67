"""How kernels are compiled, and called."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import ArrayLike

from solver.support import Floats, Ints, kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz"}}


def kernel(function: Function) -> Function:
    """Compiled once and kept on disk. It runs without the GIL, and may add up in any order."""
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(kernel_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = usual


def subroutine(function: Function) -> Function:
    """Compiled into the kernels that call it. Called from Python, it stays Python."""
    return register_jitable(**_OPTIONS)(function)


def routine(function: Function) -> Function:
    """A subroutine that neither makes nor returns an array. It counts no references, which is slow in a short loop."""
    return register_jitable(_nrt=False, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A routine that is copied into each of its callers."""
    return register_jitable(_nrt=False, forceinline=True, **_OPTIONS)(function)


def floats(array: ArrayLike) -> Floats:
    """In the one form that kernels are compiled for: any other layout or type would compile them again."""
    return np.require(array, np.float64, ("C", "W"))


def ints(array: ArrayLike) -> Ints:
    """As `floats`, for indices."""
    return np.require(array, np.int32, ("C", "W"))
