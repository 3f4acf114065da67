"""Parts of a mesh as loose simplices, each of which knows its cell."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from edg_gui.model import View
from edg_gui.scene import simplices
from solver.mesh import Mesh
from solver.support import Bools, Floats, Ints, Ragged


@dataclass(frozen=True, eq=False)
class Plane:
    """The points x with normal·x = offset. The unit `normal` points to the side that is cut away."""

    normal: Floats
    offset: float
    tolerance: float

    @classmethod
    def of(cls, mesh: Mesh, view: View) -> Plane:
        normal = np.array(view.cut_normal) / np.linalg.norm(view.cut_normal)
        along = mesh.points @ normal
        low, span = float(along.min()), float(np.ptp(along))
        return cls(normal, low + span * max(view.cut_position, 1e-6), 1e-9 * span)

    def heights(self, points: Floats) -> Floats:
        """Signed distances. Rounding must not decide on which side a face that lies in the plane is."""
        heights = (points.reshape(-1, 3) @ self.normal - self.offset).reshape(points.shape[:-1])
        return np.where(np.abs(heights) < self.tolerance, 0.0, heights)

    def project(self, points: Floats) -> Floats:
        return points - self.heights(points)[..., None] * self.normal


@dataclass(frozen=True, eq=False)
class Pieces:
    """Simplices with `corners` (count, 2 to 4, dim) in `cells`, and on `facets` if they are part of the skeleton.

    Shrunk pieces are drawn at the corners `moved`.
    """

    corners: Floats
    cells: Ints
    facets: Ints | None = None
    moved: Floats | None = None

    def __len__(self) -> int:
        return len(self.cells)

    def __add__(self, other: Pieces) -> Pieces:
        return Pieces(np.concatenate([self.corners, other.corners]), np.concatenate([self.cells, other.cells]))

    def take(self, rows: Ints | slice) -> Pieces:
        facets, moved = (None if array is None else array[rows] for array in (self.facets, self.moved))
        return Pieces(self.corners[rows], self.cells[rows], facets, moved)  # type: ignore[arg-type]

    def section(self, plane: Plane) -> Pieces:
        corners, rows = simplices.section(self.corners, plane.heights(self.corners))
        return replace(self.take(rows), corners=corners)

    def clip(self, plane: Plane) -> Pieces:
        corners, rows = simplices.clip(self.corners, plane.heights(self.corners))
        return replace(self.take(rows), corners=corners)

    def distinct(self) -> Pieces:
        """Each segment once: one that is drawn twice looks darker."""
        if not len(self):
            return self
        middles = self.corners.mean(axis=1)
        steps = np.round((middles - middles.min(axis=0)) * (2**20 / (np.ptp(middles, axis=0).max() or 1.0)))
        return self.take(np.unique(steps.astype(np.int64) @ (2 ** (21 * np.arange(3))), return_index=True)[1])


def interiors(mesh: Mesh, cells: Ints | None = None) -> Pieces:
    """The triangles or tetrahedra that fill `cells`, or the whole mesh."""
    parts = mesh.simplices
    rows = slice(None) if cells is None else parts.of_cell.take(cells).values
    return Pieces(parts.points[parts.vertices[rows]], parts.cells[rows])


def on_faces(mesh: Mesh, faces: Ints, cells: Ints | None = None) -> Pieces:
    """The facets of `faces`, each seen from the given cell or else from its first."""
    facets = mesh.facets.of_face.take(faces)
    owners = mesh.face_cells[faces, 0] if cells is None else cells
    return Pieces(mesh.points[mesh.facets.vertices[facets.values]], owners[facets.rows], facets.values)


def walls(mesh: Mesh, cells: Ints) -> tuple[Ints, Ints]:
    """The faces of `cells`, and beside each the cell. A face between two of them comes twice."""
    faces = mesh.cells.take(cells)
    return faces.values, cells[faces.rows]


def face_edges(mesh: Mesh, faces: Ints, cells: Ints | None = None) -> Pieces:
    """The edges of the `faces` of a solid: each once, or once for each of the `cells` that are beside the faces."""
    pairs, rows = _edges_of(mesh, faces)
    keys = pairs @ np.array([len(mesh.points), 1])
    if cells is not None:
        keys = np.unique(keys, return_inverse=True)[1] * mesh.n_cells + cells[rows]
    first = np.unique(keys, return_index=True)[1]
    owners = mesh.face_cells[faces, 0] if cells is None else cells
    return Pieces(mesh.points[pairs[first]], owners[rows[first]])


def creases(mesh: Mesh) -> Pieces:
    """The edges at which the boundary of a solid bends by more than 30°."""
    edges, cells, sharp = _outer_edges(mesh)
    return Pieces(edges[sharp], cells[sharp, 0])


def outer_cell_edges(mesh: Mesh) -> Pieces:
    """The creases of a solid, and where two cells meet on its boundary. An agglomerated cell shows as one."""
    edges, cells, sharp = _outer_edges(mesh)
    shown = sharp | (cells[:, 0] != cells[:, 1])
    return Pieces(edges[shown], cells[shown, 0])


def _outer_edges(mesh: Mesh) -> tuple[Floats, Ints, Bools]:
    """The edges (m, 2, 3) between two boundary faces, the cells (m, 2) of those, and which edges are creases."""
    pairs, rows = _edges_of(mesh, mesh.boundary_faces)
    keys = pairs @ np.array([len(mesh.points), 1])
    order = np.argsort(keys)
    twins = order[np.flatnonzero(np.diff(keys[order]) == 0)[:, None] + np.arange(2)]
    faces = mesh.boundary_faces[rows[twins]]
    sharp = mesh.face_normals[faces].prod(axis=1).sum(axis=1) < np.cos(np.pi / 6)
    return mesh.points[pairs[twins[:, 0]]], mesh.face_cells[faces, 0], sharp


def _edges_of(mesh: Mesh, faces: Ints) -> tuple[Ints, Ints]:
    """Sorted vertex pairs, and for each the position in `faces` of its face."""
    pairs, edge_faces = mesh.face_edges
    wanted = np.zeros(mesh.n_faces, bool)
    wanted[faces] = True
    chosen = np.flatnonzero(wanted[edge_faces])
    edges = Ragged.grouped(edge_faces[chosen], chosen, mesh.n_faces).take(faces)
    return np.sort(pairs[edges.values], axis=1).astype(np.int64), edges.rows
