"""The errors of u_h and σ_h in L2, and of σ_h in the energy norm."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from solver.mesh import Mesh
from solver.mesh.geometry import halves, place
from solver.problem import Data, require
from solver.results.energy import c_at, energy_density
from solver.results.fields import Fields
from solver.spaces import Rule, simplex_rule
from solver.support import Floats, Ints, Progress, in_parallel, silent

Integrand = Callable[[Floats, Ints], Floats]
"""From points (d, m, q) in cells (m,) to the values (functions, m, q) of some functions."""

_POINTS_AT_ONCE = 30_000
_ERRORS = [0, 1, 4]  # among the squares: of u, of σ, and of σ in the energy norm
# The simplices with the largest errors are checked with a second rule, and halved while the two disagree.
# More are checked while the last of them still disagree.
_CHECKED, _ROUNDS, _AGREEMENT = (128, 1024, 8192), 60, 2e-5
# Doubts above this share of the squared error get a note. One that outlasts all rounds shrinks so slowly that the
# rounds to come would add many times as much.
_TRUSTED, _SLOWEST = 2e-2, 1e-2
_WEIGHTED = (
    "σ has no finite L2 norm at a point source, so its errors are weighted by the distance to the nearest source, "
    "over the diameter of the domain."
)


@dataclass(frozen=True, eq=False)
class Errors:
    """‖u − u_h‖ and ‖σ − σ_h‖ in L2: absolute, relative to the exact field (None if that is zero), and on each cell."""

    u: float
    sigma: float
    relative_u: float | None
    relative_sigma: float | None
    cell_u: Floats = field(repr=False)
    cell_sigma: Floats = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    energy: float | None = None  # ‖σ − σ_h‖_c; None against a finer solution


def exact_errors(data: Data, fields: Fields, exact_means: Floats | None, progress: Progress = silent) -> Errors:
    """`exact_means` (cells,), if given, are taken from the exact u."""

    def squares(coords: Floats, cells: Ints) -> Floats:
        u, *sigma = data.exact_fields(coords, cells)
        if exact_means is not None:
            u = u - exact_means[cells, None]
        u_h, sigma_h = fields(coords, cells)
        with np.errstate(all="ignore"):
            energy = energy_density(c_at(data, coords, cells), np.stack(sigma, axis=1) - sigma_h)
        values = np.concatenate([_squares(u, sigma, u_h, sigma_h), energy[None]])
        _weigh(values, coords, data)
        if not np.isfinite(values.sum()):
            require(np.isfinite(values.sum(axis=0)), coords, "it or its gradient is not finite", "problem.exact")
        return values

    mesh, degree = data.mesh, 2 * fields.degree + 4
    integrals, notes = _refined(mesh, squares, integrate(mesh, squares, degree, progress), degree, progress)
    notes += (_WEIGHTED,) * bool(data.problem.source)
    energy = float(np.sqrt(max(integrals[4].sum(), 0)))
    return replace(_errors(integrals[:4], mesh.simplices.cells, mesh.n_cells), notes=notes, energy=energy)


def errors_against(fields: Fields, finer: Fields, progress: Progress = silent, data: Data | None = None) -> Errors:
    """Errors with a `finer` solution in place of the exact one, integrated on its mesh where the two overlap.

    The problem's `data` say where it has point sources.
    """
    mesh = fields.mesh

    def squares(coords: Floats, cells: Ints) -> Floats:
        flat = coords.reshape(mesh.dim, -1, 1)
        owners = mesh.locate(flat[:, :, 0].T)
        u, sigma = finer(coords, cells)
        values = _squares(u.reshape(-1, 1), list(sigma.transpose(1, 0, 2).reshape(flat.shape)), *fields(flat, owners))
        if data:
            _weigh(values, flat, data)
        return (values[:, :, 0] * (owners >= 0)).reshape(4, *u.shape)

    degree = 2 * max(fields.degree, finer.degree) + 2
    simplices = finer.mesh.simplices
    owners = mesh.locate(simplices.points[simplices.vertices].mean(axis=1))
    errors = _errors(integrate(finer.mesh, squares, degree, progress), owners, mesh.n_cells)
    return replace(errors, notes=(_WEIGHTED,) * bool(data and data.problem.source))


def integrate(mesh: Mesh, integrand: Integrand, degree: int, progress: Progress = silent) -> Floats:
    """Integrals (functions, simplices) over each of `mesh.simplices`."""
    simplices, rule = mesh.simplices, simplex_rule(mesh.dim, degree)
    axes, step = np.ascontiguousarray(simplices.points.T), _POINTS_AT_ONCE // len(rule.weights)

    def batch(start: int) -> Floats:
        rows = slice(start, start + step)
        corners = axes.take(simplices.vertices[rows], axis=1)
        return _means(integrand, rule, corners, simplices.cells[rows]) * simplices.measures[rows]

    return np.hstack(in_parallel(batch, range(0, len(simplices.cells), step), progress, "Measuring errors"))


def _means(integrand: Integrand, rule: Rule, corners: Floats, cells: Ints) -> Floats:
    return integrand(rule.points(corners), cells) @ rule.weights


def _squares(u: Floats, sigma: list[Floats], u_h: Floats, sigma_h: Floats) -> Floats:
    """(u − u_h)², |σ − σ_h|², u² and |σ|²."""
    squares = np.zeros((4, *u_h.shape))
    with np.errstate(all="ignore"):
        np.square(u - u_h, out=squares[0])
        np.square(u, out=squares[2])
        for axis, component in enumerate(sigma):
            squares[1] += np.square(component - sigma_h[:, axis])
            squares[3] += np.square(component)
    return squares


def _weigh(squares: Floats, coords: Floats, data: Data) -> None:
    """Multiply the `squares` of σ by that of the distance from `coords` to the nearest point source, if any."""
    if data.problem.source:
        poles = np.unique(data.point_sources.points, axis=0)
        nearest = reduce(np.minimum, (np.square(coords - pole[:, None, None]).sum(axis=0) for pole in poles))
        for row in {1, 3, len(squares) - 1}:
            squares[row] *= nearest / data.mesh.diameter**2


def _refined(
    mesh: Mesh, squares: Integrand, integrals: Floats, degree: int, progress: Progress
) -> tuple[Floats, tuple[str, ...]]:
    """`integrals` corrected at singularities and layers, where a fixed rule misses much; a note if doubts remain."""
    simplices, totals = mesh.simplices, integrals.sum(axis=1)
    # An error at the level of rounding is noise, which no refinement settles.
    scale = totals[:2] + 1e-20 * np.array([totals[2], totals[3] + totals[2] / mesh.h**2]) + 1e-300
    scale = np.append(scale, totals[4] / totals[1] * scale[1] + 1e-300 if totals[1] > 0 else np.inf)[:, None]
    rule, check = simplex_rule(mesh.dim, degree), simplex_rule(mesh.dim, degree - 2)

    def doubts_of(corners: Floats, roots: Ints, measures: Floats, values: Floats) -> Floats:
        checked = _means(squares, check, corners, simplices.cells[roots]) * measures
        return (np.abs(checked - values)[_ERRORS] / scale).max(axis=0)

    order = np.argsort(-(integrals[_ERRORS] / scale).max(axis=0), kind="stable")
    for count in _CHECKED:
        roots = order[:count]
        corners, measures = simplices.points.T[:, simplices.vertices[roots]], simplices.measures[roots]
        values = integrals[:, roots]
        doubts = doubts_of(corners, roots, measures, values)
        if doubts[count // 2 :].sum() < _AGREEMENT * _CHECKED[0]:
            break
    left, worst = 0.0, corners[:, doubts.argmax()].mean(axis=1)
    for step in range(_ROUNDS):
        doubted = np.argsort(-doubts, kind="stable")[: min(_CHECKED[0], int((doubts > _AGREEMENT).sum()))]
        left += doubts.sum() - doubts[doubted].sum()
        if not len(doubted):
            break
        progress("Measuring errors", step / _ROUNDS)
        np.subtract.at(integrals.T, roots[doubted], values.T[doubted])
        roots, measures = np.tile(roots[doubted], 2), np.tile(measures[doubted] / 2, 2)
        corners = halves(corners[:, doubted])
        values = _means(squares, rule, corners, simplices.cells[roots]) * measures
        np.add.at(integrals.T, roots, values.T)
        doubts = doubts_of(corners, roots, measures, values)
    else:
        left += doubts.sum() / _SLOWEST
    note = (
        f"The quadrature of the errors has not converged: the exact solution is too steep or singular near "
        f"{place(worst)}, and the true errors may be larger. Refine the mesh there before you quote them."
    )
    return integrals, (note,) * bool(left > _TRUSTED)


def _errors(integrals: Floats, owners: Ints, count: int) -> Errors:
    u, sigma, norm_u, norm_sigma = (float(norm) for norm in np.sqrt(np.maximum(integrals.sum(axis=1), 0)))
    cell_u, cell_sigma = (np.sqrt(np.maximum(np.bincount(owners + 1, row, count + 1)[1:], 0)) for row in integrals[:2])
    return Errors(
        u, sigma, u / norm_u if norm_u else None, sigma / norm_sigma if norm_sigma else None, cell_u, cell_sigma
    )
