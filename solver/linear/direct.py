"""The direct solver: Cholesky by compiled kernels on a large system, and SuperLU otherwise."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np
from scipy.sparse import csc_array, csr_array

from solver.linear.bands import Matrix
from solver.mesh import Mesh
from solver.support import Floats, InputError, Progress, in_background, require_memory

Inverse = Callable[[Floats], Floats]
Outcome = TypeVar("Outcome")


class Direct:
    """The plan of a factorisation, with its rough `seconds` and `bytes`."""

    def __init__(self, matrix: Matrix, mesh: Mesh) -> None:
        self._matrix, self._dim, self._cholesky = matrix, mesh.dim, None
        if isinstance(matrix, csr_array):
            self.seconds, self.bytes = superlu_cost(matrix, self._dim)
        else:
            from solver.linear.large import Cholesky

            self._cholesky = Cholesky.planned(matrix, mesh)
            self.seconds, self.bytes = self._cholesky.seconds, self._cholesky.bytes

    def with_inverse(self, work: Callable[[Inverse, Progress], Outcome], progress: Progress) -> Outcome:
        """`work` of the function that multiplies a vector by the inverse of the matrix, which it must not keep."""
        try:
            if self._cholesky:
                require_memory(self.bytes, "the direct solver", "mesh")
                try:
                    self._cholesky.factorise(progress)
                except ArithmeticError:
                    pass  # LU also copes with a matrix that rounding has left indefinite
                else:
                    return work(self._cholesky, progress)
            require_memory(superlu_cost(self._matrix, self._dim)[1], "the direct solver", "mesh")
            return in_background(partial(_with_superlu, self._matrix.tocsr(), work), progress, "Factorising")
        except MemoryError:
            cause = "the direct solver ran out of memory. Use a coarser mesh or a lower degree."
            raise InputError(cause, "mesh") from None


def superlu_cost(matrix: Matrix, dim: int) -> tuple[float, float]:
    """Rough seconds and bytes, from the laws of nested dissection with measured constants."""
    size = matrix.shape[0]
    width = matrix.nnz / size
    nodes = max(2.0, size / width)
    entries = matrix.nnz * (1 + (0.7 * np.log2(nodes) if dim == 2 else 1.6 * nodes ** (1 / 3)))
    return float(3e-8 * entries + 2e-10 * entries**2 / size), float(24 * (dim - 1) * entries)


def _with_superlu(matrix: csr_array, work: Callable[[Inverse, Progress], Outcome], progress: Progress) -> Outcome:
    """SuperLU cannot be interrupted, so a cancelled solve leaves it to finish alone.

    SciPy frees its factors only on the thread that made them, so not even a traceback may carry them off this one.
    """
    from scipy.sparse.linalg import splu

    columns = csc_array((matrix.data, matrix.indices, matrix.indptr), shape=matrix.shape)
    columns = columns if columns.has_sorted_indices else columns.sorted_indices()  # or splu sorts ours in place
    try:
        held = [splu(columns, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})]
    except RuntimeError as error:
        cause = f'the trace system cannot be factorised ({error}). Use penalty = "material", or less contrast in c.'
        raise InputError(cause, "problem") from None

    def refined(rhs: Floats) -> Floats:
        values = held[0].solve(rhs, "T")
        return np.asarray(values + held[0].solve(rhs - matrix @ values, "T"))

    try:
        return work(refined, progress)
    finally:
        held.clear()
