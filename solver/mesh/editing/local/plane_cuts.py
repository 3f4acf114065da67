"""Cutting many polyhedra at once, each by a plane of its own. Their neighbours gain the cuts in their faces.

A plane may pass through vertices where its cell and the faces of that are convex, or else if it `is_clean`.
"""

from typing import NamedTuple

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.geometry import Degenerate, chain, dot, length, linked_sets, loop_areas, without_holes
from solver.support import Bools, Floats, Ints, Ragged, components

_CRUMB = 0.0803  # of a cell's volume


class Planes(NamedTuple):
    origins: Floats
    normals: Floats  # of length one
    tolerances: Floats  # a point that is nearer lies in the plane

    def take(self, rows: Ints) -> "Planes":
        return Planes(self.origins[rows], self.normals[rows], self.tolerances[rows])

    def heights(self, rows: Ints, points: Floats) -> Floats:
        heights = dot(points - self.origins[rows], self.normals[rows])
        return np.where(np.abs(heights) > self.tolerances[rows], heights, 0)


class Crossings(NamedTuple):
    """Where planes cross edges of their cells, edge after edge and in order along each."""

    planes: Ints
    ends: Ints  # (crossings, 2)
    along: Floats
    gaps: Floats  # to the crossing before, as a share of the edge: 0 if they are the same point, 1 if there is none


def rounding(points: Floats, sizes: Floats) -> Floats:
    """How far a point may seem to be from a plane that it lies in, in cells of these `sizes` at these `points`."""
    return 1e-9 * sizes + 64 * np.finfo(float).eps * np.abs(points).max(axis=1)


def cut_by_planes(draft: Draft, cells: Ints, planes: Planes) -> Draft:
    """Each of `cells` that its plane passes through is replaced by its connected parts on the two sides."""
    loops, owners, _, _ = draft.outward(cells)
    rows = owners[loops.rows]
    heights = planes.heights(rows, draft.points[loops.values])
    crossed = np.flatnonzero(np.bincount(rows, heights < 0) * np.bincount(rows, heights > 0))
    if not len(crossed):
        return draft
    cells, planes = cells[crossed], planes.take(crossed)
    # A face is cut for its first cell, and the parts, which have a new edge, for its second.
    for side in (0, 1):
        found = crossings(draft, cells, planes)
        ends, along = found.ends[found.gaps > 0], found.along[found.gaps > 0]
        tails, heads = draft.points[ends.T]
        draft, vertices = draft.with_points(tails + along[:, None] * (heads - tails))
        draft = _with_cut_faces(draft.with_split_edges(ends, vertices), cells, planes, side)
    return _with_lids(draft, cells, planes)


def crossings(draft: Draft, cells: Ints, planes: Planes) -> Crossings:
    loops, owners, _, _ = draft.outward(cells)
    rows, following = owners[loops.rows], loops.following
    heights = planes.heights(rows, draft.points[loops.values])
    tails = np.flatnonzero((np.sign(heights) * heights[following] < 0) & (loops.values < loops.values[following]))
    ends, along = (
        loops.values[np.stack([tails, following[tails]], axis=1)],
        1 / (1 - heights[following[tails]] / heights[tails]),
    )
    order = np.lexsort((along, ends[:, 1], ends[:, 0]))
    rows, ends, along, gaps = rows[tails[order]], ends[order], along[order], np.ones(len(order))
    gaps[1:] = np.where(np.diff(ends, axis=0).any(axis=1), 1, np.diff(along))
    lengths = length(draft.points[ends[:, 1]] - draft.points[ends[:, 0]])
    gaps[(gaps < 1) & (gaps * lengths < planes.tolerances[rows] / 2)] = 0
    return Crossings(rows, ends, along, gaps)


def is_clean(draft: Draft, cells: Ints, planes: Planes) -> Bools:
    """Whether each cell's surface just passes through its plane at every vertex in that, or lies flat in it there.

    Where it only touches the plane, or passes twice, a part would be pinched.
    """
    loops, owners, _, _ = draft.outward(cells)
    rows, following, corners = loops.rows, loops.following, draft.points[loops.values]
    signs = np.sign(planes.heights(owners[rows], corners))
    above = _edges_above(draft.points, loops, signs, planes.normals[owners])
    keys, vertices = np.unique(owners[rows] * len(draft.points) + loops.values, return_inverse=True)
    rim, edges = _rim(loops, owners, signs, above), corners[following] - corners
    passes = np.bincount(vertices[following], above != above[following])
    passes += np.bincount(vertices[np.append(rim, following[rim])], minlength=len(keys))
    flat = np.bincount(vertices, (loops.sum(np.abs(signs)) == 0)[rows]) > 0
    sound = (np.bincount(vertices, np.abs(signs)) > 0) | (passes == 2) | ((passes == 0) & flat)
    dented = dot(np.cross(edges, edges[following]), loop_areas(draft.points, loops)[rows]) < 0
    sound[vertices[following[dented & (signs[following] == 0) & (signs * signs[following[following]] > 0)]]] = False
    return np.bincount(keys // len(draft.points), ~sound) == 0


def _edges_above(points: Floats, loops: Ragged, signs: Floats, normals: Floats) -> Bools:
    """Which edges go with the upper part: one in the plane does if its face, or else its cell, lies above it."""
    rows, following, areas = loops.rows, loops.following, loop_areas(points, loops)
    lower, upper = np.bincount(rows, signs < 0) > 0, np.bincount(rows, signs > 0) > 0
    sides = signs + signs[following]
    inwards = dot(np.cross(normals, areas)[rows], points[loops.values[following]] - points[loops.values])
    whole = np.where(lower | upper, upper, dot(areas, normals) < 0)
    return np.where((lower & upper)[rows], np.where(sides == 0, inwards, sides) > 0, whole[rows])


def _rim(loops: Ragged, owners: Ints, signs: Floats, above: Bools) -> Ints:
    """The edges in the plane that go with the lower part, while on their other face they go with the upper."""
    level = np.flatnonzero((signs == 0) & (signs[loops.following] == 0))
    ends = np.sort([loops.values[level], loops.values[loops.following[level]]], axis=0)
    twins = level[np.lexsort((above[level], *ends, owners[loops.rows[level]]))].reshape(-1, 2)
    return twins[above[twins[:, 0]] != above[twins[:, 1]], 0]


def _with_cut_faces(draft: Draft, cells: Ints, planes: Planes, side: int) -> Draft:
    _, owners, faces, sides = draft.outward(cells)
    owners, faces = owners[sides == side], faces[sides == side]
    loops = draft.faces.take(faces)
    signs = np.sign(planes.heights(owners[loops.rows], draft.points[loops.values]))
    crossed = np.flatnonzero(np.bincount(loops.rows, signs < 0) * np.bincount(loops.rows, signs > 0))
    if not len(crossed):
        return draft
    signs, loops, owners, faces = signs[loops.positions(crossed)], loops.take(crossed), owners[crossed], faces[crossed]
    rows, following = loops.rows, loops.following
    above = _edges_above(draft.points, loops, signs, planes.normals[owners])
    changes = following[above != above[following]]
    directions = np.cross(loop_areas(draft.points, loops), planes.normals[owners])[rows[changes]]
    distances = dot(draft.points[loops.values[changes]] - planes.origins[owners[rows[changes]]], directions)
    cuts = changes[np.lexsort((distances, rows[changes]))].reshape(-1, 2)
    tails = np.concatenate([np.arange(len(rows)), cuts[:, 0], cuts[:, 1]])
    heads = np.concatenate([following, cuts[:, 1], cuts[:, 0]])
    parts = chain(2 * rows[tails] + np.append(above, np.repeat([0, 1], len(cuts))), tails, heads)
    if parts.sizes.min() < 3:
        raise Degenerate
    entries = tails[parts.values]
    return draft.with_split_faces(parts.with_values(loops.values[entries]), faces[rows[entries[parts.offsets[:-1]]]])


def _with_lids(draft: Draft, cells: Ints, planes: Planes) -> Draft:
    loops, owners, faces, sides = draft.outward(cells)
    rows, following = loops.rows, loops.following
    signs = np.sign(planes.heights(owners[rows], draft.points[loops.values]))
    above = _edges_above(draft.points, loops, signs, planes.normals[owners])
    rim = _rim(loops, owners, signs, above)
    above = above[loops.offsets[:-1]]
    rings = chain(owners[rows[rim]], loops.values[following[rim]], loops.values[rim])
    ring_owners = owners[rows[rim[rings.values[rings.offsets[:-1]]]]]
    lids, lid_owners = _lids(
        draft.points, rings.with_values(loops.values[following[rim[rings.values]]]), ring_owners, planes
    )
    every = Ragged.joined([loops, lids, lids])
    halves = np.concatenate([2 * owners + above, 2 * lid_owners, 2 * lid_owners + 1])
    parts = linked_sets(every.rows, halves[every.rows] * len(draft.points) + every.values)
    cones = dot(
        loop_areas(draft.points, loops), draft.points[loops.values[loops.offsets[:-1]]] - planes.origins[owners]
    )
    parts, kept = _without_crumbs(
        parts, cones / np.bincount(owners, cones)[owners], np.bincount(lid_owners)[lid_owners] > 1
    )
    sources = np.empty(parts.max() + 1, dtype=np.int64)
    sources[parts] = cells[halves // 2]
    # The first part of a cell keeps its number.
    later = np.ones(len(sources), dtype=bool)
    later[np.unique(sources, return_index=True)[1]] = False
    count = len(draft.cell_parents)
    numbers = np.where(later, count + np.cumsum(later) - 1, sources)[parts]
    face_cells = draft.face_cells.copy()
    face_cells[faces, sides] = numbers[: len(faces)]
    lid_cells = numbers[len(faces) :].reshape(2, -1).T[kept]
    return draft.with_walls(lids.take(kept), lid_cells, face_cells, np.append(np.arange(count), sources[later]))


def _without_crumbs(parts: Ints, shares: Floats, spare: Bools) -> tuple[Ints, Ints]:
    """Where a plane also clips a bump, that stays on. Returns the parts again, and the lids that are left.

    `parts` is of each face, whose cone holds `shares` of its cell, then of each lid's lower and upper side.
    """
    sides = parts[len(shares) :].reshape(2, -1)
    crumbs = (np.bincount(parts[: len(shares)], shares) < _CRUMB) & (np.bincount(sides.ravel()) == 1)
    dropped = spare & crumbs[sides].any(axis=0)
    joined = components(len(crumbs), *sides[:, dropped])
    return np.unique(joined, return_inverse=True)[1][parts], np.flatnonzero(~dropped)


def _lids(points: Floats, rings: Ragged, owners: Ints, planes: Planes) -> tuple[Ragged, Ints]:
    """Simple polygons that cover what the `rings` of each owner enclose, and their owners."""
    holed = np.unique(owners[dot(loop_areas(points, rings), planes.normals[owners]) < 0])
    plain = np.flatnonzero(~np.isin(owners, holed))
    covers = [
        without_holes(points, list(rings.take(np.flatnonzero(owners == own))), planes.normals[own]) for own in holed
    ]
    lids = Ragged.joined([rings.take(plain), *map(Ragged.from_rows, covers)])
    return lids, np.append(owners[plain], np.repeat(holed, np.array([len(cover) for cover in covers], dtype=np.int64)))
