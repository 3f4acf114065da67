"""Cutting single cells of a solid mesh into eighths by planes, so that the mesh stays conforming.

This refines the rare cell that no point sees whole. Its neighbours gain the new vertices and the cuts in their faces.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver.mesh.geometry.chains import chain, linked_sets, without_holes
from solver.mesh.geometry.measures import loop_areas, unit
from solver.support import Floats, Ints, Progress, Ragged

Edge = tuple[int, int]

# Planes are turned by this much from a cell's principal axes, so that none runs along a face or an edge.
_SKEW = np.array([(1.0, 0.083, 0.047), (-0.071, 1.0, 0.059), (-0.053, -0.067, 1.0)])


class Faces(NamedTuple):
    """Each face of a mesh once."""

    loops: Ragged
    cells: Ints  # (faces, 2): a loop points out of the first; the second is −1 on the boundary
    origins: Ints  # a number that the parts of a face inherit


def sliced(points: Floats, faces: Faces, cells: Ints, progress: Progress) -> tuple[Floats, Faces, Ints]:
    """Points and faces after cutting `cells`, whose faces must be planar; and the cell that each came from."""
    count = int(faces.cells.max()) + 1
    if not len(cells):
        return points, faces, np.arange(count)
    touched = np.zeros(len(points))
    touched[faces.loops.take(np.flatnonzero(np.isin(faces.cells, cells).any(axis=1))).values] = 1
    is_near = faces.loops.sum(touched[faces.loops.values]) > 1
    near, far = (
        Faces(faces.loops.take(np.flatnonzero(m)), faces.cells[m], faces.origins[m]) for m in (is_near, ~is_near)
    )
    patch = _Patch(points, near, count)
    for done, cell in enumerate(cells.tolist()):
        progress("Refining", 0.3 + 0.2 * done / len(cells))
        pieces, corners = [cell], patch.corners(cell)[1]
        for normal in unit(_SKEW @ np.linalg.svd(corners - corners.mean(axis=0), full_matrices=False)[2]):
            pieces = [part for piece in pieces for part in patch.cut(piece, normal)]
    loops, sides, origins = zip(*patch.faces.values(), strict=True)
    joined = Faces(
        Ragged.joined([far.loops, Ragged.from_rows(loops)]),
        np.vstack([far.cells, sides]),
        np.append(far.origins, origins),
    )
    return np.array(patch.points), joined, np.array(patch.sources)


class _Patch:
    """The faces round the cells to be cut, in a form that can be edited."""

    def __init__(self, points: Floats, faces: Faces, cell_count: int) -> None:
        self.points = list(points)
        self.sources = list(range(cell_count))
        self.faces: dict[int, tuple[list[int], list[int], int]] = {}
        self._of_cell: dict[int, set[int]] = defaultdict(set)
        self._of_edge: dict[Edge, set[int]] = defaultdict(set)
        self._next_face = 0
        for loop, cells, origin in zip(faces.loops, faces.cells.tolist(), faces.origins.tolist(), strict=True):
            self._add(loop.tolist(), cells, origin)

    def corners(self, cell: int) -> tuple[list[int], Floats]:
        vertices = sorted({vertex for face in self._of_cell[cell] for vertex in self.faces[face][0]})
        return vertices, self._at(vertices)

    def cut(self, cell: int, normal: Floats) -> list[int]:
        """Cut across `normal` near the middle, as far from any vertex as can be. Returns the cells that this leaves."""
        vertices, corners = self.corners(cell)
        levels = (corners - corners[0]) @ normal
        stops = np.sort(np.clip(levels, *(levels.min() + np.ptp(levels) * np.array([0.35, 0.65]))))
        widest = np.diff(stops).argmax()
        heights = dict(zip(vertices, (levels - stops[widest : widest + 2].mean()).tolist(), strict=True))
        for a, b in sorted({edge for face in self._of_cell[cell] for edge in _edges(self.faces[face][0])}):
            if heights[a] * heights[b] < 0:
                heights[self._split_edge(a, b, heights[a] / (heights[a] - heights[b]))] = 0.0
        rim = [edge for face in sorted(self._of_cell[cell]) for edge in self._split_face(face, cell, heights, normal)]
        tails, heads = np.array(rim).T
        used, local = np.unique(tails, return_inverse=True)
        chained = chain(0 * tails, tails, heads)
        lids = without_holes(self._at(used.tolist()), list(chained.with_values(local[chained.values])), normal)
        return self._separate(cell, [used[lid].tolist() for lid in lids], heights)

    def _split_edge(self, a: int, b: int, share: float) -> int:
        vertex = len(self.points)
        self.points.append(self.points[a] + share * (self.points[b] - self.points[a]))
        for face in self._of_edge.pop((a, b)):
            loop = self.faces[face][0]
            loop.insert(_edges(loop).index((a, b)), vertex)
            self._of_edge[a, vertex].add(face)
            self._of_edge[b, vertex].add(face)
        return vertex

    def _split_face(self, face: int, cell: int, heights: dict[int, float], normal: Floats) -> list[Edge]:
        """Returns the cuts, directed as they run round the lid of the cell's lower part."""
        loop = self.faces[face][0]
        crossings = [vertex for vertex in loop if heights[vertex] == 0]
        if not crossings:
            return []
        _, cells, origin = self._remove(face)
        along = np.cross(loop_areas(self._at(loop), Ragged.from_rows([range(len(loop))]))[0], normal)
        cuts = np.array(crossings)[np.argsort(self._at(crossings) @ along)].reshape(-1, 2)
        sides = np.stack([np.roll(loop, 1), loop], axis=1)
        above = [heights[a] + heights[b] > 0 for a, b in sides.tolist()]
        tails, heads = np.vstack([sides, cuts, cuts[:, ::-1]]).T
        for part in chain(np.concatenate([above, np.repeat([0, 1], len(cuts))]), tails, heads):
            self._add(tails[part].tolist(), list(cells), origin)
        return [(b, a) if cells[0] == cell else (a, b) for a, b in cuts.tolist()]

    def _separate(self, cell: int, lids: list[list[int]], heights: dict[int, float]) -> list[int]:
        """Give a number to each connected part of the cell on each side of the lids."""
        old = [self._remove(face) for face in sorted(self._of_cell[cell])]
        sides = [(loop, max(heights[vertex] for vertex in loop) > 0) for loop, _, _ in old]
        sides += [(lid, above) for lid in lids for above in (False, True)]
        loops = Ragged.from_rows([loop for loop, _ in sides])
        parts = linked_sets(loops.rows, 2 * loops.values + np.array([above for _, above in sides])[loops.rows])
        numbers = [cell, *range(len(self.sources), len(self.sources) + parts.max())]
        self.sources += [self.sources[cell]] * int(parts.max())
        for (loop, cells, origin), part in zip(old, parts, strict=False):
            self._add(loop, [numbers[part] if own == cell else own for own in cells], origin)
        for lid, pair in zip(lids, parts[len(old) :].reshape(-1, 2), strict=True):
            self._add(lid, [numbers[part] for part in pair], -1)
        return numbers

    def _at(self, vertices: list[int]) -> Floats:
        return np.array([self.points[vertex] for vertex in vertices])

    def _add(self, loop: list[int], cells: list[int], origin: int) -> None:
        face, self._next_face = self._next_face, self._next_face + 1
        self.faces[face] = loop, cells, origin
        for members in self._lists_of(face):
            members.add(face)

    def _remove(self, face: int) -> tuple[list[int], list[int], int]:
        for members in self._lists_of(face):
            members.remove(face)
        return self.faces.pop(face)

    def _lists_of(self, face: int) -> list[set[int]]:
        loop, cells, _ = self.faces[face]
        return [*(self._of_cell[cell] for cell in cells), *(self._of_edge[edge] for edge in _edges(loop))]


def _edges(loop: list[int]) -> list[Edge]:
    """The edge that leads to each vertex, with its lower-numbered end first."""
    return [(min(a, b), max(a, b)) for a, b in zip([loop[-1], *loop], loop, strict=False)]
