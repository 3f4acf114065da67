"""The balanced flux σ*: near σ_h, with a continuous normal component, and with −div σ* the projection of f."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.mesh.geometry import sums_by
from solver.results.bound.descent import Squares, batches, minimise
from solver.results.bound.elements import FluxElement, flux_element, held, numbering
from solver.results.bound.modes import modes
from solver.results.bound.natural import NaturalFluxes
from solver.results.bound.network import balancing_flows
from solver.results.bound.samples import Samples
from solver.results.bound.tessellation import Tessellation
from solver.support import Floats, Ints, Progress

_STAGE = "Balancing the flux"


@dataclass(frozen=True, eq=False)
class BalancedFlux:
    tessellation: Tessellation
    degree: int
    coefficients: Floats  # (simplices, d, modes)

    def __call__(self, coords: Floats, cells: Ints) -> Floats:
        """σ* (m, d, q) of `cells` (m,) at `coords` (d, m, q)."""
        simplices, xi = self.tessellation.locate(coords, np.maximum(cells, 0))
        phi = modes(np.concatenate([1 - xi.sum(axis=2, keepdims=True), xi], axis=2), self.degree)
        return np.einsum("mqai,mqi->maq", self.coefficients[simplices], phi)

    def on_simplices(self, nodes: Floats) -> tuple[Floats, Floats]:
        """The points and σ* (simplices, q, d) at barycentric `nodes` of the simplices, all turned to be positive."""
        points, values = [], []
        for own in (nodes, nodes[:, [1, 0, *range(2, nodes.shape[1])]]):
            points.append(own @ self.tessellation.corners)
            values.append(modes(own, self.degree) @ self.coefficients.swapaxes(1, 2))
        positive = self.tessellation.signed_measures[:, None, None] > 0
        return np.where(positive, *points), np.where(positive, *values)


class Balanced(NamedTuple):
    flux: BalancedFlux
    robin: Floats  # on each natural side, ∫ r²/β
    excess: Floats  # on each simplex, what was taken from ∫ f because only fluxes are given


def balanced_flux(
    tessellation: Tessellation, samples: Samples, natural: NaturalFluxes, degree: int, progress: Progress
) -> Balanced:
    """σ* is first made admissible, and then brought nearer to σ_h by fields without divergence."""
    dim, count, border = tessellation.dim, len(tessellation), natural.border
    element, n_low = flux_element(dim, degree), samples.sigma.shape[2]
    change, misses, excess = _admissible_change(tessellation, samples, natural, element, progress)

    dofs = numbering(tessellation, element.counts)
    piola = tessellation.jacobians / tessellation.signed_measures[:, None, None]
    metric = tessellation.measures[:, None, None] * piola.swapaxes(1, 2) @ samples.c @ piola
    inside, free = Squares(dofs, element.solenoidal, metric, change), np.isfinite(natural.costs)
    fixed = np.zeros(dofs.max() + 1, dtype=bool)
    fixed[dofs[border.simplices[~free]][held(dim, element.counts)[border.sides[~free]]]] = True
    through = (element.solenoidal.reshape(dofs.shape[1], -1) @ element.moments).reshape(dofs.shape[1], dim + 1, 1, -1)
    robin = [np.flatnonzero(free & (border.sides == side)) for side in range(dim + 1)]
    on_robin = [
        Squares(dofs[border.simplices[rows]], through[:, side], natural.costs[rows, None, None], misses[rows, None])
        for side, rows in enumerate(robin)
    ]
    values = minimise([inside, *on_robin], fixed, 3 if dim == 2 else 0, progress, _STAGE)

    for batch in batches(count, change[0].size):
        change[batch] = piola[batch] @ (change[batch] + inside.field(values, batch))
    change[:, :, :n_low] += samples.sigma
    costs = np.zeros(len(border))
    for rows, term in zip(robin, on_robin, strict=True):
        costs[rows] = natural.costs[rows] * np.square(term.misfit + term.field(values)).sum(axis=(1, 2))
    return Balanced(BalancedFlux(tessellation, degree, change), costs, excess)


def _admissible_change(
    tessellation: Tessellation, samples: Samples, natural: NaturalFluxes, element: FluxElement, progress: Progress
) -> tuple[Floats, Floats, Floats]:
    """A first σ* − σ_h as fields τ, the moments by which it misses the natural conditions, and the excess of f."""
    dim, count, border, sides = tessellation.dim, len(tessellation), natural.border, tessellation.sides
    sigma = tessellation.signed_measures[:, None, None] * tessellation.inverse_jacobians @ samples.sigma

    def of_sigma(table: Floats, rows: slice) -> Floats:
        return np.tensordot(sigma[rows], table.reshape(dim, -1, table.shape[1])[:, : sigma.shape[2]])

    # On each side the mean of σ_h·n, in which the poorer conductor counts for more.
    own, halves = (
        of_sigma(element.moments, slice(None)).reshape(count, dim + 1, -1),
        _resistances(tessellation, samples),
    )
    resistances = np.bincount(sides.ravel(), halves.ravel()).astype(float, copy=False)
    moments = sums_by(sides.ravel(), (halves[:, :, None] * own).reshape(sides.size, -1), 0) / resistances[:, None]
    outer = border.pick(sides)
    asked = natural.projection * (border.measures * border.pick(tessellation.outward))[:, None]
    moments[outer] = asked + (moments[outer] - asked) / (1 + natural.costs / resistances[outer])[:, None]
    resistances[outer] += natural.costs
    sources = samples.f * tessellation.measures[:, None]
    excess = _balance(tessellation, moments[:, 0], sources[:, 0], resistances, progress)
    sources[:, 0] -= excess
    sources *= np.sign(tessellation.signed_measures)[:, None]

    change = np.empty((count, dim, element.solenoidal.shape[2]))
    for rows in batches(count, change[0].size):
        lacking = (
            (moments[sides[rows]] - own[rows]).reshape(-1, own[0].size),
            -sources[rows] - of_sigma(element.divergence, rows),
        )
        change[rows] = (np.hstack(lacking) @ element.lifting).reshape(change[rows].shape)
    return change, moments[outer] - asked, excess


def _resistances(tessellation: Tessellation, samples: Samples) -> Floats:
    """From the centroid of each simplex through each of its sides: distance / (n·K n × the side's measure)."""
    dim, slopes = tessellation.dim, tessellation.inverse_jacobians
    slopes = np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1)
    stiffness = np.einsum("msa,msa->ms", slopes @ samples.conductivity, slopes) * tessellation.measures[:, None]
    return 1 / (dim * (dim + 1) * stiffness)


def _balance(
    tessellation: Tessellation, fluxes: Floats, sources: Floats, resistances: Floats, progress: Progress
) -> Floats:
    """Change the `fluxes` through the sides so that ∮σ*·n + ∫f = 0 on each simplex. Returns the excess of f."""
    count, outward = len(tessellation), tessellation.outward
    ends = np.full((2, len(fluxes)), count)
    ends[(outward < 0).astype(np.int64), tessellation.sides] = np.arange(count)[:, None]
    deficits = -sources - (outward * fluxes[tessellation.sides]).sum(axis=1)
    passable = np.isfinite(resistances)
    flows, kept = balancing_flows(ends[:, passable], resistances[passable], deficits, tessellation.measures, progress)
    fluxes[passable] += flows
    return -kept
