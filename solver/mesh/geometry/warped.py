"""Cutting faces that are not planar into triangles, once for both of their cells."""

import numpy as np

from solver.mesh.geometry.measures import area_vectors, dot, length, loop_areas, unit, vertex_means
from solver.mesh.geometry.topology import Topology
from solver.mesh.geometry.triangulation import triangulate
from solver.support import Floats, Ints, Ragged

# An offset from the plane, relative to the face's size, that costs a linear solution at most as much.
_PLANAR = 1e-8


def planar_faces(topology: Topology) -> Topology:
    """The same cells, with each warped face replaced by triangles."""
    points, faces, face_cells, cells, _ = topology
    warped = _warped(points, faces)
    if not len(warped):
        return topology
    points, triangles, owners = _pieces(points, faces.take(warped))
    kept = np.setdiff1d(np.arange(len(faces)), warped)
    origins = np.concatenate([kept, warped[owners]])
    order = np.argsort(origins, kind="stable")
    pieces = Ragged.joined([faces.take(kept), Ragged.from_rows(triangles)]).take(order)
    origins = origins[order]
    pieces_of = Ragged.from_sizes(np.arange(len(origins)), np.bincount(origins))
    cut = pieces_of.take(cells.values)
    return Topology(points, pieces, face_cells[origins], Ragged(cut.values, cut.offsets[cells.offsets]), origins)


def _warped(points: Floats, faces: Ragged) -> Ints:
    candidates = np.flatnonzero(faces.sizes > 3)
    if not len(candidates):
        return candidates
    loops = faces.take(candidates)
    corners = points[loops.values]
    spokes = corners - vertex_means(points, loops)[loops.rows]
    offsets = np.abs(dot(spokes, unit(loop_areas(points, loops))[loops.rows]))
    size = np.maximum.reduceat(length(spokes), loops.offsets[:-1])
    allowed = 2 * _PLANAR * size[loops.rows] + 1e-14 * np.abs(corners).max(axis=1)
    return candidates[np.unique(loops.rows[offsets > allowed])]


def _pieces(points: Floats, loops: Ragged) -> tuple[Floats, Ints, Ints]:
    """A fan about a new point, the mean of the vertices; where that would fold, triangles between the vertices."""
    centres = vertex_means(points, loops)
    rows, start, end = loops.rows, loops.values, loops.values[loops.following]
    areas = area_vectors(np.stack([centres[rows], points[start], points[end]], axis=1))
    folds = np.bincount(rows, dot(unit(areas), unit(loop_areas(points, loops))[rows]) < 0.05) > 0
    fanned = ~folds[rows]
    fans = np.stack([len(points) + np.cumsum(~folds)[rows] - 1, start, end], axis=1)[fanned]
    others = np.flatnonzero(folds)
    triangles, owners = triangulate(points, loops.take(others))
    return np.vstack([points, centres[~folds]]), np.vstack([fans, triangles]), np.append(rows[fanned], others[owners])
