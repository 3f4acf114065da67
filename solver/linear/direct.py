"""Sparse LU factorisation."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

import numpy as np
from scipy.sparse import csc_array, csr_array

from solver.support import Floats, InputError, Progress


def direct_cost(matrix: csr_array, dim: int) -> tuple[float, float]:
    """Rough seconds and bytes of a factorisation, from the laws of nested dissection with measured constants."""
    size = matrix.shape[0]
    width = matrix.nnz / size
    nodes = max(2.0, size / width)
    entries = matrix.nnz * (1 + (0.7 * np.log2(nodes) if dim == 2 else 1.6 * nodes ** (1 / 3)))
    return float(3e-8 * entries + 2e-10 * entries**2 / size), float(24 * (dim - 1) * entries)


def solve_directly(matrix: csr_array, rhs: Floats, progress: Progress) -> Floats:
    """The solution, after one step of iterative refinement."""
    inverse = factorised(matrix, progress)
    values = inverse(rhs)
    return values + inverse(rhs - matrix @ values)


def factorised(matrix: csr_array, progress: Progress) -> Callable[[Floats], Floats]:
    """The function that multiplies a vector by the inverse of `matrix`.

    SuperLU cannot be interrupted, so it runs on a thread that a cancelled solve leaves to finish alone.
    """
    from scipy.sparse.linalg import splu

    outcome: Future[Callable[[Floats], Floats]] = Future()

    def run() -> None:
        try:
            columns = csc_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape)
            factors = splu(columns, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
            outcome.set_result(partial(factors.solve, trans="T"))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], timeout=0.05).done:
        progress("Factorising", 0.0)
    try:
        return outcome.result()
    except MemoryError:
        raise InputError("the direct solver ran out of memory. Use a coarser mesh or a lower degree.", "mesh") from None
    except RuntimeError as error:
        cause = f'the trace system cannot be factorised ({error}). Use penalty = "material", or less contrast in c.'
        raise InputError(cause, "problem") from None
