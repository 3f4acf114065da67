"""Polygons, convex or not, cut along a line. They are the cells of a plane mesh, or the faces of a solid one."""

import numpy as np

from solver.mesh.editing.cuts.pieces import require_sound
from solver.mesh.geometry import chain, dot, length, loop_areas, unit, vertex_means
from solver.support import Bools, Floats, Ints, Ragged

# How far a sound part's middle lies behind each of its sides, as a share of the part's perimeter.
_DEPTH = 1e-7


def cut_polygons(
    points: Floats, loops: Ragged, signs: Ints, gradients: Floats, curved: Bools, places: Ints
) -> tuple[Ragged, Ints]:
    """The parts of `loops` on either side of a level, and the loop of each.

    `signs` tell on which side each point lies, and no edge runs from one side to the other. Each loop has vertices
    on both sides, and a `gradient` across the level. `Unsound` names the `places` of those that cannot be cut.
    """
    if points.shape[1] == 2:
        points, gradients = (np.column_stack([plane, np.zeros(len(plane))]) for plane in (points, gradients))
    normals, rows, side = unit(loop_areas(points, loops)), loops.rows, signs[loops.values]
    zeros = np.bincount(rows, side == 0)
    require_sound(curved & (zeros != 2), places)
    # Looking forwards along the line, the positive side is on the left. Between two ends only, the signs tell the way.
    spokes = points[loops.values] - points[loops.values[loops.offsets[:-1]]][rows]
    along = np.where(zeros[rows] == 2, side[loops.following], dot(spokes, np.cross(gradients, normals)[rows]))
    tails, owners, following = _half_edges(loops, side, along)
    require_sound(np.bincount(following[following >= 0], minlength=len(tails)) != 1, places[owners])
    cycles = chain(0 * tails, np.arange(len(tails)), following)
    parts, sources = cycles.with_values(tails[cycles.values]), owners[cycles.values[cycles.offsets[:-1]]]
    require_sound(curved[sources] & ~starred(points, parts, normals[sources]), places[sources])
    return parts, sources


def _half_edges(loops: Ragged, side: Ints, along: Floats) -> tuple[Ints, Ints, Ints]:
    """The edges of the loops, then the cuts forwards and backwards: each one's first vertex, its loop, and the next."""
    ahead, rows, count = loops.following, loops.rows, len(side)
    behind = np.empty_like(ahead)
    behind[ahead] = np.arange(count)
    stops = np.flatnonzero(side == 0)
    stops = stops[np.lexsort((along[stops], rows[stops]))]
    # A stretch of the line is inside if that is so just above it and just below: an odd number of edges come before.
    beside = np.stack([side[ahead[stops]], side[behind[stops]]])
    inside = np.flatnonzero((beside > 0).sum(axis=0).cumsum() & (beside < 0).sum(axis=0).cumsum() & 1)
    starts, ends = stops[inside], stops[inside + 1]
    upper = np.where(side + side[ahead] == 0, along[ahead] > along, side + side[ahead] > 0).astype(np.int64)
    cut_tails, cut_heads, cut_upper = np.append(starts, ends), np.append(ends, starts), np.repeat([1, 0], len(starts))
    leaving = np.full((2, count), -1)
    leaving[cut_upper, cut_tails] = count + np.arange(len(cut_tails))
    after_edge = np.where(leaving[upper, ahead] >= 0, leaving[upper, ahead], ahead)
    after_cut = np.where(upper[cut_heads] == cut_upper, cut_heads, leaving[cut_upper, cut_heads])
    tails = np.append(np.arange(count), cut_tails)
    return loops.values[tails], rows[tails], np.append(after_edge, after_cut)


def starred(points: Floats, loops: Ragged, normals: Floats) -> Bools:
    """Whether the mean of a loop's vertices sees all of it, so that it neither crosses itself nor is flat."""
    spokes = points[loops.values] - vertex_means(points, loops)[loops.rows]
    edges = spokes[loops.following] - spokes
    depths = dot(np.cross(spokes, unit(edges)), normals[loops.rows])
    return np.minimum.reduceat(depths, loops.offsets[:-1]) > _DEPTH * loops.sum(length(edges))
