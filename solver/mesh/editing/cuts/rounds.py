"""Cutting pieces along levels. In one round each piece takes one level, the same as all that it touches."""

import numpy as np

from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.editing.cuts.pieces import Pieces, extents, handed_down
from solver.mesh.editing.draft import Draft
from solver.mesh.editing.splitting import Cuts, both_signs, cut_faces, cut_polygons, cut_solids, require_sound, soundly
from solver.mesh.geometry import area_vectors, dot, length, sums_by, unit
from solver.support import Bools, Floats, Ints, Progress, Ragged

# Shares of a piece's size: a vertex this near to a plane, or to a curve, is on it.
ON_PLANE, _ON_CURVE = 1e-9, 1e-4
# A part with less than this share of the cube of its size is flat, and too small to matter.
_FLAT = 1e-12


def cut_along(pieces: Pieces, levels: Levels, pairs: Ints, progress: Progress) -> tuple[Pieces, Ints]:
    """The pieces after cutting each of `pairs` (piece, level), and the piece that each new one is part of.

    A curve is replaced by chords between the points where it crosses edges, or by a plane where those would spoil a
    piece. It must be nearly flat within each.
    """
    origins = np.arange(len(pieces.parents))
    while len(pairs):
        progress("Cutting cells", 0.5)
        chosen, places = np.unique(pairs[:, 0], return_inverse=True)
        corners = pieces.corners(chosen).take(places)
        signs = _signs(pieces.points, levels, corners, pairs[:, 1])
        crossed = np.flatnonzero(both_signs(corners, signs))
        if not len(crossed):
            break
        pairs, signs, corners = pairs[crossed], signs[corners.positions(crossed)], corners.take(crossed)
        now = _apart(pairs, corners, len(levels))
        point_signs = np.zeros(len(pieces.points), dtype=np.int8)
        point_signs[corners.take(now).values] = signs[corners.positions(now)]
        draft, spoilt = _cut_soundly(pieces.renumbered(), levels, pairs[now], point_signs)
        levels, instead = _tangent_planes(pieces, levels, spoilt[levels.curved(spoilt[:, 1])], point_signs)
        pieces, sources = pieces.succeeded_by(draft)
        pairs, origins = handed_down(np.vstack([np.delete(pairs, now, axis=0), instead]), sources), origins[sources]
    return pieces, origins


def _signs(points: Floats, levels: Levels, corners: Ragged, numbers: Ints) -> Ints:
    """Beside `corners.values`: on which side of its row's level each lies. Rows with one level agree at a vertex."""
    rows, sizes = corners.rows, np.full(len(points), np.inf)
    np.minimum.at(sizes, corners.values, extents(points, corners)[rows])
    at = points.take(corners.values, axis=0)
    heights, gradients = levels.heights(numbers[rows], at)
    near = np.where(levels.curved(numbers), _ON_CURVE, ON_PLANE)[rows] * sizes[corners.values] + 2e-15 * length(at)
    slopes = np.nan_to_num(length(gradients), posinf=0.0)
    signs = np.where(np.abs(heights) > near * slopes, np.sign(heights), 0).astype(np.int8)
    return signs * np.isfinite(corners.sum(heights))[rows]


def _apart(pairs: Ints, corners: Ragged, count: int) -> Ints:
    """The pairs whose level comes first at all their vertices. In a shuffled order few have to wait for others."""
    ranks = np.argsort(np.arange(count) * 0.6180339887498949 % 1).argsort()[pairs[:, 1]]
    first = np.full(corners.values.max() + 1, count)
    np.minimum.at(first, corners.values, ranks[corners.rows])
    return np.flatnonzero(np.minimum.reduceat(first[corners.values], corners.offsets[:-1]) == ranks)


def _cut_soundly(pieces: Pieces, levels: Levels, pairs: Ints, signs: Ints) -> tuple[Draft, Ints]:
    """The draft after all cuts that spoil nothing, and the other pairs."""
    draft, sound = soundly(pieces.draft, len(pairs), lambda own: _cut(pieces, levels, pairs[own], signs))
    return draft, np.delete(pairs, sound, axis=0)


def _crossings(pieces: Pieces, levels: Levels, pairs: Ints, signs: Ints) -> tuple[Ints, Floats, Floats]:
    """The ends of each edge that is crossed and the point there; and for each pair, the mean of its level's points."""
    loops, owners = pieces.loops(pairs[:, 0])
    points, tails, heads, owners = pieces.points, loops.values, loops.values[loops.following], owners[loops.rows]
    crossed, on = np.flatnonzero(signs[tails] * signs[heads] < 0), np.flatnonzero(signs[tails] == 0)
    ends = np.sort(np.column_stack([tails[crossed], heads[crossed]]), axis=1)
    _, first, edges = np.unique(ends @ (len(points), 1), return_index=True, return_inverse=True)
    roots = levels.roots(pairs[owners[crossed[first]], 1], *points[ends[first].T])
    owners = owners[np.append(crossed, on)]
    means = sums_by(owners, np.vstack([roots[edges], points[tails[on]]]), len(pairs)) / np.bincount(owners)[:, None]
    return ends[first], roots, means


def _cut(pieces: Pieces, levels: Levels, pairs: Ints, signs: Ints) -> Draft:
    chosen, curved = pairs[:, 0], levels.curved(pairs[:, 1])
    every: Ints = np.arange(len(pairs))
    ends, roots, means = _crossings(pieces, levels, pairs, signs)
    draft, vertices = pieces.draft.with_points(roots)
    draft, signs = draft.with_split_edges(ends, vertices), np.append(signs, np.zeros(len(roots), dtype=np.int8))
    cuts = Cuts(lambda _, vertices: signs[vertices], levels.heights(pairs[:, 1], means)[1], curved)
    if not pieces.solid:
        return cut_faces(draft, chosen, every, cuts) if draft.points.shape[1] == 3 else draft
    if draft.points.shape[1] == 3:
        _, owners, faces, _ = draft.outward(chosen)
        faces, first = np.unique(faces, return_index=True)
        draft = cut_solids(cut_faces(draft, faces, owners[first], cuts), chosen, cuts)
    else:
        parts, sources = cut_polygons(draft.points, draft.polygons(chosen), every, cuts)
        draft = draft.with_polygons(parts, chosen[sources])
    _check_cells(Pieces(draft, solid=True), handed_down(np.column_stack([chosen, every]), draft.cell_parents), curved)
    return draft


def _check_cells(pieces: Pieces, parts: Ints, curved: Bools) -> None:
    """No part is flat. One with a warped wall is seen whole from its centroid, so that the wall is in the cell."""
    cells, places = parts.T
    (measures, centroids), sizes = pieces.moments(cells), extents(pieces.points, pieces.corners(cells))
    spoilt = measures <= _FLAT * sizes ** centroids.shape[1]
    if centroids.shape[1] == 3 and curved.any():
        facets, owners = pieces.facets(cells)
        cones = dot(area_vectors(facets), facets[:, 0] - centroids[owners])
        spoilt |= curved[places] & (np.bincount(owners, cones < -1e-9 * measures[owners]) > 0)
    require_sound(spoilt, places)


def _tangent_planes(pieces: Pieces, levels: Levels, pairs: Ints, signs: Ints) -> tuple[Levels, Ints]:
    """Planes that stand in for the curves of `pairs`, and pairs with those; none where a plane would only graze."""
    if not len(pairs):
        return levels, pairs
    means, corners = _crossings(pieces, levels, pairs, signs)[2], pieces.corners(pairs[:, 0])
    heights, gradients = levels.heights(pairs[:, 1], means)
    normals = unit(pieces.along(pairs[:, 0], gradients))
    over = dot(pieces.points[corners.values] - means[corners.rows], normals[corners.rows])
    depths = np.minimum(*(np.maximum.reduceat(side, corners.offsets[:-1]) for side in (over, -over)))
    deep = (depths * length(gradients) > np.abs(heights) / 4) & (depths > _ON_CURVE * extents(pieces.points, corners))
    levels, numbers = levels.with_planes(normals[deep], dot(normals, means)[deep])
    return levels, np.column_stack([pairs[deep, 0], numbers])
