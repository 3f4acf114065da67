"""The preconditioner: damped Jacobi on the trace, and a coarse solve on the functions that are linear on facets.

Jacobi needs a third more iterations than Gauss-Seidel, but it runs on all cores.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from solver.linear.bands import Bands, product_seconds
from solver.mesh import Mesh
from solver.support import Floats, Progress, available_memory

_COARSEST = 200
_LANCZOS_STEPS = 8
# Jacobi smooths while its weight times the largest eigenvalue of D⁻¹A is below 2; Lanczos finds a little less.
_DAMPING = 1.7
# The coarse matrix is factorised if that takes no longer than so many products with the fine one.
_COARSE_PRODUCTS = 100


class Preconditioner:
    """One symmetric V-cycle. `prolongation` P (traces, vertices) spans the first coarse space."""

    def __init__(self, bands: Bands, prolongation: csr_array, mesh: Mesh, progress: Progress) -> None:
        self._bands = bands
        self._weights = _DAMPING / _largest_eigenvalue(bands, progress) / bands.diagonal
        self._defect = np.empty_like(self._weights)
        self._prolongations = bands.split(prolongation)
        self._restrictions = [band.T for band in self._prolongations]
        self._add_image, coarse = bands.galerkin(prolongation)
        progress("Preparing multigrid", 0.5)
        self._coarse_solve = _coarse_solver(coarse, mesh, _COARSE_PRODUCTS * product_seconds(bands.matrix), progress)

    def __call__(self, residual: Floats, out: Floats) -> float:
        """Set `out` to about A⁻¹ `residual`, and return their inner product."""
        bands, weights, defect = self._bands, self._weights, self._defect  # that is A out − residual

        def smooth(band: int, rows: slice) -> None:
            np.multiply(weights[rows], residual[rows], out=out[rows])
            np.negative(residual[rows], out=defect[rows])

        def correct_and_smooth(band: int, rows: slice) -> float:
            defect[rows] *= weights[rows]
            out[rows] -= defect[rows]
            out[rows] += self._prolongations[band] @ correction
            return float(out[rows] @ residual[rows])

        bands.each(smooth)
        bands.add_product(out, defect)
        correction = self._coarse_solve(-sum(bands.each(lambda band, rows: self._restrictions[band] @ defect[rows])))
        self._add_image(correction, defect)
        return sum(bands.each(correct_and_smooth))


def _coarse_solver(matrix: Any, mesh: Mesh, seconds: float, progress: Progress) -> Callable[[Any], Floats]:
    """Cholesky if it takes at most these `seconds` and the matrix is regular, else algebraic multigrid."""
    if not isinstance(matrix, csr_array) and matrix.shape[0]:
        from solver.linear.cholesky import Cholesky

        if (cholesky := Cholesky(matrix, mesh)).seconds <= seconds and cholesky.bytes < available_memory() / 4:
            with suppress(ArithmeticError):
                cholesky.factorise(lambda _, done: progress("Preparing multigrid", (1 + done) / 2))
                return cholesky
    return Hierarchy(matrix.tocsr())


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


def _largest_eigenvalue(bands: Bands, progress: Progress) -> float:
    """Of D⁻¹A, by a few steps of Lanczos from a fixed random vector."""
    scale = 1 / np.sqrt(bands.diagonal)
    vector = np.random.default_rng(0).random(len(scale)) - 0.5
    previous = np.zeros_like(scale)
    tridiagonal = np.zeros((_LANCZOS_STEPS + 1, _LANCZOS_STEPS + 1))
    vector /= np.linalg.norm(vector)
    for step in range(_LANCZOS_STEPS):
        progress("Preparing multigrid", step / _LANCZOS_STEPS / 2)
        product = scale * (bands @ (scale * vector))
        tridiagonal[step, step] = product @ vector
        following = product - tridiagonal[step, step] * vector - tridiagonal[step, step - 1] * previous
        if (norm := np.linalg.norm(following)) < 1e-10:
            break
        tridiagonal[step + 1, step] = norm
        previous, vector = vector, following / norm
    return float(np.linalg.eigvalsh(tridiagonal)[-1])
