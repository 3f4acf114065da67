"""Faces and cells cut into simplices, on which everything is integrated and drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.mesh.geometry import area_vectors, dot, length, signed_measures, unit
from solver.mesh.ragged import Ragged
from solver.mesh.triangulation import triangulate

if TYPE_CHECKING:
    from solver.mesh.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Facets:
    """The edges of a 2D mesh, or the faces of a 3D one cut into triangles, each turning as its face does."""

    vertices: Ints  # (facets, d)
    faces: Ints
    measures: Floats
    normals: Floats
    of_face: Ragged


@dataclass(frozen=True, eq=False)
class Simplices:
    """Triangles or tetrahedra that fill each cell, sorted by cell. `points` starts with the mesh's own."""

    points: Floats
    vertices: Ints  # (simplices, d + 1)
    cells: Ints
    measures: Floats
    of_cell: Ragged


def cut_faces(points: Floats, faces: Ragged) -> Facets:
    if points.shape[1] == 2:
        vertices: Ints = faces.values.reshape(-1, 2)
        owners: Ints = np.arange(len(faces))
    else:
        vertices, owners = triangulate(points, faces)
    areas = area_vectors(points.take(vertices, axis=0))
    of_face = Ragged.from_sizes(np.arange(len(owners)), np.bincount(owners))
    return Facets(vertices, owners, length(areas), unit(areas), of_face)


def cone_measures(mesh: Mesh, apexes: Floats) -> Floats:
    """The signed measure of the simplex that joins each of `mesh.cell_facets.values` to its cell's apex."""
    facets, around = mesh.facets, mesh.cell_facets
    spokes = mesh.points.take(facets.vertices[around.values, 0], axis=0) - np.repeat(apexes, around.sizes, axis=0)
    heights = dot(spokes, facets.normals.take(around.values, axis=0)) * mesh.cell_facet_signs
    return heights * facets.measures[around.values] / mesh.dim


def cut_cells(mesh: Mesh) -> Simplices:
    """A cone from a vertex if the cell is star-shaped about it, else from the centroid, else a general subdivision."""
    points, corners = mesh.points, mesh.cell_corners
    vertices, cells, measures, done = _cones(mesh, points, corners, np.ones(mesh.n_cells, dtype=bool))
    parts = [(vertices, cells, measures)]
    if not done.all():
        if mesh.dim == 3:
            apexes = len(points) + np.cumsum(~done) - 1
            points = np.vstack([points, mesh.cell_centroids[~done]])
            vertices, cells, measures, starred = _cones(mesh, points, apexes, ~done)
            parts.append((vertices, cells, measures))
            done |= starred
        if len(rest := np.flatnonzero(~done)):
            points, vertices, owners = _general(mesh, points, rest)
            parts.append((vertices, rest[owners], signed_measures(points[vertices])))
        vertices, cells, measures = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(cells, kind="stable")
        vertices, cells, measures = vertices[order], cells[order], measures[order]
    return Simplices(points, vertices, cells, measures, Ragged.from_sizes(np.arange(len(cells)), np.bincount(cells)))


def _cones(mesh: Mesh, points: Floats, apexes: Ints, wanted: Bools) -> tuple[Ints, Ints, Floats, Bools]:
    """The cones of those `wanted` cells that are star-shaped about their apex, and which cells those are."""
    around = mesh.cell_facets
    owners = around.rows
    measures = cone_measures(mesh, points.take(apexes, axis=0))
    shares = measures / mesh.cell_measures[owners]
    starred = wanted & (np.minimum.reduceat(shares, around.offsets[:-1]) > -1e-7)
    # A face that is planar only to rounding leaves slivers of either sign; they count, or the cell would not close.
    kept = np.flatnonzero(starred[owners] & (np.abs(shares) > 1e-14))
    bases = mesh.facets.vertices.take(around.values[kept], axis=0)
    bases = np.where(mesh.cell_facet_signs[kept, None] > 0, bases, bases[:, ::-1])
    solid = (bases != apexes[owners[kept], None]).all(axis=1)
    kept = kept[solid]
    return np.column_stack([apexes[owners[kept]], bases[solid]]), owners[kept], measures[kept], starred


def _general(mesh: Mesh, points: Floats, cells: Ints) -> tuple[Floats, Ints, Ints]:
    """The points with any new ones added, simplices, and each one's place in `cells`."""
    if mesh.dim == 2:
        return points, *triangulate(points, mesh.cell_vertices.take(cells))

    from solver.mesh.convex_pieces import tetrahedralize

    pieces = []
    for cell in cells:
        around = mesh.cell_facets.positions(np.array([cell]))
        triangles = mesh.facets.vertices[mesh.cell_facets.values[around]]
        outward = np.where(mesh.cell_facet_signs[around, None] > 0, triangles, triangles[:, ::-1])
        pieces.append(tetrahedralize(points[outward]))
    corners = np.concatenate(pieces).reshape(-1, 3)
    owners = np.repeat(np.arange(len(cells)), [len(piece) for piece in pieces])
    return np.vstack([points, corners]), len(points) + np.arange(len(corners)).reshape(-1, 4), owners
