"""The preconditioner: Jacobi on the trace, and a coarse solve on the functions that are linear on facets."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

import numpy as np
from scipy.sparse import csr_array

from solver.linear.bands import Bands, Matrix, product_seconds
from solver.linear.coarse_space import coarse_space
from solver.linear.jacobi import Jacobi
from solver.mesh import Mesh
from solver.spaces import TraceSpace
from solver.support import Floats, Ints, Progress, available_memory

_COARSEST = 200
# The coarse matrix, and the layers, are factorised if that takes no longer than so many products with the fine one.
_COARSE_PRODUCTS, _LAYER_PRODUCTS = 100, 150
# Their factors are kept in single precision if the diagonal is within this range and contrast.
_ROUGH_SIZE, _ROUGH_CONTRAST = 1e40, 1e7


class Preconditioner:
    """One symmetric V-cycle."""

    def __init__(self, bands: Bands, space: TraceSpace, dirichlet_facets: Ints, progress: Progress) -> None:
        progress("Preparing multigrid", 0.0)
        prolongation = coarse_space(space, bands.diagonal, dirichlet_facets)
        progress("Preparing multigrid", 0.0)
        self._bands, self._defect = bands, np.empty_like(bands.diagonal)
        self._smoother = Jacobi(bands, space, _layers(bands, space.mesh, progress), progress)
        self._prolongations = bands.split(prolongation)
        self._restrictions = [band.T for band in self._prolongations]
        self._add_image, coarse = bands.galerkin(prolongation)
        progress("Preparing multigrid", 0.5)
        self._coarse_solve = _coarse_solver(coarse, bands, space.mesh, progress)

    def __call__(self, residual: Floats, out: Floats) -> float:
        """Set `out` to about A⁻¹ `residual`, and return their inner product."""
        bands, smoother, defect = self._bands, self._smoother, self._defect  # that is A out − residual

        def smooth(band: int, rows: slice) -> None:
            out[rows] = smoothed(band, rows)
            np.negative(residual[rows], out=defect[rows])

        def correct_and_smooth(band: int, rows: slice) -> float:
            out[rows] -= smoothed(band, rows)
            out[rows] += self._prolongations[band] @ correction
            return float(out[rows] @ residual[rows])

        smoothed = smoother(residual)
        bands.each(smooth)
        bands.add_product(out, defect)
        correction = self._coarse_solve(-sum(bands.each(lambda band, rows: self._restrictions[band] @ defect[rows])))
        self._add_image(correction, defect)
        smoothed = smoother(defect)
        return sum(bands.each(correct_and_smooth))


def _layers(bands: Bands, mesh: Mesh, progress: Progress) -> Any:
    """The factorised `Layers` of a large matrix, if they are worth it."""
    if isinstance(matrix := cast(Any, bands.matrix), csr_array):
        return None
    from solver.linear.large import planned_layers

    layers = planned_layers(matrix, mesh)
    return layers if layers and _factorised(layers.plan, bands, _LAYER_PRODUCTS, progress) else None


def _coarse_solver(matrix: Matrix, fine: Bands, mesh: Mesh, progress: Progress) -> Callable[[Any], Floats]:
    """Cholesky if it is quick and the matrix is regular, else algebraic multigrid."""
    if not isinstance(matrix, csr_array) and matrix.shape[0]:
        from solver.linear.large import Cholesky

        plan = Cholesky.planned(matrix, mesh)
        if _factorised(plan, fine, _COARSE_PRODUCTS, lambda stage, done: progress(stage, (1 + done) / 2)):
            return plan
    return Hierarchy(matrix.tocsr())


def _factorised(plan: Any, fine: Bands, products: float, progress: Progress) -> bool:
    """Carry out the `plan` of a `Cholesky`, unless it takes longer than these `products` or much memory, or fails."""
    low, high = fine.diagonal.min(), fine.diagonal.max()
    rough = low > 1 / _ROUGH_SIZE and high < min(_ROUGH_SIZE, _ROUGH_CONTRAST * low)
    if plan.seconds <= products * product_seconds(fine.matrix) and plan.bytes < available_memory() / 4:
        with suppress(ArithmeticError):
            plan.factorise(lambda _, done: progress("Preparing multigrid", done), rough)
            return True
    return False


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
