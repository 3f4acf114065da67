"""The integrals over the boundary of each cell of a chunk."""

import numpy as np
from scipy.sparse import csc_array

from solver.arrays import Floats
from solver.basis import Frames, monomials
from solver.cell_integrals import CellIntegrals
from solver.chunks import Chunk
from solver.dense import transposed
from solver.methods import Method
from solver.traces import TraceSpace


def face_integrals(
    chunk: Chunk, space: TraceSpace, method: Method, interior: CellIntegrals, alpha: Floats
) -> tuple[Floats, Floats, Floats]:
    """⟨α u, μ⟩ beside ⟨τ·n, μ⟩ as (cells, μ, u + d τ); ⟨α u, v⟩; and ⟨α λ, μ⟩."""
    mesh, cells, basis = chunk.mesh, chunk.cells, space.basis
    count, dim, n_tau, n_u = interior.divergence.shape
    facets = chunk.facets
    measures = mesh.facets.measures[facets]
    weights = measures * alpha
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
    dofs, places = chunk.dofs, chunk.places
    n_trace = dofs.shape[1]
    rows = (places + n_trace * np.arange(count)[:, None]).ravel()
    gather = csc_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), shape=(dofs.size, len(rows)))
    coupling = (gather @ terms.T).reshape(count, n_trace, -1)

    ll = np.zeros((count, n_trace, n_trace))
    if space.continuous:
        entries = n_trace * rows.reshape(-1, per_facet, 1) + places.reshape(-1, 1, per_facet)
        products = weights.reshape(-1, 1) * (shapes @ shapes.T).ravel()
        np.add.at(ll.reshape(-1), entries.ravel(), products.ravel())
    else:
        diagonal = np.bincount(rows, np.repeat(weights, per_facet), dofs.size).reshape(dofs.shape)
        np.einsum("cii->ci", ll)[...] = diagonal
    if space.degree < method.u_degree:  # the penalty sees only the L2 projection of u_h on the trace space
        uu = transposed(coupling[:, :, :n_u]) @ (coupling[:, :, :n_u] / np.where(diagonal > 0, diagonal, 1)[:, :, None])
    else:
        restricted = restricted.reshape(n_u, count, -1)
        weighted = restricted * np.repeat(weights, basis.size, axis=1)
        uu = weighted.transpose(1, 0, 2) @ restricted.transpose(1, 2, 0)
    return coupling, uu, ll
