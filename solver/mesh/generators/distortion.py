"""Random moves of a mesh's points that keep its domain, and every cell the right way out."""

import numpy as np

from solver.mesh.geometry import length, signed_measures, vertex_means
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints, Progress, Ragged

# The share of its measure that every corner of every cell keeps.
_LEAST = 0.2


def distorted_points(mesh: Mesh, amount: float, seed: int, progress: Progress) -> Floats:
    """Each coordinate moved by up to `amount` times the shortest edge at its point; less where a cell would fold.

    The cells must be convex, with d edges at each vertex. Points slide along sides that are parallel to the axes.
    """
    pairs, _ = mesh.face_edges
    shortest = np.full(len(mesh.points), np.inf)
    np.minimum.at(shortest, pairs.ravel(), np.repeat(length(np.diff(mesh.points[pairs], axis=1)[:, 0]), 2))
    moves = np.random.default_rng(seed).uniform(-amount, amount, mesh.points.shape) * shortest[:, None] * _free(mesh)
    rows, corners = _corners(mesh)
    before = signed_measures(_means(mesh.points, rows)[corners])
    suspects = np.arange(len(corners))
    while True:
        progress("Distorting", 1 - len(suspects) / len(corners))
        after = signed_measures(_means(mesh.points + moves, rows)[corners[suspects]])
        folded = suspects[after / before[suspects] < _LEAST]
        if not len(folded):
            return mesh.points + moves
        held = np.zeros(len(mesh.points), dtype=bool)
        held[rows.take(np.unique(corners[folded])).values] = True
        moves[held] *= 0.7
        suspects = np.flatnonzero((rows.sum(held[rows.values] * 1.0) > 0)[corners].any(axis=1))


def _free(mesh: Mesh) -> Bools:
    """(points, d): the coordinates that may change."""
    free = np.ones(mesh.points.shape, dtype=bool)
    outer = mesh.faces.take(mesh.boundary_faces)
    positions, axes = np.nonzero(mesh.face_normals[mesh.boundary_faces][outer.rows])
    free[outer.values[positions], axes] = False
    on_sides = np.concatenate([np.unique(mesh.faces.take(faces).values) for faces in mesh.boundaries.values()])
    free[np.bincount(on_sides, minlength=len(free)) > 1] = False
    return free


def _means(points: Floats, rows: Ragged) -> Floats:
    return points if len(rows) == len(points) else vertex_means(points, rows)


def _corners(mesh: Mesh) -> tuple[Ragged, Ints]:
    """Simplices that must not turn inside out. Their vertices are means of the rows, which start with the points."""
    points, vertices = Ragged.from_rows(np.arange(len(mesh.points))[:, None]), mesh.cell_vertices
    if (vertices.sizes == mesh.dim + 1).all():
        return points, vertices.values.reshape(-1, mesh.dim + 1)
    if mesh.dim == 2:
        following = vertices.following
        return points, vertices.values[np.stack([np.arange(len(following)), following, following[following]], axis=1)]
    # A warped face is cut into a fan about its mean: join each edge to that, and to the mean of the cell.
    loops = mesh.faces.take(mesh.cells.values)
    faces, cells = len(points) + mesh.cells.values, len(points) + mesh.n_faces + mesh.cells.rows
    fans = np.stack([loops.values, loops.values[loops.following], faces[loops.rows], cells[loops.rows]], axis=1)
    # At a vertex of a cell, each of its three faces gives one of its three edges.
    signs = mesh.cell_signs[loops.rows, None]
    edges = np.where(signs > 0, fans[:, :2], fans[:, 1::-1])
    edges = edges[np.lexsort((edges[:, 0], fans[:, 3]))].reshape(-1, 3, 2)
    tips = np.column_stack([edges[:, 0, 0], edges[:, :, 1]])
    return Ragged.joined([points, mesh.faces, vertices]), np.vstack([fans, tips])
