"""Solids from layers of plane cells."""

import numpy as np

from solver.mesh.generators.layout import Layout, Polygons, Polyhedra, used_points
from solver.mesh.geometry import cross2, face_loops, vertex_means
from solver.support import Bools, Floats, Ints, Ragged


def prisms(base: Polygons, layout: Layout) -> Polyhedra:
    loops, above = base.loops, len(base.points)
    tails, heads = loops.values, loops.values[loops.following]
    walls = Ragged.from_rows(np.stack([tails, heads, heads + above, tails + above], axis=1))
    faces = Ragged.joined([loops.reversed_where(np.ones(len(loops), bool)), loops.with_values(tails + above), walls])
    return _stacked(base, layout, faces, np.concatenate([np.tile(np.arange(len(loops)), 2), loops.rows]), 1)


def tetrahedra(base: Polygons, layout: Layout) -> Polyhedra:
    """Three over each triangle.

    Each wall is cut from the foot of its lower-numbered edge to the top of the other, so both of its prisms agree. On
    a grid this gives six tetrahedra round each cube's diagonal (1, 1, 1).
    """
    low = np.sort(base.loops.values.reshape(-1, 3), axis=1)
    table = np.hstack([low, low + len(base.points)])[:, [[0, 1, 2, 5], [0, 4, 1, 5], [0, 3, 4, 5]]]
    first, second, third = base.points[low.T]
    clockwise = cross2(second - first, third - first) < 0
    table[clockwise] = table[clockwise][..., [1, 0, 2, 3]]
    return _stacked(base, layout, *face_loops("tetra", table.reshape(-1, 4)), 3)


def _stacked(base: Polygons, layout: Layout, faces: Ragged, cells: Ints, per_polygon: int) -> Polyhedra:
    """Repeat the `faces` of the lowest layer, whose cells come `per_polygon` to each polygon of the base."""
    heights = layout.grid_lines(2)
    order = np.argsort(cells, kind="stable")
    faces, cells = faces.take(order), cells[order]
    layers = np.arange(len(heights) - 1)[:, None]
    points = np.column_stack([np.tile(base.points, (len(heights), 1)), np.repeat(heights, len(base.points))])
    faces = Ragged.from_sizes((faces.values + layers * len(base.points)).ravel(), np.tile(faces.sizes, len(layers)))
    cells = (cells + layers * per_polygon * len(base.loops)).ravel()
    if not layout.shape.solid:
        return Polyhedra(points, faces, cells)
    kept = np.repeat(~_in_notch(base, heights).ravel(), per_polygon)
    rows = np.flatnonzero(kept[cells])
    return Polyhedra(*used_points(points, faces.take(rows)), (np.cumsum(kept) - 1)[cells[rows]])


def _in_notch(base: Polygons, heights: Floats) -> Bools:
    """(layers, polygons): the cells of the octant that the Fichera corner lacks."""
    return (heights[1:, None] > 0) & (vertex_means(base.points, base.loops) > 0).all(axis=1)
