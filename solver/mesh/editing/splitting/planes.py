"""Cutting many polyhedra at once, each by a plane of its own. Their neighbours gain the cuts in their faces."""

from typing import NamedTuple

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.splitting.cuts import Cuts, soundly
from solver.mesh.editing.splitting.polygons import cut_faces
from solver.mesh.editing.splitting.solids import cut_solids
from solver.mesh.geometry import dot, length
from solver.support import Floats, Ints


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


def cut_by_planes(draft: Draft, cells: Ints, planes: Planes, crumb: float = 0.0) -> Draft:
    """Each of `cells` that its plane passes through is replaced by its connected parts, as `cut_solids` says."""
    loops, owners, _, _ = draft.outward(cells)
    rows = owners[loops.rows]
    heights = planes.heights(rows, draft.points[loops.values])
    crossed = np.flatnonzero(np.bincount(rows, heights < 0) * np.bincount(rows, heights > 0))
    return soundly(draft, len(crossed), lambda own: _cut(draft, cells[crossed[own]], planes.take(crossed[own]), crumb))[
        0
    ]


def _cut(draft: Draft, cells: Ints, planes: Planes, crumb: float) -> Draft:
    def sides(rows: Ints, vertices: Ints) -> Ints:
        return np.sign(planes.heights(rows, draft.points[vertices])).astype(np.int64)

    cuts = Cuts(sides, planes.normals, np.zeros(len(cells), dtype=bool))
    # A face between two of the cells is cut for one, and its parts, which have a new edge, for the other.
    for way in (1, -1):
        found = crossings(draft, cells, planes)
        ends, along = found.ends[found.gaps > 0], found.along[found.gaps > 0]
        tails, heads = draft.points[ends.T]
        draft, vertices = draft.with_points(tails + along[:, None] * (heads - tails))
        draft = draft.with_split_edges(ends, vertices)
        _, owners, faces, _ = draft.outward(cells)
        faces, first = np.unique(faces[::way], return_index=True)
        draft = cut_faces(draft, faces, owners[::way][first], cuts)
        if len(faces) == len(owners):
            break
    return cut_solids(draft, cells, cuts, crumb)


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
