"""What `solver.scheme` does to a chunk of cells in NumPy, on a few cells at a time so that all stays in the cache.

The names are those of `cell_integrals`, `face_integrals` and `condensation` there. The matrices B and K have a column
for each u, then for each λ, and then one for the load. Every array has the cells as its last axis.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled.jit import kernel
from solver.compiled.lanes import add_product, divide, factorise, monomials, product, to_lanes, weigh
from solver.support import Floats, Ints

_LANES = 32


class Tables(NamedTuple):
    """What all cells have in common."""

    nodes: Floats  # (1, d + 1, q): of the quadrature rule
    recurrence: Ints  # (u − 1, 2): each monomial from an earlier one and an axis
    slopes: Floats  # (d, τ, low): the derivatives of τ in terms of lower monomials
    facet_nodes: Floats  # (1, d, ψ)
    lagrange: Floats  # (1, ψ, ψ): from values at those nodes to coefficients of ψ
    projected: bool  # whether the penalty sees u projected on the trace space
    alike: bool  # whether all facets have the same trace functions


class Cells(NamedTuple):
    """Each has the cells as its first axis. Positions are measured from the centroid."""

    corners: Floats  # (cells, simplices × (d + 1), d)
    weights: Floats  # (cells, 1, points)
    data: Floats  # (cells, 1 + entries of c, points): f, then c or its upper triangle
    facet_corners: Floats  # (cells, facets × d, d)
    areas: Floats  # (cells, facets, d + 1): |F| n, then |F| α
    shapes: Floats  # (cells or 1, facets × ψ, μ of a facet): the trace functions in terms of ψ
    places: Ints  # (cells, facets × μ of a facet): their numbers within the cell


class Condensed(NamedTuple):
    matrices: Floats  # (cells, λ, λ)
    loads: Floats  # (cells, λ)
    operators: Floats  # (cells, u + d τ, λ + 1)
    maps: Floats  # (cells, d, d)
    moments: Floats  # (cells, u + 1): the integral of each monomial, then of f


@kernel
def condense_cells(tables: Tables, cells: Cells, out: Condensed) -> bool:
    """Fill in `out`. False if some cell's matrix is singular to rounding."""
    count, n_trace = out.loads.shape
    dim, n_tau, _ = tables.slopes.shape
    n_u, size = len(tables.recurrence) + 1, n_tau if cells.data.shape[1] == 2 else dim * n_tau
    b, k = np.empty((dim * n_tau, n_u + n_trace + 1, _LANES)), np.empty((n_u + n_trace, n_u + n_trace + 1, _LANES))
    mass = np.empty((size, size, _LANES))
    for first in range(0, count, _LANES):
        b[:], k[:] = 0, 0
        corners = to_lanes(cells.corners, first, _LANES)
        maps = _whitening(corners)
        integrals = _cell_integrals(tables, cells, first, _mapped(corners, maps), maps, mass, b, k)
        _face_integrals(tables, cells, first, maps, b, k)
        for n in range(min(_LANES, count - first)):
            out.moments[first + n, n_u] = k[0, n_u + n_trace, n]
            for i in range(n_u):
                out.moments[first + n, i] = integrals[i, n]
            for i in range(dim * dim):
                out.maps[first + n, i // dim, i % dim] = maps[i % dim, i // dim, n]
        if not _eliminate(mass, b, k, n_u, first, out):
            return False
    return True


@kernel
def _whitening(corners: Floats) -> Floats:
    """The transposed maps (d, d, lanes) under which the `corners` become round."""
    dim = corners.shape[1]
    spread, maps = product(corners, corners), np.zeros((dim, dim, _LANES))
    for n in range(_LANES):
        trace = 0.0
        for i in range(dim):
            trace += spread[i, i, n]
        for i in range(dim):
            spread[i, i, n] += 1e-15 * trace
            maps[i, i, n] = np.sqrt(len(corners))
    factorise(spread, dim)
    divide(spread, maps, False)
    return maps


@kernel
def _mapped(points: Floats, maps: Floats) -> Floats:
    """`points` (m, d, lanes) in the cell's own coordinates."""
    out = np.zeros_like(points)
    for p in range(len(points)):
        for i in range(len(maps)):
            for j in range(i + 1):
                for n in range(_LANES):
                    out[p, i, n] += maps[j, i, n] * points[p, j, n]
    return out


@kernel
def _basis(tables: Tables, corners: Floats, nodes: Floats) -> Floats:
    """The monomials (simplices × q, u, lanes) at the barycentric `nodes` (corners, q, lanes) of each simplex."""
    each, q = nodes.shape[0], nodes.shape[1]
    points = np.zeros((len(corners) // each * q, corners.shape[1], _LANES))
    for s in range(len(corners) // each):
        add_product(points[s * q : (s + 1) * q], nodes, corners[s * each : (s + 1) * each], 1.0, False)
    values = np.empty((len(points), len(tables.recurrence) + 1, _LANES))
    monomials(points, tables.recurrence, values)
    return values


@kernel
def _cell_integrals(
    tables: Tables, cells: Cells, first: int, corners: Floats, maps: Floats, mass: Floats, b: Floats, k: Floats
) -> Floats:
    """Set `mass` to (c σ, τ), add −(u, div τ) to B and (f, v) to K, and return the integrals of the monomials."""
    dim, n_tau, n_low = tables.slopes.shape
    v = _basis(tables, corners, to_lanes(tables.nodes, 0, _LANES))
    weights = to_lanes(cells.weights, first, _LANES)[0]
    data = to_lanes(cells.data, first, _LANES)
    low, tested = np.empty((len(v), max(1, n_low), _LANES)), np.empty((len(v), n_tau, _LANES))
    weigh(low, weights, v)
    moments = product(low, v)
    for q in range(len(v)):
        for entry in range(len(data)):
            for n in range(_LANES):
                data[entry, q, n] *= weights[q, n]
        for i in range(v.shape[1]):
            for n in range(_LANES):
                k[i, k.shape[1] - 1, n] += data[0, q, n] * v[q, i, n]

    entry, block = 1, np.empty((n_tau, n_tau, _LANES))
    for row in range(0, len(mass), n_tau):
        for column in range(row, len(mass), n_tau):
            weigh(tested, data[entry], v)
            block[:] = 0
            add_product(block, tested, v, 1.0, row == column)
            for i in range(n_tau):
                for j in range(n_tau):
                    for n in range(_LANES):
                        mass[row + i, column + j, n] = block[i, j, n]
            entry += 1

    gradients = np.zeros((n_low, dim * n_tau, _LANES))
    for axis in range(dim):
        for local in range(axis, dim):
            for i in range(n_tau):
                for j in range(n_low):
                    for n in range(_LANES):
                        gradients[j, axis * n_tau + i, n] += maps[axis, local, n] * tables.slopes[local, i, j]
    add_product(b, gradients, moments, -1.0, False)
    return moments[0]


@kernel
def _face_integrals(tables: Tables, cells: Cells, first: int, maps: Floats, b: Floats, k: Floats) -> None:
    """Add ⟨λ, τ·n⟩ to B, and ⟨α (u − λ), v − μ⟩ to K."""
    dim, n_tau, _ = tables.slopes.shape
    n_psi, n_mu, n_u = tables.lagrange.shape[1], cells.shapes.shape[2], len(tables.recurrence) + 1
    corners = _mapped(to_lanes(cells.facet_corners, first, _LANES), maps)
    nodal = _basis(tables, corners, to_lanes(tables.facet_nodes, 0, _LANES))
    areas, shapes = to_lanes(cells.areas, first, _LANES), to_lanes(cells.shapes, first, _LANES)
    lagrange, weighted = to_lanes(tables.lagrange, 0, _LANES), np.empty((n_psi, n_u, _LANES))
    alphas, mu_mu = np.empty((n_psi, _LANES)), product(shapes[:n_psi], shapes[:n_psi])
    for facet in range(len(areas)):
        rows, area = slice(facet * n_psi, (facet + 1) * n_psi), areas[facet]
        v = product(lagrange, nodal[rows])
        mu_v = product(shapes[rows], v)
        if facet and not tables.alike:
            mu_mu = product(shapes[rows], shapes[rows])
        if not tables.projected:
            for i in range(n_psi):
                for n in range(_LANES):
                    alphas[i, n] = area[dim, n]
            weigh(weighted, alphas, v)
            add_product(k, weighted, v, 1.0, True)
        for n in range(_LANES):
            cell = min(first + n, len(cells.places) - 1)
            for mu in range(n_mu):
                column = np.uintp(n_u + cells.places[cell, facet * n_mu + mu])
                for i in range(n_u):
                    k[i, column, n] -= area[dim, n] * mu_v[mu, i, n]
                for axis in range(dim):
                    for i in range(n_tau):
                        b[np.uintp(axis * n_tau + i), column, n] += area[axis, n] * mu_v[mu, i, n]
                for other in range(n_mu):
                    row = np.uintp(n_u + cells.places[cell, facet * n_mu + other])
                    k[row, column, n] += area[dim, n] * mu_mu[other, mu, n]
    if tables.projected:
        _add_projected(k, n_u)


@kernel
def _add_projected(k: Floats, n_u: int) -> None:
    """⟨α P u, P v⟩ = K_uλ K_λλ⁻¹ K_λu, where K_λλ is diagonal."""
    for mu in range(n_u, len(k)):
        for i in range(n_u):
            for j in range(i, n_u):
                for n in range(_LANES):
                    if k[mu, mu, n] > 0:
                        k[i, j, n] += k[i, mu, n] * k[j, mu, n] / k[mu, mu, n]


@kernel
def _eliminate(mass: Floats, b: Floats, k: Floats, n_u: int, first: int, out: Condensed) -> bool:
    """K gains Bᵀ M⁻¹ B. Then K_λλ − K_λu K_uu⁻¹ K_uλ is the cell's matrix, and M σ = B (u, λ) gives σ."""
    n_trace = len(k) - n_u
    if not factorise(mass, len(mass)):
        return False
    divide(mass, b, True)
    add_product(k, b, b, 1.0, True)
    if not factorise(k, n_u):
        return False
    z, schur, sigma = _columns(k[:n_u], n_u), _columns(k[n_u:], n_u), _columns(b, n_u)
    add_product(schur, z, z, -1.0, True)
    u = z  # K_uu u = load − K_uλ λ
    for i in range(n_u):
        for j in range(n_trace):
            for n in range(_LANES):
                u[i, j, n] = -z[i, j, n]
    divide(k[:n_u], u, False)
    add_product(sigma, np.ascontiguousarray(b[:, :n_u].transpose(1, 0, 2)), u, 1.0, False)
    divide(mass, sigma, False)

    for n in range(min(_LANES, len(out.loads) - first)):
        cell = np.uintp(first + n)
        for i in range(n_trace):
            out.loads[cell, i] = schur[i, n_trace, n]
            for j in range(i, n_trace):
                out.matrices[cell, i, j] = out.matrices[cell, j, i] = schur[i, j, n]
        for i in range(n_u):
            for j in range(n_trace + 1):
                out.operators[cell, i, j] = u[i, j, n]
        for i in range(len(sigma)):
            for j in range(n_trace + 1):
                out.operators[cell, np.uintp(n_u + i), j] = sigma[i, j, n]
    return True


@kernel
def _columns(a: Floats, first: int) -> Floats:
    out = np.empty((len(a), a.shape[1] - first, _LANES))
    for i in range(len(a)):
        for j in range(out.shape[1]):
            for n in range(_LANES):
                out[i, j, n] = a[i, np.uintp(first + j), n]
    return out
