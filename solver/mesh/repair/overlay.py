"""Faces of one plane, cut along each other's edges."""

from typing import NamedTuple

import numpy as np

from solver.mesh.geometry import length, loop_areas, plane_axes, unit
from solver.mesh.repair.hanging_points import points_inside
from solver.support import Floats, Ints, Ragged


class Overlay(NamedTuple):
    crossings: Floats  # new points
    pieces: Ragged  # a piece that two faces cover is there twice
    faces: Ints  # of each piece
    splits: Ints  # (m, 3): the ends of an edge, and a crossing on it


def overlay(points: Floats, faces: Ragged, first_new: int) -> Overlay:
    """The crossings are numbered from `first_new`. A piece with a hole is cut into triangles."""
    import shapely

    areas = loop_areas(points, faces)
    axes = plane_axes(unit(areas[[length(areas).argmax()]]))[0]
    vertices, local = np.unique(faces.values, return_inverse=True)
    flat = (points[vertices] - points[vertices].mean(axis=0)) @ axes.T
    outlines = shapely.linearrings(flat[local], indices=faces.rows)
    pieces = shapely.get_parts(shapely.polygonize([shapely.union_all(outlines)]))
    holed = shapely.get_num_interior_rings(pieces) > 0
    pieces = np.append(pieces[~holed], shapely.get_parts(shapely.constrained_delaunay_triangles(pieces[holed])))
    found, members = shapely.STRtree(shapely.polygons(outlines)).query(shapely.point_on_surface(pieces), "intersects")
    corners, rows = shapely.get_coordinates(pieces[found], return_index=True)
    unclosed = np.diff(rows, append=-1) == 0
    # The vertices come back with exactly the coordinates that they had; any other corner is a crossing.
    places, numbers = np.unique(np.vstack([flat, corners[unclosed]]), axis=0, return_inverse=True)
    numbers, renumbered = numbers.ravel(), np.full(len(places), -1)
    renumbered[numbers[: len(flat)]] = vertices
    new = np.flatnonzero(renumbered < 0)
    renumbered[new] = first_new + np.arange(len(new))
    edges = np.unique(np.sort(numbers[np.stack([local, local[faces.following]], axis=1)], axis=1), axis=0)
    crossed, crossing = points_inside(places, edges, new, np.full(len(places), 1e-13 * np.abs(flat).max()))
    # A crossing is put on one of its edges in space, which rounding may have moved out of the plane.
    start, end = edges[crossed].T
    along = length(places[crossing] - places[start]) / length(places[end] - places[start])
    lifted = points[vertices].mean(axis=0) + places @ axes
    lifted[crossing] = points[renumbered[start]] + along[:, None] * (
        points[renumbered[end]] - points[renumbered[start]]
    )
    loops = Ragged.from_sizes(renumbered[numbers[len(flat) :]], np.bincount(rows[unclosed]))
    return Overlay(lifted[new], loops, members, renumbered[np.column_stack([start, end, crossing])])
