"""Splitting chosen polygons by their true corners. A vertex that lies inside a side is no corner, but a midpoint."""

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.local.chords import halved
from solver.mesh.editing.local.outlines import TIE, Outlines, arcs
from solver.mesh.geometry import cross2, sums_by, unit
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints, Ragged

# A vertex that turns by an angle between these is inside a side, which may be the chords of a curve.
_CORNER, _DENT = 0.45 * TIE, -0.2 * TIE
_MOST_CORNERS = 9
# Against the mean side of its polygon, a side that is too short to be halved.
_SHORT = 0.3 * TIE
# How far from the middle of a side, as a share of it, a vertex still serves as the midpoint.
_REACH = 1 / 6


def split_cells(mesh: Mesh, cells: Ints) -> Draft:
    """Four triangles from a triangle, a quad at each corner of another convex polygon, and quarters of the rest."""
    outlines = Outlines(mesh.points, mesh.cell_vertices.take(cells))
    rows, entries, along, centres, plain = _midpoints(outlines, mesh.cell_centroids[cells])
    draft = Draft.of(mesh)
    if plain.any():
        kept = plain[rows]
        draft, midpoints = outlines.vertices(draft, entries[kept], along[kept])
        spokes = Ragged.from_sizes(midpoints, np.bincount(rows[kept])[np.flatnonzero(plain)])
        draft = _split_at(draft, cells[plain], spokes, centres[plain])
    if not plain.all():
        for _ in range(2):
            draft = halved(draft, np.flatnonzero(np.isin(draft.cell_parents, cells[~plain])))
    return draft


def _midpoints(outlines: Outlines, centroids: Floats) -> tuple[Ints, Ints, Floats, Floats, Bools]:
    """The polygon and the place of each side's midpoint; each polygon's centre, and whether it splits well by these."""
    count, is_corner = len(centroids), outlines.turns > _CORNER
    sides = np.bincount(outlines.rows[is_corner], minlength=count)
    plain = (sides >= 3) & (sides <= _MOST_CORNERS) & (outlines.loops.sum(1.0 * (outlines.turns < _DENT)) == 0)
    corners = np.flatnonzero(is_corner & plain[outlines.rows])
    rows = outlines.rows[corners]
    if not len(rows):
        return rows, rows, np.empty(0), centroids, plain
    widths = (outlines.stations[corners[_next(rows)]] - outlines.stations[corners]) % 1
    means = sums_by(rows, outlines.points[outlines.loops.values[corners]] - centroids[rows], count) / 4
    centres = centroids + means * (sides == 4)[:, None]
    long = widths * sides[rows] > _SHORT
    kept = long | (np.bincount(rows, long) < 3)[rows]
    rows, corners, widths = rows[kept], corners[kept], widths[kept]
    entries, along = outlines.places(rows, outlines.stations[corners] + widths / 2, _REACH * widths)
    # The centre must see every edge, and so must the midpoints of a triangle whose sides are curved.
    spokes = outlines.points[outlines.loops.values] - centres[outlines.rows]
    plain &= outlines.loops.sum(1.0 * (cross2(spokes, outlines.edges) <= 0)) == 0
    bends = outlines.loops.sum(np.where(is_corner, 0, np.abs(outlines.turns)))
    middles = outlines.at(entries, along)
    room = cross2(unit(middles[_next(rows)] - middles), -unit(outlines.edges[entries]))
    plain &= np.bincount(rows, np.abs(room) < np.minimum(bends[rows], 0.3) - 1e-6, count) == 0
    return rows, entries, along, centres, plain


def _next(rows: Ints) -> Ints:
    return Ragged.from_sizes(rows, np.unique(rows, return_counts=True)[1]).following


def _split_at(draft: Draft, cells: Ints, midpoints: Ragged, centres: Floats) -> Draft:
    """A child between each two midpoints: closed by the centre, or in a triangle by the side of a fourth child."""
    rows, centred = midpoints.rows, midpoints.sizes > 3
    outer = arcs(draft.polygons(cells), rows, midpoints.values, midpoints.values[midpoints.following])
    draft, numbers = draft.with_points(centres[centred])
    values = np.insert(outer.values, outer.offsets[1:][centred[rows]], np.repeat(numbers, midpoints.sizes[centred]))
    children = [Ragged.from_sizes(values, outer.sizes + centred[rows]), midpoints.take(np.flatnonzero(~centred))]
    return draft.with_polygons(Ragged.joined(children), np.append(cells[rows], cells[~centred]))
