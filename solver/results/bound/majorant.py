"""The bound of Prager and Synge on ‖σ − σ_h‖_c, from a continuous potential s + w and a balanced flux σ*:

Σ_S (‖σ* − σ_h‖_c + C h ‖f + div σ*‖ + what σ*·n misses of q − β s)² + ‖c⁻¹∇(s + w) − σ_h‖_c²
    + ∫ (q − β s − σ*·n)²/β + β w² over the Robin sides.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from solver.problem import Data
from solver.results.bound.border import borders
from solver.results.bound.descent import batches
from solver.results.bound.doubts import Admissible, doubts
from solver.results.bound.flux import BalancedFlux, balanced_flux
from solver.results.bound.modes import mode_derivatives, modes
from solver.results.bound.natural import natural_fluxes
from solver.results.bound.oversights import Oversight, Setting, gathered, oversights
from solver.results.bound.potential import potential
from solver.results.bound.samples import data_rule, sample
from solver.results.bound.tessellation import Tessellation, tessellate
from solver.results.energy import c_at, conducted, energy_density
from solver.results.fields import Fields
from solver.spaces import Rule, dimension, simplex_rule
from solver.support import Floats, Ints, Progress, in_parallel, require_memory, serial_blas

_ROUNDING = 50 * np.finfo(float).eps


@dataclass(frozen=True, eq=False)
class ErrorBound:
    """An upper bound on ‖σ − σ_h‖_c. If there are `doubts`, they say why it is only an estimate."""

    value: float
    relative: float | None  # over ‖σ_h‖_c; None if that is zero but for rounding
    doubts: tuple[str, ...]
    rounding: float  # the part of the value that allows for rounding
    seconds: float
    cells: Floats = field(repr=False)  # the indicators, whose squares add up to that of the value
    flux: BalancedFlux = field(repr=False)

    @property
    def guaranteed(self) -> bool:
        return not self.doubts


def error_bound(data: Data, fields: Fields, k: int, notes: Sequence[str], progress: Progress) -> ErrorBound:
    """The bound for the σ_h of degree `k` in `fields`. `notes` are those of its solve.

    It asks nothing of how σ_h came about, so it covers the penalty's and the linear solver's errors too.
    """
    start, mesh = time.perf_counter(), data.mesh
    simplices = int(np.where(mesh.cell_facets.sizes > mesh.dim + 1, mesh.cell_facets.sizes, 1).sum())
    require_memory(simplices * (600 + 60 * mesh.dim * dimension(mesh.dim, k + 2)), "the error bound", "mesh")
    with serial_blas():
        pair = _admissible(data, fields, k + 2, progress)
        to_flux, to_gradient, norms = _distances(data, pair, progress)
    tessellation, samples, natural = pair.tessellation, pair.samples, pair.asked.border
    to_flux += samples.f_rest + natural.gathered(pair.asked.rests)
    to_gradient += pair.w.doubts
    sizes = np.abs(pair.s[:, 0]) * np.sqrt(np.einsum("maa->m", samples.conductivity) * tessellation.measures)
    rounding = _ROUNDING * (k + 2) * (norms + sizes / mesh.cell_diameters[tessellation.cells])
    squares = to_flux**2 + (to_gradient + rounding) ** 2 + natural.gathered(pair.balanced.robin + pair.asked.squares)

    cells = np.sqrt(np.bincount(tessellation.cells, _with_oversights(squares, pair.oversights)))
    value, norm, allowance = (float(np.linalg.norm(parts)) for parts in (cells, norms, rounding))
    reasons, seconds = doubts(data, pair, value, notes), time.perf_counter() - start
    flux = replace(pair.balanced.flux, tessellation=replace(tessellation))  # without the tables that it has cached
    return ErrorBound(value, value / norm if norm > allowance else None, reasons, allowance, seconds, cells, flux)


def _admissible(data: Data, fields: Fields, degree: int, progress: Progress) -> Admissible:
    tessellation = tessellate(data.mesh, progress)
    samples = sample(data, fields, tessellation, degree - 1, progress)
    _add_point_sources(data, tessellation, samples.f, degree - 1)
    dirichlet, natural = borders(data, tessellation)
    s, w = potential(tessellation, samples, fields, dirichlet, natural, degree, progress)
    asked = natural_fluxes(natural, samples, s, w, degree)
    balanced = balanced_flux(tessellation, samples, asked, degree, progress)
    overlooked = oversights(Setting(data, tessellation, samples, s[:, 0], degree), (dirichlet, natural), progress)
    return Admissible(tessellation, samples, s, w, asked, balanced, overlooked)


def _add_point_sources(data: Data, tessellation: Tessellation, f: Floats, degree: int) -> None:
    """Add their projections to `f`, so that σ* carries them off."""
    sources = data.point_sources
    if len(sources.cells):
        found, local = tessellation.locate(sources.points.T[:, :, None], sources.cells)
        simplices, xi = found[:, 0], local[:, 0]
        phi = modes(np.column_stack([1 - xi.sum(axis=1), xi]), degree)
        np.add.at(f, simplices, (sources.strengths / tessellation.measures[simplices])[:, None] * phi)


def _with_oversights(squares: Floats, overlooked: list[Oversight]) -> Floats:
    """Squares whose root has grown by all that was overlooked, each where that was."""
    sizes = gathered(overlooked, len(squares))
    return squares + sizes * (2 * np.sqrt(squares.sum()) + sizes.sum())


def _distances(data: Data, pair: Admissible, progress: Progress) -> Floats:
    """‖σ* − σ_h‖_c, ‖c⁻¹∇(s + w) − σ_h‖_c and ‖σ_h‖_c on each simplex."""
    tessellation, flux, w, dim = pair.tessellation, pair.balanced.flux, pair.w, data.mesh.dim

    def measured(simplices: Ints, s: Floats, degree: int, rule: Rule) -> Floats:
        phi, slopes = modes(rule.nodes, degree).T, mode_derivatives(dim, degree)

        def at_nodes(polynomials: Floats) -> Floats:
            return np.tensordot(polynomials, phi[: polynomials.shape[2]], 1)

        def batch(rows: slice) -> Floats:
            own = simplices[rows]
            c = c_at(data, tessellation.coordinates(rule.nodes, own), tessellation.cells[own])
            sigma = at_nodes(pair.samples.sigma[own])
            gradient = at_nodes(tessellation.inverse_jacobians[own].swapaxes(1, 2) @ np.tensordot(s[rows], slopes, 1))
            vectors = at_nodes(flux.coefficients[own]) - sigma, conducted(c, gradient) - sigma, sigma
            return np.array([energy_density(c, vector) @ rule.weights for vector in vectors])

        return np.hstack(in_parallel(batch, batches(len(simplices), 4 * len(rule.weights)), progress, "Bounding"))

    means = measured(np.arange(len(tessellation)), pair.s, flux.degree, data_rule(dim, flux.degree - 1))
    if len(w.simplices):
        total = w.w.copy()
        total[:, : pair.s.shape[1]] += pair.s[w.simplices]
        means[:, w.simplices] = measured(w.simplices, total, w.degree, simplex_rule(dim, 2 * w.degree - 1))
    return np.sqrt(np.abs(means) * tessellation.measures)
