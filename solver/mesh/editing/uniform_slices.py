"""Eighths, by three rounds of planes, of the rare polyhedron that uniform refinement cannot split about a centre.

A plane keeps clear of the vertices that earlier cuts left, so the order counts: cell after cell, and a cell's parts
by their oldest faces. Cells that do not touch are cut at once.
"""

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.splitting import Planes, cut_by_planes, rounding
from solver.mesh.geometry import unit
from solver.support import Floats, Ints, Progress, Ragged

# Planes are turned by this much from a cell's principal axes, so that none runs along a face or an edge.
_SKEW = np.array([(1.0, 0.083, 0.047), (-0.071, 1.0, 0.059), (-0.053, -0.067, 1.0)])


def sliced(draft: Draft, cells: Ints, progress: Progress) -> Draft:
    """An unedited `draft` with `cells` cut up. They are ascending, and their faces are planar."""
    if not len(cells):
        return draft
    draft, far = draft.parted(cells)
    waves, begun = _waves(draft, cells), np.full(len(draft.cell_parents), -1)
    for number, wave in enumerate(waves):
        progress("Refining", 0.3 + 0.2 * number / len(waves))
        begun[wave] = wave
        draft = _eighths(draft, wave, begun)
    return draft.joined(far)


def _waves(draft: Draft, cells: Ints) -> Ragged:
    """Sets of `cells`, such that each cell comes after the lower-numbered ones that it touches."""
    reached, waves = np.zeros(len(draft.points), dtype=np.int64), np.empty_like(cells)
    for place, vertices in enumerate(_vertices(draft, cells)):
        waves[place] = reached[vertices].max()
        reached[vertices] = waves[place] + 1
    return Ragged.grouped(waves, cells, 0)


def _eighths(draft: Draft, cells: Ints, begun: Ints) -> Draft:
    spokes = (draft.points[own] - draft.points[own].mean(axis=0) for own in _vertices(draft, cells))
    normals = np.array([unit(_SKEW @ np.linalg.svd(own, full_matrices=False)[2]) for own in spokes])
    done = [[cell] for cell in cells.tolist()]
    for axis in range(3):
        waiting, done = done, [[] for _ in cells]
        while places := [place for place, own in enumerate(waiting) if own]:
            pieces, count = np.array([waiting[place].pop(0) for place in places]), len(draft.cell_parents)
            draft = cut_by_planes(draft, pieces, _planes(draft, pieces, normals[places, axis]))
            new = np.arange(count, len(draft.cell_parents))
            for place, piece in zip(places, pieces, strict=True):
                done[place] += [piece, *new[draft.cell_parents[new] == cells[place]]]
            draft = _by_age(draft, np.append(pieces, new), begun)
    return draft


def _by_age(draft: Draft, pieces: Ints, begun: Ints) -> Draft:
    """The faces in the order of the last cut through a cell of theirs, which has just gone through `pieces`."""
    cutters = np.append(begun[draft.cell_parents], -1)[draft.face_cells].max(axis=1)
    return draft.only(np.lexsort((np.isin(draft.face_cells, pieces).any(axis=1), cutters)))


def _planes(draft: Draft, pieces: Ints, normals: Floats) -> Planes:
    """Across each normal near the middle of its piece, as far from any vertex as can be."""
    origins, extents = np.empty_like(normals), np.empty(len(pieces))
    for place, (vertices, normal) in enumerate(zip(_vertices(draft, pieces), normals, strict=True)):
        corners = draft.points[vertices]
        levels = (corners - corners[0]) @ normal
        stops = np.sort(np.clip(levels, *(levels.min() + np.ptp(levels) * np.array([0.35, 0.65]))))
        widest = np.diff(stops).argmax()
        origins[place], extents[place] = corners[0] + normal * stops[widest : widest + 2].mean(), np.ptp(levels)
    return Planes(origins, normals, rounding(origins, extents))


def _vertices(draft: Draft, cells: Ints) -> list[Ints]:
    loops, owners, _, _ = draft.outward(cells)
    return [np.unique(own) for own in Ragged.from_sizes(loops.values, np.bincount(owners[loops.rows]))]
