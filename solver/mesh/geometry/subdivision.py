"""Faces and cells cut into simplices, on which everything is integrated and drawn."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.mesh.geometry.measures import area_vectors, dot, length, signed_measures, unit
from solver.mesh.geometry.triangulation import triangulate
from solver.support import Bools, Floats, Ints, Ragged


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


@dataclass(frozen=True, eq=False)
class Shells:
    """Cells as the `facets` `around` each. Beside `around.values`, `signs` is 1 where a normal points out, else −1."""

    points: Floats
    facets: Facets
    around: Ragged
    signs: Ints


def cone_measures(shells: Shells, apexes: Floats) -> Floats:
    """The signed measure of the simplex that joins each of `shells.around.values` to its cell's apex."""
    facets, around = shells.facets, shells.around
    spokes = shells.points.take(facets.vertices[around.values, 0], axis=0) - np.repeat(apexes, around.sizes, axis=0)
    heights = dot(spokes, facets.normals.take(around.values, axis=0)) * shells.signs
    return heights * facets.measures[around.values] / shells.points.shape[1]


def cut_cells(shells: Shells, cell_vertices: Ragged, centroids: Callable[[], Floats]) -> Simplices:
    """A cone from a vertex if the cell is star-shaped about it, else from the centroid, else a general subdivision."""
    points, corners = shells.points, cell_vertices.values[cell_vertices.offsets[:-1]]
    vertices, cells, measures, done = _cones(shells, points, corners, np.ones(len(corners), dtype=bool))
    parts = [(vertices, cells, measures)]
    if not done.all():
        if shells.points.shape[1] == 3:
            apexes = len(points) + np.cumsum(~done) - 1
            points = np.vstack([points, centroids()[~done]])
            vertices, cells, measures, starred = _cones(shells, points, apexes, ~done)
            parts.append((vertices, cells, measures))
            done |= starred
        if len(rest := np.flatnonzero(~done)):
            points, vertices, owners = _general(shells, cell_vertices, points, rest)
            parts.append((vertices, rest[owners], signed_measures(points[vertices])))
        vertices, cells, measures = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(cells, kind="stable")
        vertices, cells, measures = vertices[order], cells[order], measures[order]
    return Simplices(points, vertices, cells, measures, Ragged.from_sizes(np.arange(len(cells)), np.bincount(cells)))


def _cones(shells: Shells, points: Floats, apexes: Ints, wanted: Bools) -> tuple[Ints, Ints, Floats, Bools]:
    """The cones of those `wanted` cells that are star-shaped about their apex, and which cells those are."""
    around = shells.around
    owners = around.rows
    measures = cone_measures(shells, points.take(apexes, axis=0))
    shares = measures / around.sum(measures)[owners]
    starred = wanted & (np.minimum.reduceat(shares, around.offsets[:-1]) > -1e-7)
    # A face that is planar only to rounding leaves slivers of either sign; they count, or the cell would not close.
    kept = np.flatnonzero(starred[owners] & (np.abs(shares) > 1e-14))
    bases = shells.facets.vertices.take(around.values[kept], axis=0)
    bases = np.where(shells.signs[kept, None] > 0, bases, bases[:, ::-1])
    solid = np.ascontiguousarray(apexes[owners[kept]] != bases.T).all(axis=0)
    kept = kept[solid]
    return np.column_stack([apexes[owners[kept]], bases.compress(solid, axis=0)]), owners[kept], measures[kept], starred


def _general(shells: Shells, cell_vertices: Ragged, points: Floats, cells: Ints) -> tuple[Floats, Ints, Ints]:
    """The points with any new ones added, simplices, and each one's place in `cells`."""
    if shells.points.shape[1] == 2:
        return points, *triangulate(points, cell_vertices.take(cells))

    from solver.mesh.geometry.convex_pieces import tetrahedralize

    pieces = []
    for cell in cells:
        around = shells.around.positions(np.array([cell]))
        triangles = shells.facets.vertices[shells.around.values[around]]
        outward = np.where(shells.signs[around, None] > 0, triangles, triangles[:, ::-1])
        pieces.append(tetrahedralize(points[outward]))
    corners = np.concatenate(pieces).reshape(-1, 3)
    owners = np.repeat(np.arange(len(cells)), [len(piece) for piece in pieces])
    return np.vstack([points, corners]), len(points) + np.arange(len(corners)).reshape(-1, 4), owners
