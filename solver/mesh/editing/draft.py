"""A mesh while it is being edited: each face once, so that what happens to a face happens for both of its cells."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.mesh.geometry import chain, dot
from solver.mesh.mesh import Mesh
from solver.support import Floats, Ints, Ragged, spans


@dataclass(frozen=True, eq=False)
class Draft:
    """Faces and cells may come in any order, and points may go unused. `rebuild` makes a `Mesh` of it."""

    points: Floats
    faces: Ragged  # the vertices of each, two in 2D; its normal points out of its first cell
    face_cells: Ints  # (faces, 2); the second is −1 on the boundary
    face_parents: Ints  # the face of the old mesh that each is part of; −1 for a wall inside an old cell
    cell_parents: Ints  # the cell of the old mesh that each is part of

    @classmethod
    def of(cls, mesh: Mesh) -> Draft:
        return cls(mesh.points, mesh.faces, mesh.face_cells, np.arange(mesh.n_faces), np.arange(mesh.n_cells))

    def with_points(self, points: Floats) -> tuple[Draft, Ints]:
        """The draft with more points, and their numbers."""
        return replace(self, points=np.vstack([self.points, points])), len(self.points) + np.arange(len(points))

    def with_split_edges(self, ends: Ints, vertices: Ints) -> Draft:
        """Each of `vertices` put into the edge between its `ends` (m, 2), for every cell and face that has that edge.

        An edge may get several. In 2D its parts are new faces, so the faces' numbers change.
        """
        if not len(vertices):
            return self
        if self.points.shape[1] == 3:
            return replace(self, faces=_with_inserted(self.points, self.faces, self.faces.following, ends, vertices))
        paths = _with_inserted(self.points, self.faces, np.arange(len(self.faces.values)) | 1, ends, vertices)
        tails = np.delete(np.arange(len(paths.values)), paths.offsets[1:] - 1)
        parts, sources = Ragged.from_rows(paths.values[tails[:, None] + np.arange(2)]), paths.rows[tails]
        return replace(self, faces=parts, face_cells=self.face_cells[sources], face_parents=self.face_parents[sources])

    def with_split_faces(self, parts: Ragged, sources: Ints) -> Draft:
        """The faces `sources` replaced by their `parts`, which turn as they do and come last."""
        kept = np.flatnonzero(np.bincount(sources, minlength=len(self.faces)) == 0)
        faces, sources = Ragged.joined([self.faces.take(kept), parts]), np.append(kept, sources)
        return replace(self, faces=faces, face_cells=self.face_cells[sources], face_parents=self.face_parents[sources])

    def with_walls(self, walls: Ragged, wall_cells: Ints, face_cells: Ints, sources: Ints) -> Draft:
        """Cells split by new faces. Both tables of cells are in the new numbers; new cell i is part of `sources[i]`."""
        return Draft(
            self.points,
            Ragged.joined([self.faces, walls]),
            np.vstack([face_cells, wall_cells]),
            np.append(self.face_parents, np.full(len(walls), -1)),
            self.cell_parents[sources],
        )

    def with_polygons(self, loops: Ragged, sources: Ints) -> Draft:
        """In 2D: the cells `sources` replaced by anticlockwise `loops`, which come last and skip no vertex."""
        kept = np.flatnonzero(np.bincount(sources, minlength=len(self.cell_parents)) == 0)
        numbers = np.full(len(self.cell_parents) + 1, -1)
        numbers[kept] = np.arange(len(kept))
        span, pairs, cells = len(self.points), self.faces.values.reshape(-1, 2), len(kept) + loops.rows
        edges = np.stack([loops.values, loops.values[loops.following]], axis=1)
        keys, face_cells = edges[:, 0] * span + edges[:, 1], numbers[self.face_cells]
        face, side = np.nonzero((face_cells < 0) & (self.face_cells >= 0))
        outer = _positions(keys, pairs[face, side] * span + pairs[face, 1 - side])
        face_cells[face, side] = cells[outer]
        inner = np.delete(np.arange(len(keys)), outer)
        walls = inner[edges[inner, 0] < edges[inner, 1]]
        wall_cells = np.stack([cells[walls], cells[_positions(keys, edges[walls] @ (1, span))]], axis=1)
        return self.with_walls(Ragged.from_rows(edges[walls]), wall_cells, face_cells, np.append(kept, sources))

    def outward(self, cells: Ints) -> tuple[Ragged, Ints, Ints, Ints]:
        """The faces of `cells`, cell after cell, as outward loops; and each one's place in `cells`, face and side."""
        places = np.full(len(self.cell_parents) + 1, -1)
        places[cells] = np.arange(len(cells))
        face, side = np.nonzero(places[self.face_cells] >= 0)
        owners = places[self.face_cells[face, side]]
        order = np.argsort(owners, kind="stable")
        face, side = face[order], side[order]
        return self.faces.take(face).reversed_where(side == 1), owners[order], face, side

    def polygons(self, cells: Ints) -> Ragged:
        """In 2D: the vertices round each of `cells`."""
        edges, owners, _, _ = self.outward(cells)
        tails, heads = edges.values.reshape(-1, 2).T
        loops = chain(owners, tails, heads)
        return loops.with_values(tails[loops.values])

    def only(self, faces: Ints) -> Draft:
        """With these faces, in this order."""
        loops, cells, parents = self.faces.take(faces), self.face_cells[faces], self.face_parents[faces]
        return replace(self, faces=loops, face_cells=cells, face_parents=parents)

    def parted(self, cells: Ints) -> tuple[Draft, Draft]:
        """The faces that touch `cells`, so that cutting these costs no more than they do; and the other faces."""
        touched = np.zeros(len(self.points))
        touched[self.outward(cells)[0].values] = 1
        near = self.faces.sum(touched[self.faces.values]) > 0
        return self.only(np.flatnonzero(near)), self.only(np.flatnonzero(~near))

    def joined(self, far: Draft) -> Draft:
        """With the faces that `parted` left out of an unedited draft."""
        numbers = np.full(len(far.cell_parents) + 1, -1)
        numbers[self.cell_parents] = np.arange(len(self.cell_parents))
        return replace(
            self,
            faces=Ragged.joined([far.faces, self.faces]),
            face_cells=np.vstack([numbers[far.face_cells], self.face_cells]),
            face_parents=np.append(far.face_parents, self.face_parents),
        )


def _positions(keys: Ints, wanted: Ints) -> Ints:
    order = np.argsort(keys)
    return order[np.searchsorted(keys, wanted, sorter=order)]


def _with_inserted(points: Floats, loops: Ragged, following: Ints, ends: Ints, vertices: Ints) -> Ragged:
    low, high = np.sort(ends, axis=1).T
    keys = low * len(points) + high
    order = np.lexsort((dot(points[vertices] - points[low], points[high] - points[low]), keys))
    keys, vertices = keys[order], vertices[order]
    tails, heads = loops.values, loops.values[following]
    touched = np.bincount(ends.ravel(), minlength=len(points)) > 0
    near = np.flatnonzero(touched[tails] & touched[heads])
    tails, heads = tails[near], heads[near]
    wanted = np.minimum(tails, heads) * len(points) + np.maximum(tails, heads)
    first = np.searchsorted(keys, wanted)
    counts = np.searchsorted(keys, wanted, side="right") - first
    added = Ragged.from_sizes(vertices[spans(first, counts)], counts).reversed_where(tails > heads)
    gains = np.bincount(loops.rows[near], counts, len(loops)).astype(np.int64)
    return Ragged.from_sizes(np.insert(loops.values, np.repeat(near + 1, counts), added.values), loops.sizes + gains)
