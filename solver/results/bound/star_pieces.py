"""Cutting polyhedra that no point sees whole into pieces that one does, so that all still meet face to face.

Each plane passes through one vertex: at a saddle, no piece that holds the vertex whole may be star-shaped, however
small. This is plain Python, for the ragged cells that agglomeration makes.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver.mesh import Mesh
from solver.mesh.geometry import length, plane_axes, unit
from solver.results.bound.sections import Solid, best_plane, section
from solver.support import Floats, Ints, Progress

# Limits for each triangle of a cell: on the pieces looked at, on new triangles, and on those of one piece.
_TURNS, _GROWTH, _SWELLING = 4, 100, 8


class Pieces(NamedTuple):
    """Cells or parts of them, by the facets between them."""

    points: Floats
    vertices: Ints  # (facets, d), turning out of the first piece
    between: Ints  # (facets, 2); the second is −1 on the boundary
    facets: Ints  # the mesh's facet that each is part of; −1 inside a cell
    cells: Ints  # of each piece
    centres: Floats  # a point that sees all of each piece

    @classmethod
    def of(cls, mesh: Mesh, centres: Floats) -> "Pieces":
        facets = mesh.facets
        numbers = np.arange(len(facets.faces)), np.arange(mesh.n_cells)
        return cls(mesh.points, facets.vertices, mesh.face_cells[facets.faces], *numbers, centres)


def star_pieces(whole: Pieces, cells: Ints, progress: Progress) -> Pieces:
    """With `cells` cut up. If one resists, as it may where it touches itself, all stay whole: their cones then fold."""
    touched = np.isin(whole.vertices, whole.vertices[np.isin(whole.between, cells).any(axis=1)])
    near = touched.sum(axis=1) > 1
    patch = _Patch(whole, np.flatnonzero(near))
    for done, cell in enumerate(cells.tolist()):
        pending, random = [cell], np.random.default_rng(0)
        room = len(patch.triangles) + _GROWTH * (size := patch.size(cell))
        for _ in range(_TURNS * size):
            if not pending or len(patch.triangles) > room or patch.size(pending[-1]) > _SWELLING * size:
                break
            progress("Cutting cells", done / len(cells))
            pending += patch.settle(pending.pop(), random)
        if pending:
            return _uncut(whole, cells)
    vertices, between, facets = (
        np.concatenate([old[~near], new])
        for old, new in zip(whole[1:4], zip(*patch.triangles.values(), strict=True), strict=True)
    )
    return Pieces(np.array(patch.points), vertices, between, facets, np.array(patch.cells), np.array(patch.centres))


def _uncut(whole: Pieces, cells: Ints) -> Pieces:
    """The centres of `cells` are moved off the planes of their faces, so that no cone is flat."""
    centres, random = whole.centres.copy(), np.random.default_rng(0)
    for cell in cells:
        corners = whole.points[whole.vertices[(whole.between == cell).any(axis=1)].ravel()]
        centres[cell] = np.average(corners, axis=0, weights=random.random(len(corners)))
    return whole._replace(centres=centres)


class _Patch:
    """The triangles round the cells to be cut, in a form that can be edited."""

    def __init__(self, whole: Pieces, rows: Ints) -> None:
        self.points, self.cells, self.centres = list(whole.points), whole.cells.tolist(), list(whole.centres)
        self.triangles: dict[int, tuple[list[int], list[int], int]] = {}
        self._of_piece: dict[int, set[int]] = defaultdict(set)
        self._of_edge: dict[frozenset[int], set[int]] = defaultdict(set)
        self._next = 0
        for triangle in zip(*(column[rows].tolist() for column in whole[1:4]), strict=True):
            self._add(*triangle)

    def settle(self, piece: int, random: np.random.Generator) -> list[int]:
        """Find the centre of a piece, or else cut it. Returns the pieces that are left to settle."""
        used, local, points = self._surface(piece)
        middle = points.mean(axis=0)
        # In coordinates that make the piece round, thin cells and units make no difference.
        _, spreads, axes = np.linalg.svd(points - middle, full_matrices=False)
        stretch = axes.T @ (axes / spreads[:, None])
        stretch /= length((points - middle) @ stretch).max()
        solid = Solid((points - middle) @ stretch, local)
        centre, sees_all = solid.centre()
        self.centres[piece] = middle + np.linalg.solve(stretch, centre)
        if sees_all:
            return []
        vertex, normal = best_plane(solid, centre, random)
        heights = (solid.points - solid.points[vertex]) @ normal
        return self._cut(piece, dict(zip(used.tolist(), heights.tolist(), strict=True)), unit(stretch @ normal))

    def size(self, piece: int) -> int:
        return len(self._of_piece[piece])

    def _surface(self, piece: int) -> tuple[Ints, Ints, Floats]:
        """Its vertices, its outward triangles in their numbering, and their points."""
        own = (self.triangles[number] for number in sorted(self._of_piece[piece]))
        used, local = np.unique(
            [loop if pair[0] == piece else loop[::-1] for loop, pair, _ in own], return_inverse=True
        )
        return used, local.reshape(-1, 3), np.array([self.points[vertex] for vertex in used])

    def _cut(self, piece: int, heights: dict[int, float], normal: Floats) -> list[int]:
        edges = {tuple(sorted(edge)) for own in self._of_piece[piece] for edge in _edges(self.triangles[own][0])}
        for a, b in sorted(edges):
            if heights[a] * heights[b] < 0:
                heights[self._split(a, b, heights[a] / (heights[a] - heights[b]))] = 0.0
        used, local, points = self._surface(piece)
        levels = np.array([heights[vertex] for vertex in used.tolist()])
        above = levels[local].sum(axis=1) > 0
        rim = local[~above & ((levels[local] == 0).sum(axis=1) == 2)]
        rim = rim[levels[rim] == 0].reshape(-1, 2)
        lid = section((points - points[0]) @ plane_axes(normal[None])[0].T, rim)
        if lid is None:
            return [piece]
        # The upper half gets vertices of its own, so that the two do not hang together.
        halves = np.vstack([local + len(used) * above[:, None], lid, lid[:, ::-1] + len(used)])
        parts = Solid(np.vstack([points, points]), halves).parts()
        numbers = np.append(piece, len(self.cells) + np.arange(parts.max()))
        self.cells += [self.cells[piece]] * int(parts.max())
        self.centres += [self.centres[piece]] * int(parts.max())
        for own, number in zip(sorted(self._of_piece[piece]), numbers[parts].tolist(), strict=False):
            loop, pair, facet = self._remove(own)
            self._add(loop, [number if side == piece else side for side in pair], facet)
        for loop, pair in zip(used[lid].tolist(), numbers[parts[len(local) :]].reshape(2, -1).T.tolist(), strict=True):
            self._add(loop, pair, -1)
        return list(numbers.tolist())

    def _split(self, a: int, b: int, share: float) -> int:
        vertex = len(self.points)
        self.points.append(self.points[a] + share * (self.points[b] - self.points[a]))
        for number in sorted(self._of_edge[frozenset((a, b))]):
            loop, pair, facet = self._remove(number)
            for end in (a, b):
                self._add([vertex if own == end else own for own in loop], pair, facet)
        return vertex

    def _add(self, loop: list[int], pair: list[int], facet: int) -> None:
        number, self._next = self._next, self._next + 1
        self.triangles[number] = loop, pair, facet
        for members in self._lists_of(number):
            members.add(number)

    def _remove(self, number: int) -> tuple[list[int], list[int], int]:
        for members in self._lists_of(number):
            members.discard(number)
        return self.triangles.pop(number)

    def _lists_of(self, number: int) -> list[set[int]]:
        loop, pair, _ = self.triangles[number]
        return [*(self._of_piece[piece] for piece in pair), *(self._of_edge[edge] for edge in _edges(loop))]


def _edges(loop: list[int]) -> list[frozenset[int]]:
    return [frozenset((loop[place - 1], loop[place])) for place in range(3)]
