"""The continuous s that interpolates the Dirichlet values, and brings c⁻¹∇(s + w) near σ_h."""

import numpy as np

from solver.results.bound.border import Border
from solver.results.bound.descent import Squares, batches, minimise
from solver.results.bound.dirichlet import Lifting, lifting
from solver.results.bound.elements import PotentialElement, numbering, potential_element
from solver.results.bound.modes import mode_derivatives, modes, on_sides
from solver.results.bound.samples import Samples
from solver.results.bound.tessellation import Tessellation
from solver.results.fields import Fields
from solver.spaces import simplex_rule
from solver.support import Floats, Ints, Progress, in_parallel

_STAGE = "Smoothing the potential"


def potential(
    tessellation: Tessellation,
    samples: Samples,
    fields: Fields,
    dirichlet: Border,
    natural: Border,
    degree: int,
    progress: Progress,
) -> tuple[Floats, Lifting]:
    """s on each simplex (simplices, modes), and the w that completes it."""
    element = potential_element(tessellation.dim, degree)
    dofs, inverses = numbering(tessellation, element.counts), tessellation.inverse_jacobians
    metric = tessellation.measures[:, None, None] * inverses @ samples.conductivity @ inverses.swapaxes(1, 2)

    # The start is the mean of u_h at each node, in which a stiffer simplex counts for more.
    weights = np.repeat(np.einsum("maa->m", metric), dofs.shape[1])
    totals = np.bincount(dofs.ravel(), weights)
    sums = np.bincount(dofs.ravel(), weights * _at_nodes(tessellation, fields, element, progress).ravel())
    values = sums / np.where(totals > 0, totals, 1)
    on_side = element.on_side[dirichlet.sides]
    given, fixed = dofs[dirichlet.simplices[:, None], on_side], np.zeros(len(values), dtype=bool)
    values[given], fixed[given] = dirichlet.values(element.nodes[on_side])[0], True
    # Differences within a simplex keep the digits that a large mean would take.
    levels = values[dofs[:, :1]]
    start = (values[dofs] - levels) @ element.interpolation

    misfit = np.tensordot(start, element.gradients, 1) - tessellation.jacobians.swapaxes(1, 2) @ samples.gradient
    start = start @ element.shapes
    start[:, :1] += levels
    w = lifting(dirichlet, samples, start, degree)
    misfit[w.simplices] += np.tensordot(w.w, mode_derivatives(tessellation.dim, w.degree)[:, :, : misfit.shape[2]], 1)
    terms = [Squares(dofs, element.gradients, metric, misfit)]
    terms += [
        _robin(natural[natural.sides == side], samples, element, dofs, start, degree)
        for side in np.unique(natural.sides)
    ]
    return start + minimise(terms, fixed, tessellation.dim + 1, progress, _STAGE)[dofs] @ element.shapes, w


def _at_nodes(tessellation: Tessellation, fields: Fields, element: PotentialElement, progress: Progress) -> Floats:
    def batch(rows: slice) -> Floats:
        return fields(tessellation.coordinates(element.nodes, rows), tessellation.cells[rows])[0]

    return np.vstack(in_parallel(batch, batches(len(tessellation), 4 * len(element.nodes)), progress, _STAGE))


def _robin(
    border: Border, samples: Samples, element: PotentialElement, dofs: Ints, start: Floats, degree: int
) -> Squares:
    """‖√β (s − λ)‖², where λ is near the start for a small β, and obeys σ_h·n + β λ = q for a large one.

    All of `border` is the same side of its simplices.
    """
    tessellation, side = border.tessellation, border.sides[0]
    rule = simplex_rule(tessellation.dim - 1, 2 * degree)
    nodes = on_sides(rule.nodes)[side]
    q, beta = border.values(np.broadcast_to(nodes, (len(border), *nodes.shape)))
    phi, normals = modes(nodes, degree), border.data.mesh.facets.normals[border.pick(tessellation.facets)]
    flux = np.einsum("ma,mai->mi", normals, samples.sigma[border.simplices]) @ phi[:, : samples.sigma.shape[2]].T
    stiffness = degree**2 * border.across(samples.conductivity) / border.heights
    misfit = (flux + beta * (start[border.simplices] @ phi.T) - q) / (beta + stiffness[:, None])
    root = np.sqrt(rule.weights)
    metric = border.measures * (beta @ rule.weights)
    shapes = element.shapes @ phi.T * root
    return Squares(dofs[border.simplices], shapes[:, None], metric[:, None, None], (misfit * root)[:, None])
