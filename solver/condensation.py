"""Eliminating σ_h and u_h on each cell, which leaves a matrix for the trace.

With M = (c σ, τ), the first equation reads M σ = B (u, λ), where B (u, λ) = −(u, div τ) + ⟨λ, τ·n⟩. What remains is
the energy K = Bᵀ M⁻¹ B + ⟨α (u − λ), v − μ⟩, and eliminating u from K gives K_λλ − K_λu K_uu⁻¹ K_uλ.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.sparse import csc_array

from solver.arrays import Floats, Ints
from solver.basis import Frames, derivatives, dimension, monomials, whitening
from solver.chunks import Chunk
from solver.dense import inverse_cholesky, transposed
from solver.errors import InputError
from solver.mesh.mesh import Mesh
from solver.methods import Method
from solver.traces import TraceSpace

# Monomials of a lower degree are well conditioned on a round cell as they are.
_ORTHONORMAL_FROM = 4


@dataclass(frozen=True, eq=False)
class Recovery:
    """`operators` (cells, u + σ coefficients, traces + 1) maps (a cell's trace values, 1) to its polynomials."""

    cells: Ints
    dofs: Ints  # (cells, traces)
    operators: Floats
    maps: Floats  # of the cells' `Frames`
    integrals: Floats  # (cells, u coefficients): of each monomial
    sources: Floats  # (cells,): ∫ f
    c_range: tuple[float, float]


@dataclass(frozen=True, eq=False)
class _Interior:
    """Integrals over cells. `mixing` turns monomials into the basis that the others are in, if that is another."""

    maps: Floats
    mixing: Floats | None
    mass: Floats  # (cells, τ, τ) for a scalar c, else (cells, d τ, d τ)
    divergence: Floats  # (cells, d, τ, u): (u, ∂τ/∂x_a)
    load: Floats  # (cells, u)
    integrals: Floats
    sources: Floats
    c_range: tuple[float, float]


def penalties(mesh: Mesh, method: Method, cells: Ints, facets: Ints) -> Floats:
    """α on `facets`, seen from `cells`; the two broadcast to the shape of `facets`."""
    if method.penalty_rule == "face":
        return 1 / mesh.face_diameters[mesh.facets.faces[facets]]
    return np.broadcast_to(1 / mesh.cell_diameters[cells] if method.penalty_rule == "cell" else 1.0, facets.shape)


def condense(chunk: Chunk, space: TraceSpace, method: Method, excess: Floats | None) -> tuple[Floats, Floats, Recovery]:
    """Trace matrices (cells, traces, traces), loads (cells, traces) and the way back, for the source f − `excess`."""
    try:
        return _condense(chunk, space, method, excess)
    except np.linalg.LinAlgError:
        raise InputError(
            "a cell's matrix is singular to rounding: c is too far from 1 or too anisotropic for the penalty, or the "
            "cell is too thin. Choose units in which c is nearer to 1, or a lower degree.",
            chunk.material.tensor.key,
        ) from None


def _condense(
    chunk: Chunk, space: TraceSpace, method: Method, excess: Floats | None
) -> tuple[Floats, Floats, Recovery]:
    interior = _interior(chunk, method, excess)
    count, dim, n_tau, n_u = interior.divergence.shape
    dofs, coupling, uu, ll = _skeleton(chunk, space, method, interior)
    n_trace = dofs.shape[1]

    b = np.empty((count, dim * n_tau, n_u + n_trace))
    np.negative(interior.divergence.reshape(count, -1, n_u), out=b[:, :, :n_u])
    b[:, :, n_u:] = transposed(coupling[:, :, n_u:])
    mass_root = inverse_cholesky(interior.mass)[:, None]
    blocks = (count, -1, mass_root.shape[-1])
    w = (mass_root @ b.reshape(*blocks, n_u + n_trace)).reshape(b.shape)
    energy = transposed(w) @ w.copy()  # NumPy would call the slower SYRK on one array and its own transpose

    u_root = inverse_cholesky(energy[:, :n_u, :n_u] + uu)
    right = np.empty((count, n_u, n_trace + 1))
    np.subtract(transposed(coupling[:, :, :n_u]), energy[:, :n_u, n_u:], out=right[:, :, :-1])
    right[:, :, -1] = interior.load
    z = u_root @ right
    eliminated = transposed(z[:, :, :-1]) @ z
    ll += energy[:, n_u:, n_u:]
    ll -= eliminated[:, :, :-1]

    u = transposed(u_root) @ z
    sigma = w[:, :, :n_u] @ u
    sigma[:, :, :-1] += w[:, :, n_u:]
    sigma = (transposed(mass_root) @ sigma.reshape(*blocks, n_trace + 1)).reshape(count, dim, n_tau, -1)
    if interior.mixing is not None:
        u, sigma = transposed(interior.mixing) @ u, transposed(interior.mixing[:, None, :n_tau, :n_tau]) @ sigma
    operators = np.concatenate([u, sigma.reshape(count, dim * n_tau, -1)], axis=1)
    kept = interior.maps, interior.integrals, interior.sources, interior.c_range
    return ll, eliminated[:, :, -1].copy(), Recovery(chunk.cells, dofs, operators, *kept)


def _interior(chunk: Chunk, method: Method, excess: Floats | None) -> _Interior:
    dim, count = chunk.mesh.dim, len(chunk.cells)
    n_tau, n_low = dimension(dim, method.k), max(1, dimension(dim, method.k - 1))
    corners, weights = chunk.corners, chunk.weights
    c, f = chunk.material.coefficients(chunk.points(corners))
    if excess is not None:
        f = f - excess[chunk.cells, None]

    spokes = (corners - chunk.mesh.cell_centroids[chunk.cells].T[:, :, None, None]).reshape(dim, count, -1)
    maps = whitening(np.einsum("icv,jcv->cij", spokes, spokes) / spokes.shape[-1])
    local = (maps @ spokes.transpose(1, 0, 2)).transpose(1, 0, 2).reshape(corners.shape)
    plain = monomials(chunk.points(local), method.u_degree)
    basis, mixing = plain, None
    if method.u_degree >= _ORTHONORMAL_FROM:
        values = plain.transpose(1, 0, 2)
        mixing = inverse_cholesky(
            (values * (weights / weights.sum(axis=1, keepdims=True))[:, None]) @ transposed(values)
        )
        basis = (mixing @ values).transpose(1, 0, 2)

    # All integrals come from one product: the rows are f, the low monomials, and each entry of c times each τ.
    tests = np.empty((1 + n_low + len(c) * n_tau, *weights.shape))
    np.multiply(f, weights, out=tests[0])
    np.multiply(plain[:n_low], weights, out=tests[1 : 1 + n_low])
    for index, entry in enumerate(c):
        np.multiply(basis[:n_tau], entry * weights, out=tests[1 + n_low + index * n_tau :][:n_tau])
    moments = tests.transpose(1, 0, 2) @ basis.transpose(1, 2, 0)

    slopes = derivatives(dim, method.k)
    gradients = (transposed(maps).reshape(-1, dim) @ slopes.reshape(dim, -1)).reshape(
        count, dim * n_tau, slopes.shape[2]
    )
    divergence = (gradients @ moments[:, 1 : 1 + slopes.shape[2]]).reshape(count, dim, n_tau, -1)
    if mixing is not None:
        divergence = mixing[:, None, :n_tau, :n_tau] @ divergence
    integrals = moments[:, 1].copy() if mixing is None else np.einsum("icq,cq->ci", plain, weights)
    mass = _mass(moments[:, 1 + n_low :, :n_tau].reshape(count, len(c), n_tau, n_tau), dim)
    mean_c = np.einsum("cii->ci", mass)[:, ::n_tau] / integrals[:, :1]
    c_range = float(mean_c.min()), float(mean_c.max())
    return _Interior(maps, mixing, mass, divergence, moments[:, 0], integrals, moments[:, 0, 0].copy(), c_range)


def _mass(blocks: Floats, dim: int) -> Floats:
    """(c σ, τ) from its blocks (cells, entries of c, τ, τ). For a scalar c one block stands for all d."""
    count, entries, n_tau, _ = blocks.shape
    if entries == 1:
        return blocks[:, 0]
    mass = np.empty((count, dim, n_tau, dim, n_tau))
    for index, (i, j) in enumerate(combinations_with_replacement(range(dim), 2)):
        mass[:, i, :, j] = mass[:, j, :, i] = blocks[:, index]
    return mass.reshape(count, dim * n_tau, -1)


def _skeleton(
    chunk: Chunk, space: TraceSpace, method: Method, interior: _Interior
) -> tuple[Ints, Floats, Floats, Floats]:
    """Each cell's trace functions μ; ⟨α u, μ⟩ beside ⟨τ·n, μ⟩ as (cells, μ, u + d τ); ⟨α u, v⟩; and ⟨α λ, μ⟩."""
    mesh, cells, basis = chunk.mesh, chunk.cells, space.basis
    count, dim, n_tau, n_u = interior.divergence.shape
    facets = mesh.cell_facets.values[chunk.around]
    measures = mesh.facets.measures[facets]
    weights = measures * penalties(mesh, method, cells[:, None], facets)
    areas = mesh.facets.normals.take(facets, axis=0) * (measures * mesh.cell_facet_signs[chunk.around])[:, :, None]

    corners = mesh.points.take(mesh.facets.vertices.take(facets, axis=0), axis=0).reshape(count, -1, dim)
    local = Frames(mesh.cell_centroids[cells], interior.maps).coordinates(
        corners.transpose(2, 0, 1).copy(), np.arange(count)
    )
    nodal = monomials((local.reshape(-1, dim) @ basis.nodes.T).reshape(dim, count, -1), method.u_degree)
    if interior.mixing is not None:
        nodal = (interior.mixing @ nodal.transpose(1, 0, 2)).transpose(1, 0, 2)
    # The cell's basis on each facet in terms of ψ, where integrals are plain sums: (u, cells, facets, ψ).
    restricted = (nodal.reshape(-1, basis.size) @ basis.lagrange).reshape(n_u, *facets.shape, -1)
    shapes = space.shapes_on(facets)
    if shapes.ndim == 2:
        tested = (restricted.reshape(-1, basis.size) @ shapes.T).reshape(n_u, *facets.shape, -1)
    else:
        tested = (restricted.transpose(1, 2, 0, 3) @ transposed(shapes)).transpose(2, 0, 1, 3)

    per_facet = tested.shape[-1]
    terms = np.empty((n_u + dim * n_tau, count * facets.shape[1] * per_facet))
    tested = tested.reshape(n_u, -1)
    np.multiply(tested, np.repeat(weights, per_facet), out=terms[:n_u])
    for axis in range(dim):
        np.multiply(tested[:n_tau], np.repeat(areas[:, :, axis], per_facet), out=terms[n_u + axis * n_tau :][:n_tau])
    dofs, places = _local_numbers(space.dofs.take(facets, axis=0).reshape(count, -1))
    n_trace = dofs.shape[1]
    rows = (places + n_trace * np.arange(count)[:, None]).ravel()
    gather = csc_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), shape=(dofs.size, len(rows)))
    coupling = (gather @ terms.T).reshape(count, n_trace, -1)

    if space.continuous:
        entries = n_trace * rows.reshape(-1, per_facet, 1) + places.reshape(-1, 1, per_facet)
        products = weights.reshape(-1, 1) * (shapes @ shapes.T).ravel()
        ll = np.bincount(entries.ravel(), products.ravel(), dofs.size * n_trace).reshape(count, n_trace, n_trace)
    else:
        diagonal = np.bincount(rows, np.repeat(weights, per_facet), dofs.size).reshape(dofs.shape)
        ll = np.zeros((count, n_trace, n_trace))
        np.einsum("cii->ci", ll)[...] = diagonal
    if space.degree < method.u_degree:  # the penalty sees only the L2 projection of u_h on the trace space
        uu = transposed(coupling[:, :, :n_u]) @ (coupling[:, :, :n_u] / np.where(diagonal > 0, diagonal, 1)[:, :, None])
    else:
        restricted = restricted.reshape(n_u, count, -1)
        weighted = restricted * np.repeat(weights, basis.size, axis=1)
        uu = weighted.transpose(1, 0, 2) @ restricted.transpose(1, 2, 0)
    return dofs, coupling, uu, ll


def _local_numbers(table: Ints) -> tuple[Ints, Ints]:
    """The distinct entries of each row, ascending, and each entry's place among them.

    A row with fewer than the others repeats its last, at a place that no entry refers to.
    """
    each, order = np.arange(len(table))[:, None], np.argsort(table, axis=1)
    ordered = table[each, order]
    ranks = np.zeros(table.shape, dtype=np.int64)
    np.cumsum(ordered[:, 1:] != ordered[:, :-1], axis=1, out=ranks[:, 1:])
    distinct = np.repeat(ordered[:, -1:], ranks[:, -1].max() + 1, axis=1)
    distinct[each, ranks] = ordered
    places = np.empty_like(ranks)
    places[each, order] = ranks
    return distinct, places
