"""What `solver.scheme` does to a chunk of cells in NumPy, on a few cells at a time so that all stays in the cache.

The names are those of `cell_integrals`, `face_integrals` and `condensation` there. The matrix B, and the rows of K that
belong to u, have a column for each u, then for each λ, and then one for the load.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled.dense import add_product, inverse_cholesky, pack, product, read, write, zeros
from solver.compiled.jit import inlined, kernel, subroutine
from solver.compiled.lanes import Lanes, as_lanes, lane, spread
from solver.support import LANES, Floats, Ints


class Tables(NamedTuple):
    """What all cells have in common."""

    nodes: Floats  # (q, d + 1, lanes): of the quadrature rule
    weights: Floats  # (q,)
    facet_nodes: Floats  # (p, d, lanes)
    facet_weights: Floats  # (p,)
    psi: Floats  # (ψ, p, lanes): the facet basis at those nodes, times their weights
    mu_mu: Floats  # (μ, μ): what a facet of unit measure adds to ⟨λ, μ⟩
    recurrence: Ints  # (u − 1, 2): each monomial from an earlier one and an axis
    slopes: Floats  # (d, τ, low): the derivatives of τ in terms of lower monomials
    projected: bool  # whether the penalty sees u projected on the trace space


class Cells(NamedTuple):
    corners: Floats  # (cells, simplices × (d + 1), d)
    centroids: Floats  # (cells, 1, d)
    measures: Floats  # (cells, 1, simplices)
    data: Floats  # (cells, 1 + entries of c, simplices × q): f, then c or its upper triangle
    facet_corners: Floats  # (cells, facets × d, d)
    areas: Floats  # (cells, facets, d + 1): |F| n, then |F| α
    shapes: Floats  # (cells, facets × μ, ψ), or (1, μ, ψ) if all facets have the same: the trace functions
    places: Ints  # (cells, facets, μ): their numbers within the cell


class Condensed(NamedTuple):
    matrices: Floats  # (cells / lanes, λ (λ + 1) / 2, lanes): as `Bundles` has them
    loads: Floats  # (cells, λ, 1)
    operators: Floats  # (cells, u + d τ, λ + 1)
    maps: Floats  # (cells, d, d)
    moments: Floats  # (cells, 2, u): the integrals of f and of 1, times each monomial


@kernel
def condense_cells(tables: Tables, cells: Cells, out: Condensed) -> None:
    """Fill in `out`. Raises `ArithmeticError` if some cell's matrix is singular to rounding."""
    count, n_trace, _ = out.loads.shape
    dim, n_tau, _ = tables.slopes.shape
    n_u = len(tables.recurrence) + 1
    for first in range(0, count, LANES):
        b, k = np.zeros((dim * n_tau, n_u + n_trace + 1, LANES)), np.zeros((n_u, n_u + n_trace + 1, LANES))
        ll = np.zeros((n_trace, n_trace + 1, LANES))
        corners = _spokes(cells.corners, cells.centroids, first)
        maps = _whitening(corners)
        moments, mass = _cell_integrals(tables, cells, first, product(corners, maps.T))
        _add_divergence(as_lanes(b), tables.slopes, maps, moments[1:])
        for i in range(n_u):
            as_lanes(k)[i, n_u + n_trace] = moments[0, i]
        _face_integrals(tables, cells, first, maps, b, k, ll)
        if tables.projected:
            _add_projected(as_lanes(k), as_lanes(ll))
        u, sigma = _eliminate(mass, as_lanes(b), as_lanes(k), as_lanes(ll))

        pack(as_lanes(ll), as_lanes(out.matrices)[first // LANES])
        write(out.loads, first, as_lanes(ll)[:, n_trace:], 0)
        write(out.operators, first, u, 0)
        write(out.operators, first, sigma, n_u)
        write(out.maps, first, maps, 0)
        write(out.moments, first, moments[:2], 0)


@subroutine
def _spokes(points: Floats, centroids: Floats, first: int) -> Lanes:
    spokes, centroid = read(points, first), read(centroids, first)
    for i in range(len(spokes)):
        for axis in range(spokes.shape[1]):
            spokes[i, axis] -= centroid[0, axis]
    return spokes


@subroutine
def _whitening(corners: Lanes) -> Lanes:
    """The map (d, d) under which the `corners` become round."""
    moments, trace = product(corners.T, corners), spread(0)
    for i in range(len(moments)):
        trace += moments[i, i]
    for i in range(len(moments)):
        moments[i, i] += 1e-15 * trace
        for j in range(len(moments)):
            moments[i, j] *= 1 / len(corners)
    return inverse_cholesky(moments)


@subroutine
def _monomials(points: Lanes, recurrence: Ints) -> Lanes:
    """Values (points, u). Each monomial is an earlier one times a coordinate."""
    values = as_lanes(np.empty((len(points), len(recurrence) + 1, LANES)))
    for q in range(len(points)):
        values[q, 0] = spread(1)
    for i in range(len(recurrence)):
        earlier, axis = np.uintp(recurrence[i, 0]), np.uintp(recurrence[i, 1])
        for q in range(len(points)):
            values[q, i + 1] = values[q, earlier] * points[q, axis]
    return values


@subroutine
def _cell_integrals(tables: Tables, cells: Cells, first: int, corners: Lanes) -> tuple[Lanes, Lanes]:
    """The integrals of f and of the low monomials, times each monomial; and M = (c σ, τ)."""
    dim, n_tau, n_low = tables.slopes.shape
    measures, data, nodes = read(cells.measures, first), read(cells.data, first), as_lanes(tables.nodes)
    moments, blocks = zeros(1 + max(1, n_low), len(tables.recurrence) + 1), zeros((len(data) - 1) * n_tau, n_tau)
    tests, weighted = zeros(len(moments), len(nodes)), zeros(len(blocks), len(nodes))
    for simplex in range(measures.shape[1]):
        v = _monomials(product(nodes, corners[simplex * (dim + 1) : (simplex + 1) * (dim + 1)]), tables.recurrence)
        for q in range(len(nodes)):
            weight, point = measures[0, simplex] * tables.weights[q], simplex * len(nodes) + q
            tests[0, q] = weight * data[0, point]
            for i in range(len(tests) - 1):
                tests[1 + i, q] = weight * v[q, i]
            for entry in range(len(data) - 1):
                for i in range(n_tau):
                    weighted[np.uintp(entry * n_tau + i), q] = weight * data[1 + entry, point] * v[q, i]
        add_product(moments, tests, v, 1.0, False)
        add_product(blocks, weighted, v, 1.0, len(data) == 2)
    return moments, blocks if len(data) == 2 else _full_tensor(blocks, dim)


@subroutine
def _full_tensor(blocks: Lanes, dim: int) -> Lanes:
    """The upper triangle of a matrix of d × d square `blocks`, which are given below each other."""
    size, top = blocks.shape[1], 0
    full = zeros(dim * size, dim * size)
    for row in range(0, len(full), size):
        for column in range(row, len(full), size):
            for i in range(size):
                for j in range(size):
                    full[row + i, column + j] = blocks[top + i, j]
            top += size
    return full


@subroutine
def _add_divergence(b: Lanes, slopes: Floats, maps: Lanes, low_moments: Lanes) -> None:
    """Add −(u, div τ) to B."""
    dim, n_tau, n_low = slopes.shape
    gradients = zeros(dim * n_tau, n_low)
    for axis in range(dim):
        for local in range(axis, dim):
            for i in range(n_tau):
                for j in range(n_low):
                    gradients[axis * n_tau + i, j] += maps[local, axis] * slopes[local, i, j]
    add_product(b[:, : low_moments.shape[1]], gradients, low_moments[:n_low], -1.0, False)


@subroutine
def _face_integrals(tables: Tables, cells: Cells, first: int, maps: Lanes, b: Floats, k: Floats, ll: Floats) -> None:
    """Add ⟨λ, τ·n⟩ to B, and ⟨α (u − λ), v − μ⟩ to K. A facet's λ have other columns in each lane."""
    dim, n_tau, _ = tables.slopes.shape
    n_u, n_mu, nodes = len(k), len(tables.mu_mu), as_lanes(tables.facet_nodes)
    corners, areas = product(_spokes(cells.facet_corners, cells.centroids, first), maps.T), read(cells.areas, first)
    mu, weighted = product(read(cells.shapes, first), as_lanes(tables.psi)), zeros(n_u, len(nodes))
    for facet in range(len(areas)):
        v = _monomials(product(nodes, corners[facet * dim : (facet + 1) * dim]), tables.recurrence)
        top = facet * n_mu if len(mu) > n_mu else 0
        mu_v = product(mu[top : top + n_mu], v)
        if not tables.projected:
            for q in range(len(nodes)):
                for i in range(n_u):
                    weighted[i, q] = areas[facet, dim] * tables.facet_weights[q] * v[q, i]
            add_product(as_lanes(k)[:, :n_u], weighted, v, 1.0, True)
        for n in range(LANES):
            cell, alpha = np.uintp(min(first + n, len(cells.places) - 1)), lane(areas[facet, dim], n)
            for j in range(n_mu):
                place = np.uintp(cells.places[cell, facet, j])
                column = np.uintp(n_u) + place
                for i in range(n_u):
                    k[i, column, n] -= alpha * lane(mu_v[j, i], n)
                for axis in range(dim):
                    for i in range(n_tau):
                        b[np.uintp(axis * n_tau + i), column, n] += lane(areas[facet, axis] * mu_v[j, i], n)
                for i in range(n_mu):
                    ll[place, np.uintp(cells.places[cell, facet, i]), n] += alpha * tables.mu_mu[j, i]


@inlined
def _add_projected(k: Lanes, ll: Lanes) -> None:
    """⟨α P u, P v⟩ = K_uλ K_λλ⁻¹ K_λu, where K_λλ is diagonal. A λ that a cell lacks has only zeros."""
    n_u = len(k)
    for mu in range(len(ll)):
        for i in range(n_u):
            share = k[i, n_u + mu] / (ll[mu, mu] + 1e-300)
            for j in range(i, n_u):
                k[i, j] += share * k[j, n_u + mu]


@subroutine
def _eliminate(mass: Lanes, b: Lanes, k: Lanes, ll: Lanes) -> tuple[Lanes, Lanes]:
    """Turn `ll` into the cell's matrix and load, and return the operators that give u and σ from (λ, 1).

    With M = L Lᵀ and W = L⁻¹ B, K gains Wᵀ W. Then K_λλ − K_λu K_uu⁻¹ K_uλ is the matrix, and M σ = B (u, λ).
    """
    n_u, n_trace, mass_root = len(k), len(ll), inverse_cholesky(mass)
    w = product(mass_root, b)
    w_u, w_trace = w[:, :n_u], w[:, n_u:]
    add_product(k, w_u.T, w, 1.0, True)
    add_product(ll, w_trace.T, w_trace, 1.0, True)
    u_root = inverse_cholesky(k[:, :n_u])
    z = product(u_root, k[:, n_u:])
    add_product(ll, z.T, z, -1.0, True)
    for i in range(n_u):  # K_uu u = load − K_uλ λ
        for j in range(n_trace):
            z[i, j] *= -1.0
    u = product(u_root.T, z)
    add_product(w_trace, w_u, u, 1.0, False)
    return u, product(mass_root.T, w_trace)
