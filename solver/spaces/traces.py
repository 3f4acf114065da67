"""The space of the trace λ_h: continuous over the skeleton (EDG), or one polynomial a face (HDG)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import bsr_array, csr_array

from solver.mesh import Mesh
from solver.mesh.geometry import plane_axes, sums_by
from solver.spaces.cell_basis import dimension, monomials, whitening
from solver.spaces.facet_polynomials import FacetBasis, facet_basis
from solver.spaces.methods import Method
from solver.support import (
    Bools,
    Floats,
    Ints,
    Progress,
    in_parallel,
    inverse_cholesky,
    ranks,
    running_sums,
    silent,
    transposed,
)

_FACES_AT_ONCE = 500
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class TraceSpace:
    """On facet F, the trace function `dofs[F, j]` is Σ_i `shapes[F, j, i]` ψ_i, with ψ the facet `basis`.

    `shapes` is (1, …) where all facets have the same. A continuous space has Lagrange functions. A per-face space
    has, on each face, functions whose products have the mean δ_ij, the first of them constant.
    """

    mesh: Mesh
    basis: FacetBasis
    continuous: bool
    degree: int
    size: int
    dofs: Ints
    shapes: Floats

    def shapes_on(self, facets: Ints) -> Floats:
        return self.shapes[0] if len(self.shapes) == 1 else self.shapes.take(facets, axis=0)

    def expand(self, values: Floats, facets: Ints) -> Floats:
        """The trace with `values` (size,) in terms of ψ on each of `facets`: (facets, basis.size)."""
        return np.einsum("...j,...ji->...i", values[self.dofs[facets]], self.shapes_on(facets))

    def moments(self, polynomials: Floats, facets: Ints) -> Floats:
        """∫ p μ on each facet (facets, dofs of a facet), for its trace functions μ and p in terms of ψ."""
        means = np.einsum("...ji,...i->...j", self.shapes_on(facets), polynomials)
        return means * self.mesh.facets.measures[facets, None]

    def fit(self, polynomials: Floats, facets: Ints) -> Floats:
        """Trace values (size,) from polynomials in terms of ψ, zero away from `facets`.

        A per-face trace is their L2 projection. A continuous one has at each node the mean of their values.
        """
        dofs, weights, dual = self._fitting(facets)
        terms = weights * np.einsum("...ji,...i->...j", dual, polynomials)
        return np.bincount(dofs.ravel(), terms.ravel(), self.size).astype(float)

    @property
    def one(self) -> Floats:
        """The values of the trace that is 1 everywhere."""
        values = np.zeros(self.size)
        values[self.dofs if self.continuous else self.dofs[:, 0]] = 1
        return values

    def from_corners(self, columns: Ints, count: int) -> csr_array:
        """The matrix that gives the first `count` values of the trace nearest to a function linear on each facet.

        `columns` (facets, d) says where the value at each corner of a facet stands, or is −1 if that value is zero.
        """
        facets, nodes = self.mesh.facets, self.basis.nodes
        of_corners = self.shapes.reshape(-1, self.basis.size) @ (self.basis.lagrange.T @ nodes)
        of_corners = of_corners.reshape(len(self.shapes), -1, self.mesh.dim)
        if len(self.shapes) == 1:  # then any one facet of a trace function gives its row
            seen = np.empty(self.size, dtype=np.int32)
            seen[self.dofs.ravel()] = np.arange(self.dofs.size, dtype=np.int32)
            owners, local = np.divmod(seen[:count], self.dofs.shape[1])
            terms = (nodes if self.continuous else of_corners[0]).take(local, axis=0)
            return _sparse_rows(terms, columns.astype(np.int32).take(owners, axis=0), columns.max() + 1)
        terms = of_corners * (facets.measures / self.mesh.face_measures[facets.faces])[:, None, None]
        rows = np.empty(self.size, dtype=np.int32)
        rows[self.dofs[facets.of_face.offsets[:-1]].ravel()] = np.arange(self.size)
        return _summed_by_face(terms, facets.faces, columns)[rows[:count]]

    def with_last(self, last: Bools) -> TraceSpace:
        """The same space with the functions marked `last` at the end, in their order."""
        order = np.concatenate([np.flatnonzero(~last), np.flatnonzero(last)])
        numbers = np.empty(self.size, dtype=np.int32)
        numbers[order] = np.arange(self.size)
        return replace(self, dofs=numbers[self.dofs])

    def _fitting(self, facets: Ints) -> tuple[Ints, Floats, Floats]:
        dofs = self.dofs[facets]
        weights = np.broadcast_to(1.0 if self.continuous else self.mesh.facets.measures[facets, None], dofs.shape)
        totals = np.bincount(dofs.ravel(), weights.ravel())
        return dofs, weights / totals[dofs], self.basis(self.basis.nodes) if self.continuous else self.shapes_on(facets)


def trace_space(mesh: Mesh, method: Method, progress: Progress = silent) -> TraceSpace:
    basis, degree, facets = facet_basis(mesh.dim, method.u_degree), method.trace_degree, mesh.facets
    if method.variant.continuous:
        dofs = _lagrange_dofs(facets.vertices, basis.lattice)
        if len(facets.faces) > mesh.n_faces:
            dofs = _face_by_face(dofs, facets.faces)
        return TraceSpace(mesh, basis, True, degree, int(dofs.max()) + 1, dofs, basis.lagrange[None])
    count = dimension(mesh.dim - 1, degree)
    all_simplices = len(facets.faces) == mesh.n_faces
    shapes = np.eye(count, basis.size)[None] if all_simplices else _face_polynomials(mesh, basis, degree, progress)
    dofs = facets.faces[:, None] * count + np.arange(count)
    return TraceSpace(mesh, basis, False, degree, mesh.n_faces * count, dofs, shapes)


def _sparse_rows(terms: Floats, columns: Ints, width: int | np.integer) -> csr_array:
    """The `terms` (rows, entries of a row) in their `columns`, without those of rounding or of the column −1."""
    kept = (((terms > _ROUNDING) | (terms < -_ROUNDING)) & (columns >= 0)).ravel()
    indices = columns.ravel()
    offsets = running_sums(kept.view(np.int8))[:: terms.shape[-1]].copy()
    return csr_array((terms.compress(kept), indices.compress(kept), offsets), shape=(len(offsets) - 1, int(width)))


def _summed_by_face(terms: Floats, faces: Ints, columns: Ints) -> csr_array:
    """The `terms` (facets, rows of a face, d), added up in the rows of their `faces` and in `columns` (facets, d)."""
    width, (facets, corners) = int(columns.max()) + 1, np.nonzero(columns >= 0)
    keys, places = np.unique(faces[facets] * width + columns[facets, corners], return_inverse=True)
    sums = sums_by(places, terms[facets, :, corners], len(keys)).astype(float)
    sums[np.abs(sums) < _ROUNDING] = 0
    offsets = np.searchsorted(keys, np.arange(faces[-1] + 2) * width).astype(np.int32)
    blocks = sums[:, :, None], (keys % max(width, 1)).astype(np.int32), offsets
    matrix = bsr_array(blocks, shape=((len(offsets) - 1) * terms.shape[1], width)).tocsr()
    matrix.eliminate_zeros()
    return matrix


def _lagrange_dofs(vertices: Ints, lattice: Ints) -> Ints:
    """Number the nodes of all facets, shared ones once, in the order of their first appearance."""
    degree, points = int(lattice[0].sum()), int(vertices.max()) + 1
    names = np.empty((len(vertices), len(lattice)), dtype=np.int64)
    start = points + names.size
    if vertices.shape[1] == 3 and degree > 1:
        ends = vertices[:, [1, 2, 0]], vertices[:, [2, 0, 1]]
        edges = ranks((np.minimum(*ends) * points + np.maximum(*ends)).ravel()).reshape(-1, 3)
    for node, weights in enumerate(lattice):
        support = np.flatnonzero(weights)
        if len(support) == 1:
            names[:, node] = vertices[:, support[0]]
        elif len(support) == len(weights):
            names[:, node] = points + np.arange(node, names.size, len(lattice))
        else:
            a, b = support
            along = np.where(vertices[:, a] < vertices[:, b], weights[a], weights[b])
            names[:, node] = start + edges[:, 3 - a - b] * degree + along
    places = np.arange(names.size)
    first = np.full(names.max() + 1, names.size)
    np.minimum.at(first, names.ravel(), places)
    first = first[names.ravel()]
    return (np.cumsum(first == places) - 1)[first].reshape(names.shape)


def face_ranges(dofs: Ints, faces: Ints) -> tuple[Ints, Ints]:
    """The first and the last face of each trace function, from the `dofs` and the `faces` of the facets."""
    count, each = int(dofs.max()) + 1, np.repeat(faces, dofs.shape[1])
    first, last = np.full(count, len(faces)), np.zeros(count, np.int64)
    np.minimum.at(first, dofs.ravel(), each)
    np.maximum.at(last, dofs.ravel(), each)
    return first, last


def _face_by_face(dofs: Ints, faces: Ints) -> Ints:
    """Renumbered so that the nodes within a face, or within an edge, follow each other: their rows are alike."""
    first, last = face_ranges(dofs, faces)
    numbers = np.empty(len(first), np.int64)
    numbers[np.lexsort((np.bincount(dofs.ravel()), last, first))] = np.arange(len(first))
    return numbers[dofs]


def _face_polynomials(mesh: Mesh, basis: FacetBasis, degree: int, progress: Progress) -> Floats:
    """An orthonormal basis of P_degree on each planar face, in terms of ψ on each of its triangles."""
    facets, axes, centroids = mesh.facets, plane_axes(mesh.face_normals), mesh.face_centroids
    shapes = np.empty((len(facets.faces), dimension(2, degree), basis.size))

    def fill(batch: tuple[Ints, Ints]) -> None:
        faces, own = batch
        shares = facets.measures[own] / facets.measures[own].sum(axis=1, keepdims=True)
        spokes = mesh.points[facets.vertices[own]] - centroids[faces, None, None]
        corners = axes[faces] @ transposed(spokes.reshape(len(faces), -1, 3))
        corners = whitening((corners * np.repeat(shares, 3, axis=1)[:, None]) @ transposed(corners)) @ corners
        nodes = (corners.transpose(1, 0, 2).reshape(-1, 3) @ basis.nodes.T).reshape(2, -1, basis.size)
        values = (monomials(nodes, degree) @ basis.lagrange).reshape(-1, len(faces), own.shape[1] * basis.size)
        values, weights = values.transpose(1, 0, 2), np.repeat(shares, basis.size, axis=1)[:, None]
        for _ in range(2):  # the second pass removes what rounding left in the first
            values = inverse_cholesky((values * weights) @ transposed(values)) @ values
        shapes[own] = values.reshape(len(faces), -1, own.shape[1], basis.size).transpose(0, 2, 1, 3)

    batches = [
        (faces[start : start + _FACES_AT_ONCE], own[start : start + _FACES_AT_ONCE])
        for faces, own in facets.of_face.by_size()
        for start in range(0, len(faces), _FACES_AT_ONCE)
    ]
    in_parallel(fill, batches, progress, "Preparing")
    return shapes
