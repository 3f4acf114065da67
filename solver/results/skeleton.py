"""What lives on the faces: the trace λ_h and the numerical flux σ̂·n = σ_h·n − α (u_h − λ_h)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh import Mesh
from solver.mesh.geometry import dot
from solver.results.fields import Fields, recover
from solver.scheme import Recovery
from solver.spaces import Method, TraceSpace, facet_basis
from solver.support import Floats, Ints, Progress, Ragged


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Each function takes `points` (m, d) or (m, q, d) on `facets` (m,). `side` picks a face's first or second cell."""

    space: TraceSpace
    values: Floats
    fields: Fields
    method: Method
    penalties: Floats  # (facets, 2): α on each side

    def add(self, levels: Floats) -> None:
        """Raise u_h and λ_h by `levels` (cells,), which are equal on cells that the trace joins."""
        space, mesh = self.space, self.space.mesh
        self.fields.u[:, 0, 0] += levels
        self.fields.u_integrals[:] += levels * mesh.cell_measures
        on_trace = np.zeros(space.size)
        on_trace[space.dofs] = levels[mesh.face_cells[mesh.facets.faces, :1]]
        self.values[:] += on_trace * space.one

    def trace(self, points: ArrayLike, facets: ArrayLike) -> Floats:
        facets = np.asarray(facets, dtype=np.int64)
        return self._evaluate(self.space.expand(self.values, facets), points, facets)

    def jump(self, points: ArrayLike, facets: ArrayLike, side: ArrayLike = 0) -> Floats:
        """u_h − λ_h; nan from the outside of the mesh."""
        facets = np.asarray(facets, dtype=np.int64)
        return self._evaluate(
            self._restricted(facets, side)[0] - self.space.expand(self.values, facets), points, facets
        )

    def flux(self, points: ArrayLike, facets: ArrayLike, side: ArrayLike = 0) -> Floats:
        """σ̂·n, with n out of the cell."""
        facets = np.asarray(facets, dtype=np.int64)
        return self._evaluate(self.flux_polynomials(facets, side), points, facets)

    def flux_jump(self, points: ArrayLike, facets: ArrayLike) -> Floats:
        """The sum of σ̂·n from both cells, which is zero where the flux is conserved; 0 on the boundary."""
        facets = np.asarray(facets, dtype=np.int64)
        return self._evaluate(
            np.nan_to_num(sum(self.flux_polynomials(facets, side) for side in (0, 1))), points, facets
        )

    def nodes(self) -> tuple[Floats, Floats, Ints]:
        """One point for each trace function, λ_h there, and its facet.

        A per-face trace has no nodes of its own: its points are spread inside the largest facet of each face.
        """
        space, mesh = self.space, self.space.mesh
        nodes = facet_basis(mesh.dim, space.degree).nodes
        if space.continuous:
            facets, local = np.divmod(np.unique(space.dofs, return_index=True)[1], len(nodes))
        else:
            largest = np.lexsort((-mesh.facets.measures, mesh.facets.faces))[mesh.facets.of_face.offsets[:-1]]
            facets, local = np.repeat(largest, len(nodes)), np.tile(np.arange(len(nodes)), len(largest))
            nodes = (space.degree * nodes + 0.5) / (space.degree + mesh.dim / 2)
        points = np.einsum("mv,mvd->md", nodes[local], mesh.points[mesh.facets.vertices[facets]])
        return points, dot(space.expand(self.values, facets), space.basis(nodes)[local]), facets

    def cell_balance(self, cell: int) -> tuple[float, float]:
        """∮σ̂·n and ∫f of one cell, which add up to zero."""
        mesh = self.space.mesh
        around = mesh.cell_facets.positions(np.array([cell]))
        facets = mesh.cell_facets.values[around]
        means = self.flux_polynomials(facets, mesh.cell_facet_signs[around] < 0)[:, 0]
        return float(means @ mesh.facets.measures[facets]), float(self.fields.sources[cell])

    def flux_polynomials(self, facets: Ints, side: ArrayLike) -> Floats:
        """σ̂·n on each facet in terms of ψ."""
        u, normal_flux = self._restricted(facets, side)
        if self.space.degree < self.method.u_degree:
            u = self._projected_u(facets, side)
        alpha = self.penalties[facets, np.asarray(side, dtype=np.int64)]
        return normal_flux - alpha[:, None] * (u - self.space.expand(self.values, facets))

    def _cells(self, facets: Ints, side: ArrayLike) -> Ints:
        mesh = self.space.mesh
        return mesh.face_cells[mesh.facets.faces[facets], np.asarray(side, dtype=np.int64)]

    def _restricted(self, facets: Ints, side: ArrayLike) -> tuple[Floats, Floats]:
        """u_h and σ_h·n in terms of ψ."""
        mesh, basis, cells = self.space.mesh, self.space.basis, self._cells(facets, side)
        u, sigma = self.fields(mesh.points.T[:, mesh.facets.vertices[facets]] @ basis.nodes.T, cells)
        signs = np.where(cells < 0, np.nan, 1.0)[:, None]
        outward = mesh.facets.normals[facets] * np.where(side, -1.0, 1.0)[..., None]
        return signs * u @ basis.lagrange, signs * np.einsum("mdq,md->mq", sigma, outward) @ basis.lagrange

    def _projected_u(self, facets: Ints, side: ArrayLike) -> Floats:
        """The L2 projection of u_h on the polynomials of each facet's whole face."""
        space, mesh = self.space, self.space.mesh
        faces = mesh.facets.faces[facets]
        whole: Ragged = mesh.facets.of_face.take(faces)
        u = self._restricted(whole.values, np.broadcast_to(side, facets.shape)[whole.rows])[0]
        projection = whole.sum(space.moments(u, whole.values)) / mesh.face_measures[faces, None]
        return np.einsum("...j,...ji->...i", projection, space.shapes_on(facets))

    def _evaluate(self, polynomials: Floats, points: ArrayLike, facets: Ints) -> Floats:
        mesh, points = self.space.mesh, np.asarray(points, dtype=float)
        corners = mesh.points[mesh.facets.vertices[facets]]
        edges = corners[:, 1:] - corners[:, :1]
        duals = edges if mesh.dim == 2 else np.cross(edges[:, ::-1], mesh.facets.normals[facets, None])
        offsets = (points if points.ndim == 3 else points[:, None]) - corners[:, :1]
        along = offsets @ (duals / dot(duals, edges)[:, :, None]).swapaxes(1, 2)
        psi = self.space.basis(np.concatenate([1 - along.sum(axis=2, keepdims=True), along], axis=2))
        return np.einsum("mqi,mi->mq", psi, polynomials).reshape(points.shape[:-1])


def recovered(
    space: TraceSpace, method: Method, recoveries: list[Recovery], trace: Floats, progress: Progress
) -> Skeleton:
    """The `trace` with the u_h and σ_h that belong to it."""
    fields = recover(space.mesh, method, recoveries, trace, progress)
    return Skeleton(space, trace, fields, method, _facet_penalties(space.mesh, recoveries))


def _facet_penalties(mesh: Mesh, recoveries: list[Recovery]) -> Floats:
    """α (facets, 2) as each facet's first and second cell have it; nan from outside the mesh."""
    alpha = np.full((len(mesh.facets.faces), 2), np.nan)
    for part in recoveries:
        alpha[mesh.cell_facets.values[part.around], (mesh.cell_facet_signs[part.around] < 0).astype(int)] = part.alpha
    return alpha
