"""The outcome of a solve."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from solver.linear import LinearReport, condition_number
from solver.mesh import Mesh
from solver.problem import DEPTH, Data, Problem
from solver.results.bound import ErrorBound, error_bound
from solver.results.extremes import Extremes, find_extremes
from solver.results.fields import Fields
from solver.results.fluxes import Balance
from solver.results.norms import Errors
from solver.results.points import PointValue, value_at
from solver.results.skeleton import Skeleton
from solver.scheme import BoundaryTerms, TraceSystem
from solver.spaces import Method, combine
from solver.support import Floats, InputError, Ints, Progress, serial_blas, silent

_POINTS_AT_ONCE = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """u_h, σ_h and λ_h, with what they cost and how far they are from the exact solution.

    Functions of position take `points` (n, d), and give nan outside the mesh. Given `cells` (n,), they evaluate the
    polynomials of those cells, which matters on a face; `points` may then be (n, q, d), with q points in each.
    """

    mesh: Mesh
    problem: Problem
    method: Method
    unknowns: int  # trace values that are not Dirichlet data
    linear: LinearReport
    notes: tuple[str, ...]
    data: Data
    fields: Fields
    skeleton: Skeleton
    system: TraceSystem  # for u less `boundary.level`
    boundary: BoundaryTerms
    balance: Balance
    exact_means: Floats | None  # where only fluxes are given, what is taken from the exact u on each cell
    errors: Errors | None = None
    seconds: dict[str, float] = field(default_factory=dict)  # assemble, solve, recover, errors
    shared_seconds: float = 0.0  # for what all methods need alike: the mesh's geometry, and reading the formulas
    _bounds: list[ErrorBound] = field(default_factory=list, init=False)  # the one, once it is known
    _conditions: list[float] = field(default_factory=list, init=False)  # likewise

    def __repr__(self) -> str:
        return f"<Solution by {self.method.label}, on {self.mesh.n_cells:,} cells with {self.unknowns:,} unknowns>"

    @cached_property
    def matrix(self) -> csr_array:
        """The symmetric positive definite matrix of the trace system.

        Where only fluxes are given, one trace value is held at zero and left out of it.
        """
        matrix = self.system.matrix.tocsr()
        return matrix if matrix.has_sorted_indices else matrix.sorted_indices()

    @cached_property
    def rhs(self) -> Floats:
        constant = self.boundary.level(self.data) * self.skeleton.space.one[: len(self.system.rhs)]
        return self.system.rhs + self.system.matrix @ constant

    @property
    def nonzeros(self) -> int:
        """The pairs of unknowns that share a cell, whether or not their entry happens to be zero."""
        return int(self.system.matrix.nnz)

    @property
    def integral_u(self) -> float:
        return float(self.fields.u_integrals.sum())

    @property
    def penalty(self) -> str:
        """The name of the penalty that was used."""
        return self.method.penalty_rule

    def bound(self, progress: Progress = silent) -> ErrorBound:
        """The upper bound on ‖σ − σ_h‖_c. It takes a few solves' time, and is then kept."""
        if not self._bounds:
            self._bounds[:] = [error_bound(self.data, self.fields, self.method.k, self.notes, progress)]
        return self._bounds[0]

    @property
    def known_bound(self) -> ErrorBound | None:
        """The bound, if it has been computed."""
        return next(iter(self._bounds), None)

    @property
    def error_bound(self) -> float:
        return self.bound().value

    @property
    def relative_error_bound(self) -> float | None:
        return self.bound().relative

    def balanced_flux(self, points: ArrayLike, cells: ArrayLike | None = None) -> Floats:
        """σ*: near σ_h, but with a continuous normal component, and in balance with f on every cell."""
        return self._sample(self.bound().flux, self.mesh.dim, points, cells)

    def u(self, points: ArrayLike, cells: ArrayLike | None = None) -> Floats:
        """A point where materials meet takes the value of the best conductor, unless `cells` says otherwise."""
        if cells is None and self.data.has_interfaces and np.shape(points)[-1:] == (self.mesh.dim,):
            cells = self.mesh.locate(points, lambda among: -self.data.least_c(among))
        return self._polynomial(self.fields.u, points, cells)[..., 0]

    def sigma(self, points: ArrayLike, cells: ArrayLike | None = None) -> Floats:
        return self._polynomial(self.fields.sigma, points, cells)

    def find_condition(self, progress: Progress = silent) -> float | None:
        """The 2-norm condition number of `matrix` scaled to a unit diagonal, or None if that is empty.

        It takes about one solve's time, and is then kept.
        """
        if not self._conditions and len(self.system.rhs):
            dirichlet = self.boundary.facets[self.boundary.dirichlet]
            with serial_blas():
                found = condition_number(
                    self.system.matrix, self.skeleton.space, dirichlet, self.linear.iterations, progress
                )
            self._conditions[:] = [found]
        return next(iter(self._conditions), None)

    @property
    def condition(self) -> float | None:
        return self.find_condition()

    def at(self, points: Iterable[ArrayLike]) -> tuple[PointValue, ...]:
        """u_h and σ_h at a few points. Where cells meet they are means; outside the mesh is an `InputError`."""
        return tuple(value_at(self.fields, self.data, point) for point in points)

    @cached_property
    def extremes(self) -> Extremes:
        return find_extremes(self.fields)

    def exact_u(self, points: ArrayLike, cells: ArrayLike | None = None) -> Floats:
        exact = partial(self._exact, one_sided=cells is not None)
        by_cell = self.exact_means is not None or (self.data.exact and self.data.exact.formula.arrays)
        if cells is None and not by_cell:
            cells = np.zeros(np.shape(points)[:-1][:1] or 1, dtype=np.int64)  # u is one formula: any cell will do
        return self._sample(exact, 1 + self.mesh.dim, points, cells)[..., 0]

    def exact_sigma(self, points: ArrayLike, cells: ArrayLike | None = None) -> Floats:
        return self._sample(self._exact, 1 + self.mesh.dim, points, cells)[..., 1:]

    def _exact(self, coords: Floats, cells: Ints, one_sided: bool = True) -> Floats:
        if self.data.exact is None:
            raise InputError("this problem has no exact solution.", "problem.exact")
        beside = coords + DEPTH * (self.mesh.cell_centroids[cells].T[:, :, None] - coords)
        values = np.stack(self.data.exact_fields(coords, cells, beside if one_sided else None), axis=1)
        if self.exact_means is not None:
            values[:, 0] -= self.exact_means[cells, None]
        return values

    def _polynomial(self, coefficients: Floats, points: ArrayLike, cells: ArrayLike | None) -> Floats:
        def evaluate(coords: Floats, owners: Ints) -> Floats:
            return combine(coefficients.take(owners, axis=0), self.fields.monomials(coords, owners))

        return self._sample(evaluate, coefficients.shape[1], points, cells)

    def _sample(
        self, function: Callable[[Floats, Ints], Floats], width: int, points: ArrayLike, cells: ArrayLike | None
    ) -> Floats:
        """Values (…, width) of a `function` from points (d, m, q) and cells (m,) to (m, width, q)."""
        points, dim = np.asarray(points, dtype=float), self.mesh.dim
        if points.shape[-1:] != (dim,):
            raise InputError(f"points on this mesh have {dim} coordinates; these have the shape {points.shape}.")
        owners = self.mesh.locate(points) if cells is None else np.asarray(cells, dtype=np.int64).ravel()
        if not points.size:
            return np.empty((*points.shape[:-1], width))
        grouped = points.reshape(len(owners), -1, dim)
        values = np.empty((*grouped.shape[:2], width))
        step = max(1, _POINTS_AT_ONCE // grouped.shape[1])
        for start in range(0, len(owners), step):
            rows = slice(start, start + step)
            values[rows] = function(grouped[rows].transpose(2, 0, 1).copy(), owners[rows]).swapaxes(1, 2)
        values[owners < 0] = np.nan
        return values.reshape(*points.shape[:-1], width)
