"""Sides of cells that follow a circle by several chords."""

import numpy as np

from solver.mesh.generators.layout import Layout, Polygons
from solver.mesh.geometry import triangulate
from solver.support import Ragged


def rounded(cells: Polygons, layout: Layout) -> Polygons:
    """`cells` with each side that stands for an arc replaced by `segments` chords, whose ends lie on the circle."""
    loops, outline, count = cells.loops, layout.outline, layout.domain.segments
    if not layout.circles:
        return cells
    points, tails, heads = cells.points @ np.array([1, 1j]), loops.values, loops.values[loops.following]
    outer = np.flatnonzero(~np.isin(tails * len(points) + heads, heads * len(points) + tails))
    starts, ends = cells.points[tails[outer]], cells.points[heads[outer]]
    sides = outline.sides[outline.nearest_segments((starts + ends) / 2, (ends - starts)[:, ::-1] * (1, -1))]
    centres, radii = np.array([layout.circles.get(name, (0, 0)) for name in outline.names], dtype=complex)[sides].T
    arcs, centres, radii = outer[radii != 0], centres[radii != 0], radii[radii != 0].real
    for vertices in (tails[arcs], heads[arcs]):
        spokes = points[vertices] - centres
        # Points that are on the circle stay exactly where they are.
        off = np.abs(np.abs(spokes) - radii) > 1e-12 * radii
        points[vertices[off]] = (centres + spokes * radii / np.abs(spokes))[off]
    spokes = points[tails[arcs]] - centres
    angles = np.angle((points[heads[arcs]] - centres) / spokes)[:, None] * np.arange(1, count) / count
    added = (centres[:, None] + spokes[:, None] * np.exp(1j * angles)).ravel()
    values = np.insert(tails, np.repeat(arcs + 1, count - 1), len(points) + np.arange(len(added)))
    sizes = loops.sizes + (count - 1) * np.bincount(loops.rows[arcs], minlength=len(loops))
    points = np.append(points, added)
    return Polygons(np.column_stack([points.real, points.imag]), Ragged.from_sizes(values, sizes))


def as_triangles(cells: Polygons) -> Polygons:
    """Tetrahedra need triangles to stand on."""
    return Polygons(cells.points, Ragged.from_rows(triangulate(cells.points, cells.loops)[0]))
