"""The cells that touch a point, which on a face, an edge or a vertex are several."""

from itertools import combinations

import numpy as np

from solver.mesh.geometry.subdivision import Simplices
from solver.support import Floats, Ints

# Of a simplex's height. A point typed with seven digits on a slanted side is still on it.
_TOLERANCE = 1e-6


def cells_round(simplices: Simplices, near: Ints, point: Floats) -> tuple[Ints, Floats]:
    """Those of the cells `near` that touch `point`, and the share of the full angle round it that each fills."""
    rows = simplices.of_cell.take(near).values
    corners = simplices.points[simplices.vertices[rows]]
    edges = corners[:, 1:] - corners[:, :1]
    solid = np.linalg.det(edges / np.abs(edges).max(axis=(1, 2), keepdims=True)) ** 2 > 1e-26
    rows, corners = rows[solid], corners[solid]
    slopes = np.linalg.inv(edges[solid]).swapaxes(1, 2)
    slopes = np.concatenate([-slopes.sum(axis=1, keepdims=True), slopes], axis=1)  # of the barycentric coordinates
    barycentric = np.einsum("sid,sd->si", slopes, point - corners[:, 0])
    barycentric[:, 0] += 1
    slack = _TOLERANCE + 1e-15 * np.abs(point).max() * np.linalg.norm(slopes, axis=2)
    touching = np.flatnonzero((barycentric > -slack).all(axis=1))
    shares = [_share(slopes[each][barycentric[each] < slack[each]]) for each in touching]
    cells, places = np.unique(simplices.cells[rows[touching]], return_inverse=True)
    return cells, np.bincount(places, shares, len(cells)).astype(float)


def _share(normals: Floats) -> float:
    """The share of all directions that lie on the inner side of up to three planes, by Girard's theorem."""
    normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    turns = sum(float(np.arccos(np.clip(a @ b, -1, 1))) for a, b in combinations(normals, 2))
    return 1.0 if not len(normals) else max(0.5 - turns / (2 * np.pi if len(normals) < 3 else 4 * np.pi), 1e-12)
