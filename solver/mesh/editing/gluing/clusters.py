"""What keeps a set of cells from becoming one cell. A cluster is the cells with one label; −1 is none."""

import numpy as np

from solver.mesh.editing.zones import Rules, verdicts
from solver.mesh.geometry import linked_sets, sums_by
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints, Ragged, components


def connected_parts(mesh: Mesh, labels: Ints) -> Ints:
    """For each cell the lowest one that it reaches through faces inside its cluster."""
    first, second = mesh.face_cells.T
    inside = (second >= 0) & (labels[first] == labels[second])
    return components(mesh.n_cells, first[inside], second[inside])


def centres(mesh: Mesh, labels: Ints) -> Floats:
    """The centroid of each cluster."""
    origin, weights = (
        mesh.cell_centroids[0],
        mesh.cell_measures / np.bincount(labels + 1, mesh.cell_measures)[labels + 1],
    )
    return origin + sums_by(labels + 1, (mesh.cell_centroids - origin) * weights[:, None], 0)[1:]


def pinches(mesh: Mesh, labels: Ints) -> Ints:
    """Where a cluster's surface touches itself, as label × points + vertex."""
    loops, owners = _surfaces(mesh, labels)
    corners = owners[loops.rows] * len(mesh.points) + loops.values
    keys, corners, counts = np.unique(corners, return_inverse=True, return_counts=True)
    if mesh.dim == 2 or not len(keys):
        return keys[counts > 2]
    # Round a sound vertex the faces form one ring, in which each edge that leaves the vertex comes back once.
    following = loops.following
    leaving, returning = corners * len(keys) + corners[following], corners[following] * len(keys) + corners
    out, back = np.argsort(leaving), np.argsort(returning)
    rings = components(len(corners), out, following[back]) == np.arange(len(corners))
    pinched = np.bincount(corners, rings) > 1
    pinched[corners[out[1:][np.diff(leaving[out]) == 0]]] = True
    return keys[pinched]


def hollow(mesh: Mesh, labels: Ints) -> Bools:
    """The clusters whose surface is in several pieces: round a hole in 2D, round a cavity in 3D."""
    loops, owners = _surfaces(mesh, labels)
    shells = linked_sets(loops.rows, owners[loops.rows] * len(mesh.points) + loops.values)
    return np.bincount(owners[np.unique(shells, return_index=True)[1]], minlength=labels.max() + 1) > 1


def astride(mesh: Mesh, labels: Ints) -> Bools:
    """The clusters that lie on both banks of a slit, across which one polynomial cannot jump."""
    banks = mesh.faces.take(mesh.boundary_faces)
    vertices, numbers = np.unique(banks.values, return_inverse=True)
    places = np.unique(mesh.points[vertices], axis=0, return_inverse=True)[1].ravel()[numbers]
    owners = labels[mesh.face_cells[mesh.boundary_faces, 0]][banks.rows] + 1
    counts = [
        np.bincount(np.unique(owners * len(vertices) + own) // len(vertices), minlength=labels.max() + 2)
        for own in (numbers, places)
    ]
    return (counts[0] > counts[1])[1:]


def misjudged(mesh: Mesh, labels: Ints, problem: Rules | None) -> Bools:
    """The clusters that would change material, since rules look at a cell's centroid and that lies in another."""
    glued, own = (verdicts(mesh, problem, points) for points in (centres(mesh, labels)[labels], mesh.cell_centroids))
    wrong = (glued != own).any(axis=1)
    return np.bincount(labels + 1, wrong)[1:] > 0


def _surfaces(mesh: Mesh, labels: Ints) -> tuple[Ragged, Ints]:
    """The outward faces of the clusters, and the label of each."""
    sides = np.append(labels, -1)[mesh.face_cells]
    face, side = np.nonzero((sides >= 0) & (sides[:, :1] != sides[:, 1:]))
    return mesh.faces.take(face).reversed_where(side == 1), sides[face, side]
