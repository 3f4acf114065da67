"""Good triangles on any polygon with holes: a lattice inside, and Ruppert's Delaunay refinement along the boundary."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from solver.mesh.generators.delaunay import circumcentres, delaunay
from solver.mesh.generators.layout import Polygons
from solver.mesh.generators.ordering import ordered_polygons
from solver.mesh.generators.outline import Outline
from solver.mesh.geometry import cross2, dot, edge_midpoints, length, signed_measures, split_polygons, sums_by, unit
from solver.support import Bools, Floats, InputError, Ints, Progress, Ragged, spans

_SMALLEST_ANGLE = np.radians(26)
_SMOOTHING_STEPS = 3
_ROUNDS = 60
# Angles are given up after this many new points, and 20 for each corner: only a long, narrow gap asks for more.
_MOST_ADDED = 5_000
# In cell sizes from the boundary: the lattice stays as it is beyond the first, and beyond the second is not looked at.
_FIXED, _UNSEEN = 3.5, 6.0


@dataclass(frozen=True, eq=False)
class _Draft:
    outline: Outline
    h: float
    segments: Ints  # for each point on the boundary, in order round it: the outline's segment
    along: Floats  # and how far along that, from 0 to 1
    fixed: Floats
    free: Floats

    @property
    def rim(self) -> Floats:
        return self.outline.points[self.segments] + self.along[:, None] * self.outline.vectors[self.segments]

    @property
    def following(self) -> Ints:
        """The next point on the boundary."""
        return Ragged.from_sizes(self.segments, np.bincount(self.outline.loops.rows[self.segments])).following

    @property
    def points(self) -> Floats:
        return np.vstack([self.rim, self.fixed, self.free])


def quality_triangles(outline: Outline, h: float, progress: Progress) -> Polygons:
    """Triangles with sides of about `h`, smaller where the outline is. Angles are over 26°, but at sharp corners."""
    counts = np.maximum(1, np.round(length(outline.vectors) / h).astype(np.int64))
    segments = np.repeat(np.arange(len(counts)), counts)
    nothing = np.empty((0, 2))
    draft = _Draft(outline, h, segments, spans(0 * counts, counts) / counts[segments], nothing, nothing)
    lattice, depths = _lattice(draft)
    fixed = lattice[(depths >= _FIXED) & (depths < _UNSEEN)]
    draft = replace(draft, fixed=fixed, free=lattice[(depths > 0.7) & (depths < _FIXED)])
    most = 2 * len(draft.points) + _MOST_ADDED + 20 * len(counts)
    draft, triangles = _refined(draft, most, progress)
    for _ in range(_SMOOTHING_STEPS):
        draft, triangles = _refined(_smoothed(draft, triangles), most, progress)
    if len(deep := lattice[depths >= _UNSEEN]):
        points = np.vstack([draft.points, deep])
        return ordered_polygons(points, _triangles(points, outline, progress))
    return ordered_polygons(draft.points, triangles)


def quads_from_triangles(outline: Outline, h: float, progress: Progress) -> Polygons:
    """Three quads from each triangle of twice the size."""
    triangles = quality_triangles(outline, 2 * h, progress)
    points, ahead = edge_midpoints(triangles.points, triangles.loops)
    points, quads, _ = split_polygons(points, triangles.loops, ahead, np.zeros(len(triangles.loops), dtype=bool))
    return ordered_polygons(points, quads)


def _lattice(draft: _Draft) -> tuple[Floats, Floats]:
    """The corners of equilateral triangles inside the outline, and about how many cell sizes they are from it."""
    corners, steps = draft.outline.points, draft.h * np.array([1, np.sqrt(3) / 2])
    reach = np.ceil(np.ptp(corners, axis=0) / steps / 2)
    columns, rows = np.meshgrid(*(np.arange(-count, count + 1) for count in reach))
    points = np.stack([columns + rows % 2 / 2, rows], axis=-1).reshape(-1, 2) * steps
    points += (corners.min(axis=0) + corners.max(axis=0)) / 2
    points = points[draft.outline.contains(points)]
    rim = draft.rim
    samples = np.vstack([rim + share * (rim[draft.following] - rim) for share in np.arange(4) / 4])
    return points, KDTree(samples).query(points, distance_upper_bound=_UNSEEN * draft.h)[0] / draft.h


def _triangles(points: Floats, outline: Outline, progress: Progress) -> Ints:
    """The Delaunay triangles inside the outline, anticlockwise."""
    progress("Meshing", 0.5)
    simplices = delaunay(points, np.stack([points.min(axis=0), points.max(axis=0)])).simplices
    simplices = simplices[simplices.max(axis=1) < len(points)]
    simplices = simplices[outline.contains(points[simplices].mean(axis=1))]
    return np.where(signed_measures(points[simplices])[:, None] > 0, simplices, simplices[:, ::-1])


def _refined(draft: _Draft, most: int, progress: Progress) -> tuple[_Draft, Ints]:
    """Add points until the triangles follow the boundary, and none is poor. Those that span the unseen are left out."""
    for attempt in range(2 * _ROUNDS):
        points, first_fixed = draft.points, len(draft.along)
        triangles = _triangles(points, draft.outline, progress)
        if len(draft.fixed):
            is_fixed = (triangles >= first_fixed) & (triangles < first_fixed + len(draft.fixed))
            small = length(points[triangles] - points[np.roll(triangles, 1, axis=1)]).max(axis=1) < 1.01 * draft.h
            triangles = triangles[small | ~is_fixed.all(axis=1)]
        missing, encroached = _troubled_pieces(draft, triangles)
        if attempt >= _ROUNDS or len(points) > most:
            added, split = points[:0], missing
        else:
            added, crowded = _insertions(draft, triangles[:0] if missing.any() else triangles)
            split = missing | encroached | crowded
        if not split.any() and not len(added):
            return draft, triangles
        if len(points) > 4 * most:
            break
        draft = replace(_split(draft, np.flatnonzero(split)), free=np.vstack([draft.free, added]))
    raise InputError("the polygon has a gap or a corner too narrow for triangles. Widen it.", "mesh.domain.outline")


def _troubled_pieces(draft: _Draft, triangles: Ints) -> tuple[Bools, Bools]:
    """The pieces of the boundary that are no triangle's side, and those that are seen under an obtuse angle."""
    points, following = draft.points, draft.following
    tails, heads, tips = (np.roll(triangles, -turns, axis=1).ravel() for turns in range(3))
    on_rim = np.flatnonzero((tails < len(following)) & (following.take(tails, mode="clip") == heads))
    tails, heads, tips = tails[on_rim], heads[on_rim], tips[on_rim]
    missing, encroached = np.ones(len(following), dtype=bool), np.zeros(len(following), dtype=bool)
    missing[tails] = False
    encroached[tails] = dot(unit(points[tails] - points[tips]), unit(points[heads] - points[tips])) < -1e-6
    return missing, encroached


def _in_sharp_corner(draft: _Draft, triangles: Ints) -> Bools:
    """Which triangles have all their vertices on the two sides of a corner under 60°: no new point can mend those."""
    after, directions = draft.outline.loops.following, unit(draft.outline.vectors)
    before = np.argsort(after)
    sharp = (dot(directions[before], directions) < -0.501) & (cross2(directions[before], directions) > 0)
    # Corner i is where segment i starts. A point is on a side of two corners, or of three if it is a corner itself.
    own, is_corner = draft.segments.take(triangles, mode="clip"), draft.along.take(triangles, mode="clip") == 0
    corners = np.stack([own, after[own], np.where(is_corner, before[own], own)], axis=-1)
    shared = (corners[:, 0, :, None, None] == corners[:, None, 1:]).any(axis=3).all(axis=2)
    return (triangles.max(axis=1) < len(draft.along)) & (shared & sharp[corners[:, 0]]).any(axis=1)


def _insertions(draft: _Draft, triangles: Ints) -> tuple[Floats, Bools]:
    """Circumcentres of poor triangles to add; and the pieces of the boundary to split, where one comes too close."""
    corners, rim = draft.points[triangles], draft.rim
    centres = circumcentres(corners)
    radii, sides = length(centres - corners[:, 0]), length(np.roll(corners, -1, axis=1) - corners)
    skinny = (sides.min(axis=1) < 2 * radii * np.sin(_SMALLEST_ANGLE)) & ~_in_sharp_corner(draft, triangles)
    poor = np.flatnonzero(skinny | (radii > 0.95 * draft.h))
    poor = poor[np.argsort(-radii[poor], kind="stable")]
    centres, radii = centres[poor], radii[poor]
    tree, ahead = KDTree(centres), rim[draft.following]
    too_close = Ragged.from_rows(tree.query_ball_point((rim + ahead) / 2, length(ahead - rim) / 2))
    wanted = draft.outline.contains(centres)
    wanted[too_close.values] = False
    # A point destroys the triangles whose circle it is in, so their centres are no longer needed.
    rivals = Ragged.from_rows(tree.query_ball_point(centres, radii))
    wanted[rivals.rows[(rivals.values < rivals.rows) & wanted[rivals.values]]] = False
    return centres[wanted], too_close.sizes > 0


def _split(draft: _Draft, pieces: Ints) -> _Draft:
    """Halve `pieces`. Next to a corner, cut at a power of two from it: then its two sides stop splitting each other."""
    segments, start, end = draft.segments[pieces], draft.along[pieces], draft.along[draft.following[pieces]]
    at_start, at_end = start == 0, end == 0
    end = np.where(at_end, 1.0, end)
    sides = length(draft.outline.vectors[segments]) / draft.h
    shell = 2.0 ** np.round(np.log2((end - start) * sides / 2)) / sides
    cuts = np.where(at_start == at_end, (start + end) / 2, np.where(at_start, shell, 1 - shell))
    return replace(
        draft, segments=np.insert(draft.segments, pieces + 1, segments), along=np.insert(draft.along, pieces + 1, cuts)
    )


def _smoothed(draft: _Draft, triangles: Ints) -> _Draft:
    """Each free point at the mean of its neighbours."""
    points = draft.points
    tails, heads = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    free = slice(len(points) - len(draft.free), None)
    degrees = np.maximum(np.bincount(tails, minlength=len(points)), 1)
    means = draft.free + (sums_by(tails, points[heads] - points[tails], len(points)) / degrees[:, None])[free]
    return replace(draft, free=np.where(draft.outline.contains(means)[:, None], means, draft.free))
