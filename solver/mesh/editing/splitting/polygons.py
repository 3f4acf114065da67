"""Polygons, convex or not, cut along a line. They are the cells of a plane mesh, or the faces of a solid one."""

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.splitting.cuts import Cuts, both_signs, require_sound
from solver.mesh.geometry import chain, dot, length, loop_areas, unit, vertex_means
from solver.support import Bools, Floats, Ints, Ragged

# How far a sound part's middle lies behind each of its sides, as a share of the part's perimeter.
_DEPTH = 1e-7


def cut_faces(draft: Draft, faces: Ints, places: Ints, cuts: Cuts) -> Draft:
    """In 3D: each of `faces` that its cut, the one at `places`, passes through is replaced by its parts."""
    loops = draft.faces.take(faces)
    if not len(crossed := np.flatnonzero(both_signs(loops, cuts.sides(places[loops.rows], loops.values)))):
        return draft
    parts, sources = cut_polygons(draft.points, loops.take(crossed), places[crossed], cuts)
    return draft.with_split_faces(parts, faces[crossed[sources]])


def cut_polygons(points: Floats, loops: Ragged, places: Ints, cuts: Cuts) -> tuple[Ragged, Ints]:
    """The parts of `loops`, the lower first, and the loop of each. All lie on both sides of their cuts at `places`."""
    gradients, curved = cuts.gradients[places], cuts.curved[places]
    if points.shape[1] == 2:
        points, gradients = (np.column_stack([plane, np.zeros(len(plane))]) for plane in (points, gradients))
    normals, rows = unit(loop_areas(points, loops)), loops.rows
    side = cuts.sides(places[rows], loops.values)
    zeros = np.bincount(rows, side == 0)
    require_sound(curved & (zeros != 2), places)
    # Looking forwards along the line, the positive side is on the left. Between two ends only, the signs tell the way.
    spokes = points[loops.values] - points[loops.values[loops.offsets[:-1]]][rows]
    along = np.where(zeros[rows] == 2, side[loops.following], dot(spokes, np.cross(gradients, normals)[rows]))
    tails, owners, upper, following = _half_edges(loops, side, along)
    require_sound(np.bincount(following[following >= 0], minlength=len(tails)) != 1, places[owners])
    require_sound(upper != upper[following], places[owners])
    cycles = chain(2 * owners + upper, np.arange(len(tails)), following)
    parts, sources = cycles.with_values(tails[cycles.values]), owners[cycles.values[cycles.offsets[:-1]]]
    require_sound(curved[sources] & ~starred(points, parts, normals[sources]), places[sources])
    return parts, sources


def _half_edges(loops: Ragged, side: Ints, along: Floats) -> tuple[Ints, Ints, Ints, Ints]:
    """The edges of the loops, then the cuts both ways: each one's first vertex, its loop, 1 if upper, and the next."""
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
    return loops.values[tails], rows[tails], np.append(upper, cut_upper), np.append(after_edge, after_cut)


def starred(points: Floats, loops: Ragged, normals: Floats) -> Bools:
    """Whether the mean of a loop's vertices sees all of it, so that it neither crosses itself nor is flat."""
    spokes = points[loops.values] - vertex_means(points, loops)[loops.rows]
    edges = spokes[loops.following] - spokes
    depths = dot(np.cross(spokes, unit(edges)), normals[loops.rows])
    return np.minimum.reduceat(depths, loops.offsets[:-1]) > _DEPTH * loops.sum(length(edges))
