"""Cells drawn smaller, each within its own outline."""

from dataclasses import replace

import numpy as np

from edg_gui.scene.pieces import Pieces, Plane
from solver.mesh import Mesh
from solver.support import Floats, Ints

_CLEARANCE = 0.25  # of a cell's depth: how far behind each face the centroid must lie. In a convex cell it is over 0.5
_LONGEST_MITRE = 2.5


def shrunk(pieces: Pieces, mesh: Mesh, fraction: float, plane: Plane | None = None) -> Pieces:
    """Nearer to the centroids of their cells by `fraction`. Pieces that lie in a `plane` stay in it.

    That would push a cell that bends round its centroid onto its neighbours, so its faces are moved inwards instead.
    """
    if not fraction:
        return pieces
    moved = pieces.corners + fraction * (mesh.cell_centroids[pieces.cells, None] - pieces.corners)
    # Half the width of a thin cell.
    depths = mesh.cell_measures / mesh.cells.sum(mesh.face_measures[mesh.cells.values])
    if (bent := np.isin(pieces.cells, _bent_cells(mesh, depths))).any():
        corners, cells = pieces.corners[bent], pieces.cells[bent]
        moved[bent] = corners + fraction * depths[cells, None, None] * _inwards(mesh, corners, cells)
    return replace(pieces, moved=moved if plane is None else plane.project(moved))


def _bent_cells(mesh: Mesh, depths: Floats) -> Ints:
    faces, cells = mesh.cells.values, mesh.cells.rows
    arms = mesh.face_centroids[faces] - mesh.cell_centroids[cells]
    behind = mesh.cell_signs * (arms * mesh.face_normals[faces]).sum(axis=1)
    return np.unique(cells[behind < _CLEARANCE * depths[cells]])


def _inwards(mesh: Mesh, corners: Floats, cells: Ints) -> Floats:
    """The steps that take each face of the `cells` inwards by 1. A corner moves as its cell's nearest vertex does."""
    from scipy.spatial import KDTree

    sides = mesh.cells.positions(np.unique(cells))
    loops = mesh.faces.take(mesh.cells.values[sides])
    normals = (mesh.cell_signs[sides, None] * mesh.face_normals[mesh.cells.values[sides]])[loops.rows]
    keys = mesh.cells.rows[sides][loops.rows].astype(np.int64) * len(mesh.points) + loops.values
    keys, slots = np.unique(keys, return_inverse=True)
    # Least squares for n·step = −1 on the faces at a vertex, damped where they are parallel.
    matrices, pulls = np.tile(1e-3 * np.eye(mesh.dim), (len(keys), 1, 1)), np.zeros((len(keys), mesh.dim))
    np.add.at(matrices, slots, normals[:, :, None] * normals[:, None, :])
    np.add.at(pulls, slots, -normals)
    steps = np.linalg.solve(matrices, pulls[..., None])[..., 0]
    steps /= np.maximum(1, np.linalg.norm(steps, axis=1, keepdims=True) / _LONGEST_MITRE)
    owners, vertices = np.divmod(keys, len(mesh.points))
    apart = 2 * mesh.h  # a further coordinate keeps the cells apart
    tree = KDTree(np.column_stack([mesh.points[vertices], apart * owners]))
    asked = np.column_stack([corners.reshape(-1, mesh.dim), apart * np.repeat(cells, corners.shape[1])])
    return steps[tree.query(asked)[1]].reshape(corners.shape)
