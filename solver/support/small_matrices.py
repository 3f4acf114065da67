"""Linear algebra on stacks of small matrices."""

import numpy as np

from solver.support.arrays import Floats

_LARGEST_UNROLLED = 12


def transposed(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def inverse_cholesky(matrices: Floats) -> Floats:
    """L⁻¹ for each symmetric positive definite A = L Lᵀ of a stack (count, n, n), so that A⁻¹ = L⁻ᵀ L⁻¹.

    Raises `numpy.linalg.LinAlgError` if one is not positive definite.
    """
    count, size, _ = matrices.shape
    if size > _LARGEST_UNROLLED or count < 4 * size:
        factors = np.linalg.cholesky(matrices)
        scale = np.einsum("cii->ci", factors)[:, :, None]
        return np.tril(np.linalg.inv(factors / scale)) / transposed(scale)
    # LAPACK's overhead on each call is many times the work at this size, so the stack is the inner loop instead.
    entries = np.ascontiguousarray(matrices.transpose(1, 2, 0))
    inverse = np.zeros_like(entries)
    for row in range(size):
        known = inverse[:row, :row]
        factor_row = np.einsum("ijc,jc->ic", known, entries[row, :row])
        pivot = entries[row, row] - np.einsum("ic,ic->c", factor_row, factor_row)
        if not pivot.min() > 0:
            raise np.linalg.LinAlgError("Matrix is not positive definite")
        inverse[row, row] = 1 / np.sqrt(pivot)
        inverse[row, :row] = np.einsum("ic,ijc->jc", factor_row * -inverse[row, row], known)
    return np.ascontiguousarray(inverse.transpose(2, 0, 1))
