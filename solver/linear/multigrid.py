"""The preconditioner: damped Jacobi on the trace, and algebraic multigrid on the functions that are linear on facets.

Jacobi needs a third more iterations than Gauss-Seidel, but it runs on all cores.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from solver.linear.bands import Bands
from solver.support import Floats, Progress

_COARSEST = 200
_LANCZOS_STEPS = 8
# Jacobi smooths while its weight times the largest eigenvalue of D⁻¹A is below 2; Lanczos finds a little less.
_DAMPING = 1.7
_WEAK = 0.03  # an entry a_ij below so many times √(a_ii a_jj)


class Preconditioner:
    """One symmetric V-cycle. `prolongation` P (traces, vertices) spans the first coarse space.

    With the Jacobi weights W and a cycle C on that space, it is 2 W − W A W + Q C Qᵀ, where Q = P − W A P. The term
    W A W only smooths, so A's weak entries are left out of it.
    """

    def __init__(self, bands: Bands, prolongation: csr_array, progress: Progress) -> None:
        self._bands, self._products = bands, bands.strong_products(_WEAK)
        self._weights = _DAMPING / _largest_eigenvalue(self._multiply, bands.diagonal, progress) / bands.diagonal
        self._smoothed = np.empty_like(self._weights)
        prolongations = bands.split(prolongation)

        def galerkin(band: int, rows: slice) -> tuple[csr_array, csr_array]:
            image = bands.matrices[band] @ prolongation
            coarse = prolongations[band].T.tocsr() @ image
            image.data *= np.repeat(self._weights[rows], np.diff(image.indptr))
            return prolongations[band] - image, coarse

        self._prolongations, (coarse, *others) = zip(*bands.each(galerkin), strict=True)
        self._restrictions = [band.T for band in self._prolongations]
        progress("Preparing multigrid", 0.5)
        self._hierarchy = Hierarchy(sum(others, coarse))

    def __call__(self, residual: Floats, out: Floats) -> float:
        """Set `out` to about A⁻¹ `residual`, and return their inner product."""
        smoothed, weights = self._smoothed, self._weights

        def restrict(band: int, rows: slice) -> Floats:
            np.multiply(weights[rows], residual[rows], out=smoothed[rows])
            return self._restrictions[band] @ residual[rows]

        def smooth_and_correct(band: int, rows: slice) -> float:
            part = np.subtract(residual[rows], self._products[band](smoothed), out=out[rows])
            part *= weights[rows]
            part += smoothed[rows]
            part += self._prolongations[band] @ correction
            return float(part @ residual[rows])

        correction = self._hierarchy(np.sum(self._bands.each(restrict), axis=0))
        return sum(self._bands.each(smooth_and_correct))

    def _multiply(self, vector: Floats) -> Floats:
        return np.concatenate(self._bands.each(lambda band, _: self._products[band](vector)))


class Hierarchy:
    """A V-cycle on pyamg's levels, without the residual norms that its own cycle computes."""

    def __init__(self, matrix: csr_array) -> None:
        import pyamg

        self._levels: list[Any] = []
        if matrix.shape[0] > _COARSEST:
            matrix = csr_array(
                (matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)), matrix.shape
            )
            strength = ("classical", {"theta": 0.25, "norm": "min"})
            *self._levels, last = pyamg.ruge_stuben_solver(matrix, strength=strength, max_coarse=_COARSEST).levels
            matrix = last.A
        self._scale = 1 / np.sqrt(np.maximum(matrix.diagonal(), np.finfo(float).tiny))
        # Coarsening stops early only where no unknown depends strongly on another, and there Jacobi is enough.
        small = 0 < matrix.shape[0] <= 10 * _COARSEST
        self._inverse = None
        if small:
            self._inverse = np.linalg.pinv(self._scale[:, None] * matrix.toarray() * self._scale, 1e-13, hermitian=True)

    def __call__(self, rhs: Floats, depth: int = 0) -> Floats:
        from pyamg.relaxation.relaxation import gauss_seidel

        if depth == len(self._levels):
            return self._scale * (self._scale * rhs if self._inverse is None else self._inverse @ (self._scale * rhs))
        level, values = self._levels[depth], np.zeros_like(rhs)
        gauss_seidel(level.A, values, rhs, sweep="forward")
        values += level.P @ self(level.R @ (rhs - level.A @ values), depth + 1)
        gauss_seidel(level.A, values, rhs, sweep="backward")
        return values


def _largest_eigenvalue(multiply: Callable[[Floats], Floats], diagonal: Floats, progress: Progress) -> float:
    """Of D⁻¹A, by a few steps of Lanczos from a fixed random vector."""
    scale = 1 / np.sqrt(diagonal)
    vector = np.random.default_rng(0).random(len(scale)) - 0.5
    previous = np.zeros_like(scale)
    tridiagonal = np.zeros((_LANCZOS_STEPS + 1, _LANCZOS_STEPS + 1))
    vector /= np.linalg.norm(vector)
    for step in range(_LANCZOS_STEPS):
        progress("Preparing multigrid", step / _LANCZOS_STEPS / 2)
        product = scale * multiply(scale * vector)
        tridiagonal[step, step] = product @ vector
        following = product - tridiagonal[step, step] * vector - tridiagonal[step, step - 1] * previous
        if (norm := np.linalg.norm(following)) < 1e-10:
            break
        tridiagonal[step + 1, step] = norm
        previous, vector = vector, following / norm
    return float(np.linalg.eigvalsh(tridiagonal)[-1])
