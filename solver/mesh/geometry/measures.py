"""Areas, volumes and diameters of many small shapes at once.

Everything is measured from a corner of the shape itself, so that large coordinates cost no digits.
"""

import math
from itertools import combinations, product

import numpy as np

from solver.support import Floats, Ints, Ragged


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def length(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """Vectors of length one; a zero vector stays zero."""
    return a / np.maximum(length(a), np.finfo(float).tiny)[..., None]


def cross2(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def area_vectors(corners: Floats) -> Floats:
    """Measure times unit normal of segments (m, 2, 2), to their right, or of triangles (m, 3, 3)."""
    first = corners[:, 1] - corners[:, 0]
    if corners.shape[-1] == 2:
        return first[:, ::-1] * np.array([1.0, -1.0])
    return np.cross(first, corners[:, 2] - corners[:, 0]) / 2


def signed_measures(corners: Floats) -> Floats:
    """Areas of triangles (m, 3, 2) or volumes of tetrahedra (m, 4, 3)."""
    edges = corners[:, 1:] - corners[:, :1]
    dim = corners.shape[-1]
    det = cross2(edges[:, 0], edges[:, 1]) if dim == 2 else dot(np.cross(edges[:, 0], edges[:, 1]), edges[:, 2])
    return det / math.factorial(dim)


def halves(corners: Floats) -> Floats:
    """Simplices (d, m, corners) cut across their longest edges: (d, 2m, corners)."""
    edges = np.array(list(combinations(range(corners.shape[2]), 2)))
    lengths = length(np.moveaxis(corners[:, :, edges[:, 0]] - corners[:, :, edges[:, 1]], 0, -1))
    each, (a, b) = np.arange(corners.shape[1]), edges[lengths.argmax(axis=1)].T
    first, second = corners.copy(), corners.copy()
    first[:, each, a] = second[:, each, b] = (corners[:, each, a] + corners[:, each, b]) / 2
    return np.concatenate([first, second], axis=1)


def probe_nodes(dim: int, inside: int) -> Floats:
    """Barycentric points at which to look for a function's extremes: just within each corner, and `inside` more."""
    corners = np.eye(dim + 1) * (1 - 1e-6) + 1e-6 / (dim + 1)
    return np.vstack([corners, np.random.default_rng(0).dirichlet(np.ones(dim + 1), inside)])


def loop_areas(points: Floats, loops: Ragged) -> Floats:
    """Signed areas (loops,) of polygons in 2D; area vectors (loops, 3) in 3D."""
    areas = np.zeros((len(loops), 3) if points.shape[1] == 3 else len(loops))
    cross = np.cross if points.shape[1] == 3 else cross2
    for rows, table in loops.by_size():
        corners = points.take(table.T, axis=0)
        spokes = corners[1:] - corners[0]
        areas[rows] = cross(spokes[:-1], spokes[1:]).sum(axis=0) / 2
    return areas


def vertex_means(points: Floats, rows: Ragged) -> Floats:
    return rows.sum(points.take(rows.values, axis=0)) / rows.sizes[:, None]


def diameters(points: Floats, rows: Ragged) -> Floats:
    """The largest distance between two of the points of each row."""
    squared = np.zeros(len(rows))
    axes = np.ascontiguousarray(points.T)
    for members, table in rows.by_size():
        corners = axes.take(table.T, axis=1)
        largest = np.zeros(len(members))
        for first in range(1, table.shape[1]):
            gaps = corners[:, first:] - corners[:, first - 1 : first]
            np.maximum(largest, np.einsum("ijk,ijk->jk", gaps, gaps).max(axis=0), out=largest)
        squared[members] = largest
    return np.sqrt(squared)


def set_diameter(points: Floats) -> float:
    """The largest distance from one of `points` (n, d) that is outermost in some direction to any other.

    That is the diameter of a polygon or polyhedron, and within 0.1% of that of a smooth shape.
    """
    steps = np.arange(-2.0, 3.0) if points.shape[1] == 3 else np.arange(-6.0, 7.0)
    points = points - points[0]
    outermost = {int((points @ direction).argmax()) for direction in product(steps, repeat=points.shape[1])}
    opposite = {int(length(points - points[end]).argmax()) for end in outermost}
    return max(float(length(points - points[end]).max()) for end in opposite)


def plane_axes(normals: Floats) -> Floats:
    """Two orthonormal vectors (m, 2, 3) that make a right-handed frame with each unit normal."""
    first = unit(np.cross(np.eye(3)[np.abs(normals).argmin(axis=1)], normals))
    return np.stack([first, np.cross(normals, first)], axis=1)


def sums_by(owners: Ints, terms: Floats, count: int) -> Floats:
    """Add up vectors `terms` (m, d) for each of `count` owners."""
    return np.stack([np.bincount(owners, column, count) for column in terms.T], axis=1)


def place(point: Floats) -> str:
    """A point as a message writes it."""
    return "(" + ", ".join(f"{float(x):.6g}" for x in point) + ")"
