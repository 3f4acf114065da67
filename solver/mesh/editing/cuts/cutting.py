"""Cutting a plane mesh along a drawn line."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.editing.cuts.pieces import Pieces
from solver.mesh.editing.cuts.rounds import cut_along
from solver.mesh.editing.cuts.snapping import REACH, snapped
from solver.mesh.editing.draft import Draft
from solver.mesh.editing.rebuild import rebuild
from solver.mesh.geometry import length, place, unit
from solver.mesh.mesh import Mesh
from solver.support import Floats, InputError, Ints, silent


def cut(mesh: Mesh, a: ArrayLike, b: ArrayLike) -> Mesh:
    """`mesh` with every cell that the segment from `a` to `b` passes through cut right across, along its line."""
    if mesh.dim != 2:
        raise InputError("only a 2D mesh can be cut along a line. In 3D, write the plane as a region's rule, and fit.")
    try:
        start, end = ends = np.array([a, b], dtype=float).reshape(2, 2)
    except (TypeError, ValueError):
        raise InputError("a cut needs two points, each (x, y).") from None
    if not np.isfinite(ends).all() or (start == end).all():
        raise InputError("a cut needs two different points, with finite coordinates.")
    normal = unit((end - start)[::-1] * (-1, 1))
    line, cells = Levels(normal[None], np.array([normal @ start])), _passed(mesh, start, end)
    pairs = np.column_stack([cells, 0 * cells])
    points = snapped(mesh, line, pairs, lambda cells, low, high: np.ones(len(cells), dtype=bool))
    pieces, sources = cut_along(Pieces(replace(Draft.of(mesh), points=points), solid=True), line, pairs, silent)
    if len(sources) == mesh.n_cells:
        cause = f"the line from {place(start)} to {place(end)} cuts no cell: it misses the mesh, or runs along edges."
        raise InputError(cause)
    return rebuild(mesh, pieces.draft)


def _passed(mesh: Mesh, start: Floats, end: Floats) -> Ints:
    """The cells that hold more of the segment than the little by which a drawn end overshoots an edge."""
    import shapely

    reach = mesh.cell_diameters
    offsets, way = mesh.points[mesh.cell_corners] - start, unit(end - start)
    nearest = np.clip(offsets @ way, 0, length(end - start))[:, None] * way
    if not len(cells := np.flatnonzero(length(offsets - nearest) <= reach)):
        return cells
    loops = mesh.cell_vertices.take(cells)
    polygons = shapely.polygons(shapely.linearrings(mesh.points[loops.values], indices=loops.rows))
    held = shapely.length(shapely.intersection(polygons, shapely.LineString([start, end])))
    return cells[held > 1e-3 * REACH * np.minimum(reach[cells], length(end - start))]
