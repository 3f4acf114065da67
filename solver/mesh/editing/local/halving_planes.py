"""Where to cut any polyhedron in two, so that its parts are as round as can be and no sliver is left."""

from typing import NamedTuple

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.local.clean_cuts import is_clean
from solver.mesh.editing.local.outlines import TIE
from solver.mesh.editing.splitting import Planes, rounding
from solver.mesh.geometry import area_vectors, dot, length, sums_by, unit
from solver.support import Floats, Ints, Ragged

# The normals of so many of a cell's largest faces are tried, and the planes of so many that pass nearest its centroid.
_NORMALS, _NOTCHES = 6, 3
# As shares of the cell's extent: how far from the centroid a cut may go to stay clear of vertices; and for a cut along
# a face, how far it may go, the thinnest part that it may leave and the nearest that it may miss a vertex.
_LEEWAY, _OFF_CENTRE, _THINNEST, _CLEAR = 0.11, 0.17 * TIE, 0.25 * TIE, 0.03 * TIE
# A slight preference among directions, which decides between the equal ones of a symmetric cell.
_BIAS = np.eye(3) + 1e-4 * np.sqrt([[2, 3, 5], [3, 17, 7], [5, 7, 43]])


class _Solids(NamedTuple):
    """Cells as seen from their centroids."""

    faces: Ragged  # of each cell, numbered as `areas` and `middles` are
    areas: Floats
    middles: Floats
    corners: Ragged  # of each cell's faces, beside `spokes`
    spokes: Floats

    def levels(self, normals: Floats) -> tuple[Floats, Floats, Floats]:
        """Of each corner along its cell's normal, and each cell's lowest and highest."""
        levels, starts = dot(self.spokes, normals[self.corners.rows]), self.corners.offsets[:-1]
        return levels, np.minimum.reduceat(levels, starts), np.maximum.reduceat(levels, starts)

    def shadows(self, directions: Floats) -> Floats:
        return self.faces.sum(np.abs(dot(directions[self.faces.rows], self.areas)))

    def first_faces(self, keys: Floats, count: int) -> Ints:
        """The faces (count, cells) with the least `keys`, which are of order one."""
        order = np.lexsort((np.round(np.pi * keys, 5), self.faces.rows))
        return order[self.faces.offsets[:-1] + np.arange(count)[:, None] % self.faces.sizes]


def halving_planes(draft: Draft, cells: Ints) -> Planes:
    """Along a face that reaches into the cell, which takes away a dent. Else across the cell, between its vertices."""
    centres, solids = _seen_from_centroids(draft, cells)
    normals = _directions(solids)
    levels, low, high = solids.levels(normals)
    extents, rows = high - low, solids.corners.rows
    origins = centres + normals * (extents * _clear_levels(rows, levels / extents[rows]))[:, None]
    planes = Planes(origins, normals, rounding(centres, extents))
    least, distances = solids.shadows(normals), dot(unit(solids.areas), solids.middles)
    for faces in solids.first_faces(np.abs(distances) / extents[solids.faces.rows], _NOTCHES)[::-1]:
        along, offsets = unit(solids.areas[faces]), distances[faces]
        levels, low, high = solids.levels(along)
        misses = np.abs(levels - offsets[rows])
        grazes = np.bincount(rows, (misses > planes.tolerances[rows] / 4) & (misses < _CLEAR * (high - low)[rows]))
        good = (np.minimum(offsets - low, high - offsets) > _THINNEST * (high - low)) & (grazes == 0)
        good &= np.abs(offsets) < _OFF_CENTRE * (high - low)
        if len(good := np.flatnonzero(good & (solids.shadows(along) < 2 * TIE * least))):
            notches = Planes(centres + offsets[:, None] * along, along, planes.tolerances)
            good = good[is_clean(draft, cells[good], notches.take(good))]
            planes.origins[good], planes.normals[good] = notches.origins[good], along[good]
    return planes


def _seen_from_centroids(draft: Draft, cells: Ints) -> tuple[Floats, _Solids]:
    loops, owners, _, _ = draft.outward(cells)
    corners = Ragged.from_sizes(loops.values, np.bincount(owners[loops.rows]))
    origins = draft.points[corners.values[corners.offsets[:-1]]]
    spokes = draft.points[corners.values] - origins[corners.rows]
    fans = np.stack([spokes[loops.offsets[loops.rows]], spokes, spokes[loops.following]], axis=1)
    areas = loops.sum(parts := area_vectors(fans))
    weights = dot(parts, areas[loops.rows]) / dot(areas, areas)[loops.rows]
    middles = loops.sum(weights[:, None] * fans.mean(axis=1))
    volumes = dot(areas, middles)
    centres = 0.75 * sums_by(owners, middles * volumes[:, None], 0) / np.bincount(owners, volumes)[:, None]
    faces = Ragged.from_sizes(np.arange(len(owners)), np.bincount(owners))
    return origins + centres, _Solids(faces, areas, middles - centres[owners], corners, spokes - centres[corners.rows])


def _directions(solids: _Solids) -> Floats:
    """Of each cell's long axis and its largest faces' normals, the one along which it casts the least shadow."""
    shares = length(solids.areas) / solids.faces.sum(length(solids.areas))[solids.faces.rows]
    inertia = solids.faces.sum(shares[:, None, None] * solids.middles[:, :, None] * solids.middles[:, None])
    moments, axes = np.linalg.eigh(inertia)
    tied = moments[:, 2] < 1.001 * moments[:, 1]
    axes[tied] = np.linalg.eigh(_BIAS @ inertia[tied] @ _BIAS)[1]
    tried = np.concatenate([unit(solids.areas[solids.first_faces(-shares, _NORMALS)]), axes[None, :, :, 2]])
    shadows = np.stack([solids.shadows(directions) for directions in tried]) * dot(tried @ _BIAS, tried)
    shadows[-1] *= 1.01
    best = tried[(shadows < (1 + 1e-6) * shadows.min(axis=0)).argmax(axis=0), np.arange(len(axes))]
    return best * np.sign(best @ np.sqrt([2, 3, 7]))[:, None]


def _clear_levels(rows: Ints, levels: Floats) -> Floats:
    """For each row, the middle of the widest gap that its `levels` leave near 0."""
    each = np.arange(rows[-1] + 1)
    rows = np.concatenate([rows, each, each])
    levels = np.append(np.clip(levels, -_LEEWAY, _LEEWAY), np.repeat([-_LEEWAY, _LEEWAY], len(each)))
    order = np.lexsort((levels, rows))
    rows, levels = rows[order], levels[order]
    widest = np.lexsort((-np.round(np.pi * np.diff(levels), 5), rows[:-1]))[np.searchsorted(rows, each)]
    return (levels[widest] + levels[widest + 1]) / 2
