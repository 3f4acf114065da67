"""Integrals over the boundaries of a chunk's cells, of products of cell polynomials v and trace functions μ.

Every function is written on each facet in the orthonormal basis ψ, where the mean of a product is a plain sum.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csc_array

from solver.scheme.batching import Chunk
from solver.spaces import Frames, TraceSpace, monomials
from solver.support import Floats, transposed


class Perimeters:
    """A weight w is (cells, facets): one number on each facet of each cell. `maps` and `mixing` define the basis v."""

    def __init__(self, chunk: Chunk, space: TraceSpace, maps: Floats, mixing: Floats | None) -> None:
        mesh, facets = chunk.mesh, chunk.facets
        self._chunk, self._continuous = chunk, space.continuous
        self._measures = mesh.facets.measures[facets]
        self._v, self._mu = _on_facets(chunk, space, maps, mixing), space.shapes_on(facets)
        # The row, among those of all cells' matrices, of each trace function of each facet.
        self._rows = (chunk.places + chunk.dofs.shape[1] * np.arange(len(facets))[:, None]).ravel()
        outward = mesh.facets.normals.take(facets, axis=0) * mesh.cell_facet_signs[chunk.around][:, :, None]
        self.normals: Floats = outward.transpose(2, 0, 1)  # (d, cells, facets)

    def trace_by_cell(self, terms: Sequence[tuple[Floats, int]]) -> Floats:
        """⟨w v, μ⟩ for each term (w, n) with the first n of v, side by side: (cells, μ, Σ n)."""
        if self._mu.ndim == 2:
            means = (self._v.reshape(-1, self._v.shape[-1]) @ self._mu.T).reshape(len(self._v), -1)
        else:
            means = (self._v.transpose(1, 2, 0, 3) @ transposed(self._mu)).transpose(2, 0, 1, 3)
            means = means.reshape(len(self._v), -1)
        by_facet, start = np.empty((sum(count for _, count in terms), len(self._rows))), 0
        for weight, count in terms:
            np.multiply(means[:count], self._for_each_trace(weight), out=by_facet[start : start + count])
            start += count
        rows, dofs = self._rows, self._chunk.dofs
        add_up = csc_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), shape=(dofs.size, len(rows)))
        return np.reshape(add_up @ by_facet.T, (*dofs.shape, -1))

    def trace_by_trace(self, weight: Floats) -> Floats:
        """⟨w λ, μ⟩ as (cells, μ, μ). It is diagonal for a per-face trace, whose functions are orthogonal."""
        dofs, per_facet = self._chunk.dofs, self._mu.shape[-2]
        matrices = np.zeros((*dofs.shape, dofs.shape[1]))
        if self._continuous:
            entries = dofs.shape[1] * self._rows.reshape(-1, per_facet, 1) + self._chunk.places.reshape(
                -1, 1, per_facet
            )
            products = (weight * self._measures).reshape(-1, 1) * (self._mu @ self._mu.T).ravel()
            np.add.at(matrices.reshape(-1), entries.ravel(), products.ravel())
        else:
            diagonals = np.bincount(self._rows, self._for_each_trace(weight), dofs.size)
            np.einsum("cii->ci", matrices)[...] = diagonals.reshape(dofs.shape)
        return matrices

    def cell_by_cell(self, weight: Floats) -> Floats:
        """⟨w u, v⟩ as (cells, v, v)."""
        v = self._v.reshape(*self._v.shape[:2], -1)
        weighted = v * np.repeat(weight * self._measures, self._v.shape[-1], axis=1)
        return weighted.transpose(1, 0, 2) @ v.transpose(1, 2, 0)

    def _for_each_trace(self, weight: Floats) -> Floats:
        return np.repeat(weight * self._measures, self._mu.shape[-2])


def _on_facets(chunk: Chunk, space: TraceSpace, maps: Floats, mixing: Floats | None) -> Floats:
    """The cells' basis in terms of ψ: (v, cells, facets, ψ). It is interpolated at the Lagrange nodes of each facet."""
    mesh, basis, facets = chunk.mesh, space.basis, chunk.facets
    count, dim = len(facets), mesh.dim
    corners = mesh.points.take(mesh.facets.vertices.take(facets, axis=0), axis=0).reshape(count, -1, dim)
    frames = Frames(mesh.cell_centroids[chunk.cells], maps)
    local = frames.coordinates(corners.transpose(2, 0, 1).copy(), np.arange(count))
    nodal = monomials((local.reshape(-1, dim) @ basis.nodes.T).reshape(dim, count, -1), basis.degree)
    if mixing is not None:
        nodal = (mixing @ nodal.transpose(1, 0, 2)).transpose(1, 0, 2)
    return (nodal.reshape(-1, basis.size) @ basis.lagrange).reshape(len(nodal), *facets.shape, -1)
