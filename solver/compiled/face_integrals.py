"""What `solver.scheme.face_integrals` does in NumPy, on a bundle of cells at a time.

B and K are those of `solver.scheme.condensation`. They have a column for each u, then for each λ, then for the load.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled.cell_basis import Basis, Pieces, Samples, empty_samples, read_spokes, sample
from solver.compiled.dense import add_image, add_product, clear, member, read, set_product, zeros
from solver.compiled.jit import inlined, subroutine
from solver.compiled.lanes import Lanes, as_lanes, spread, with_lane
from solver.support import LANES, Floats, Ints


class Traces(NamedTuple):
    """What the trace functions μ of all facets have in common."""

    psi: Floats  # (ψ, p, lanes): the facet basis at the quadrature points, times their weights
    mu_mu: Floats  # (μ, μ): what a facet of unit measure adds to ⟨λ, μ⟩
    projected: bool  # whether the penalty sees u projected on the trace space


class Perimeters(NamedTuple):
    facets: Pieces
    areas: Floats  # (d + 1, cells, facets): |F| n, then |F| α
    shapes: Floats  # (facets × μ, cells, ψ), or (μ, 1, ψ) if all facets have the same: the trace functions
    places: Ints  # (cells, facets, μ): their numbers within the cell
    traces: Traces


class Faces(NamedTuple):
    """Room for the work on one bundle."""

    samples: Samples
    areas: Lanes
    shapes: Lanes
    mu: Lanes  # (rows of `shapes`, p): at the quadrature points, times their weights
    weighted: Lanes  # (u, p): likewise α u, or in its first row one λ
    mu_v: Lanes  # (μ, u): the means of their products on one facet


@subroutine
def empty_faces(basis: Basis, around: Perimeters) -> Faces:
    n_u, points = len(basis.recurrence) + 1, len(around.facets.weights)
    return Faces(
        empty_samples(basis, around.facets),
        zeros(len(around.areas), around.areas.shape[2]),
        zeros(len(around.shapes), around.shapes.shape[2]),
        zeros(len(around.shapes), points),
        zeros(n_u, points),
        zeros(around.places.shape[2], n_u),
    )


@inlined
def read_faces(around: Perimeters, bundle: int, maps: Lanes, faces: Faces) -> None:
    read_spokes(around.facets, bundle, faces.samples.spokes)
    set_product(faces.samples.corners, maps, faces.samples.spokes)
    read(around.areas, bundle, faces.areas)
    if bundle == 0 or around.shapes.shape[1] > 1:
        read(around.shapes, bundle, faces.shapes)
        set_product(faces.mu, faces.shapes, as_lanes(around.traces.psi))


@inlined
def add_face_integrals(basis: Basis, around: Perimeters, bundle: int, faces: Faces, b: Lanes, k: Lanes) -> None:
    """Add ⟨λ, τ·n⟩ to B, and ⟨α (u − λ), v − μ⟩ to K. A facet's λ have other columns in each lane."""
    v, (n_mu, n_u), weights = faces.samples.values, faces.mu_v.shape, around.facets.weights
    for facet in range(faces.areas.shape[1]):
        sample(basis, around.facets, facet, faces.samples)
        set_product(faces.mu_v, faces.mu[_first_row(faces, facet) :], v.T)
        alpha = faces.areas[-1, facet]
        if not around.traces.projected:
            for i in range(n_u):
                for q in range(len(weights)):
                    faces.weighted[i, q] = alpha * weights[q] * v[i, q]
            add_product(k[:n_u, :n_u], faces.weighted, v.T, 1.0, True)
        for n in range(LANES):
            places, own = around.places[member(bundle, n, len(around.places)), facet], with_lane(spread(0), n, 1.0)
            for j in range(n_mu):
                column = np.uintp(n_u + places[j])
                _add_trace(faces, facet, j, own, column, b, k)
                for i in range(n_mu):
                    if around.traces.mu_mu[j, i]:
                        k[column, np.uintp(n_u + places[i])] += own * alpha * around.traces.mu_mu[j, i]
    if around.traces.projected:
        _add_projected(k, n_u)


@inlined
def add_given_trace(basis: Basis, around: Perimeters, faces: Faces, values: Lanes, b: Lanes, k: Lanes) -> None:
    """Only the column of the one λ that has these `values` (facets × μ,), and of K only the rows of u."""
    n_mu, n_u = faces.mu_v.shape
    for facet in range(faces.areas.shape[1]):
        sample(basis, around.facets, facet, faces.samples)
        clear(faces.weighted[:1])
        clear(faces.mu_v[:1])
        mu, own = faces.mu[_first_row(faces, facet) :], values[facet * n_mu : (facet + 1) * n_mu]
        add_image(faces.weighted[0], mu.T, own, 1.0)
        add_image(faces.mu_v[0], faces.samples.values, faces.weighted[0], 1.0)
        _add_trace(faces, facet, 0, spread(1), np.uintp(n_u), b, k)


@inlined
def _first_row(faces: Faces, facet: int) -> int:
    return facet * len(faces.mu_v) if len(faces.mu) > len(faces.mu_v) else 0


@inlined
def _add_trace(faces: Faces, facet: int, j: int, share: Lanes, column: np.uintp, b: Lanes, k: Lanes) -> None:
    """A `share` of ⟨μ_j, τ·n⟩ and of −⟨α μ_j, v⟩."""
    dim = len(faces.areas) - 1
    n_tau, alpha = np.uintp(len(b)) // np.uintp(dim), share * faces.areas[dim, facet]
    for i in range(faces.mu_v.shape[1]):
        k[i, column] -= alpha * faces.mu_v[j, i]
    for axis in range(dim):
        area = share * faces.areas[axis, facet]
        for i in range(n_tau):
            b[np.uintp(axis) * n_tau + i, column] += area * faces.mu_v[j, i]


@inlined
def _add_projected(k: Lanes, n_u: int) -> None:
    """⟨α P u, P v⟩ = K_uλ K_λλ⁻¹ K_λu, where K_λλ is diagonal. A λ that a cell lacks has only zeros."""
    for mu in range(n_u, len(k)):
        for i in range(n_u):
            share = k[i, mu] / (k[mu, mu] + 1e-300)
            for j in range(i, n_u):
                k[i, j] += share * k[j, mu]
