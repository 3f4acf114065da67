"""The things that are being cut: the cells of a draft, or its boundary faces."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.geometry import area_vectors, dot, length, sums_by, unit
from solver.support import Floats, Ints, Ragged, spans


@dataclass(frozen=True, eq=False)
class Pieces:
    draft: Draft
    solid: bool  # cells, not faces

    @property
    def points(self) -> Floats:
        return self.draft.points

    @property
    def parents(self) -> Ints:
        return self.draft.cell_parents if self.solid else self.draft.face_parents

    def renumbered(self) -> Pieces:
        """The same, as their own parents."""
        cells, faces = np.arange(len(self.draft.cell_parents)), np.arange(len(self.draft.faces))
        return replace(self, draft=replace(self.draft, cell_parents=cells, face_parents=faces))

    def succeeded_by(self, draft: Draft) -> tuple[Pieces, Ints]:
        """From a `draft` made of `renumbered` pieces: its pieces, and the one of these that each is part of."""
        cells, faces = self.draft.cell_parents, np.append(self.draft.face_parents, -1)
        later = replace(draft, cell_parents=cells[draft.cell_parents], face_parents=faces[draft.face_parents])
        return replace(self, draft=later), replace(self, draft=draft).parents

    def loops(self, chosen: Ints) -> tuple[Ragged, Ints]:
        """The outward faces of the `chosen` pieces, piece after piece, and the place in `chosen` of each."""
        return self.draft.outward(chosen)[:2] if self.solid else (self.draft.faces.take(chosen), np.arange(len(chosen)))

    def corners(self, chosen: Ints) -> Ragged:
        """The vertices of each; those of a cell come once for each of its faces."""
        loops, owners = self.loops(chosen)
        return Ragged.from_sizes(loops.values, np.bincount(owners, loops.sizes, len(chosen)))

    def facets(self, chosen: Ints) -> tuple[Floats, Ints]:
        """Edges (m, 2, 2) or triangles (m, 3, 3) that add up, with their signs, to the faces of each; and its place."""
        loops, owners = self.loops(chosen)
        if self.points.shape[1] == 2:
            return self.points[loops.values.reshape(-1, 2)], owners
        first, second = np.repeat(loops.offsets[:-1], loops.sizes - 2), spans(loops.offsets[:-1] + 1, loops.sizes - 2)
        fans = loops.values[np.stack([first, second, second + 1], axis=1)]
        return self.points.take(fans, axis=0), np.repeat(owners, loops.sizes - 2)

    def moments(self, chosen: Ints) -> tuple[Floats, Floats]:
        """Measures and centroids."""
        facets, owners = self.facets(chosen)
        firsts = np.searchsorted(owners, np.arange(len(chosen)))
        dim, apexes = facets.shape[1], facets[firsts, 0]
        areas, spokes = area_vectors(facets), (facets - apexes[owners, None]).sum(axis=1) / (dim + self.solid)
        if self.solid:
            parts = dot(areas, facets[:, 0] - apexes[owners]) / dim
        else:
            parts = dot(areas, unit(sums_by(owners, areas, len(chosen)))[owners])
        measures = np.add.reduceat(parts, firsts)
        shares = parts / np.where(measures > 0, measures, 1)[owners]
        return measures, apexes + sums_by(owners, spokes * shares[:, None], len(chosen))

    def along(self, chosen: Ints, vectors: Floats) -> Floats:
        """The part of each vector that lies within its piece; `chosen` may repeat."""
        if self.solid:
            return vectors
        facets, owners = self.facets(chosen)
        normals = unit(sums_by(owners, area_vectors(facets), len(chosen)))
        return vectors - normals * dot(normals, vectors)[:, None]


def boxes(points: Floats, corners: Ragged) -> tuple[Floats, Floats]:
    """The lowest and the highest corner (rows, d) of the box round each row of points."""
    coords, starts = points.take(corners.values, axis=0), corners.offsets[:-1]
    return np.minimum.reduceat(coords, starts), np.maximum.reduceat(coords, starts)


def extents(points: Floats, corners: Ragged) -> Floats:
    """The diagonals of `boxes`."""
    low, high = boxes(points, corners)
    return length(high - low)


def handed_down(pairs: Ints, sources: Ints) -> Ints:
    """Each pair (piece, anything) once for each new piece i whose `sources[i]` is that piece."""
    new = np.flatnonzero(np.isin(sources, pairs[:, 0], kind="table"))
    heirs = Ragged.grouped(sources[new], new, int(pairs[:, 0].max(initial=-1)) + 1).take(pairs[:, 0])
    return np.column_stack([heirs.values, pairs[heirs.rows, 1]])
