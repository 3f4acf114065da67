"""Where a straight line meets triangles in space, or segments in the plane."""

import numpy as np

from solver.mesh.geometry import cross2
from solver.support import Floats, Ints

SLACK = 1e-9  # a line through a shared edge must not slip between its two triangles
_CHUNK = 8192  # points that stay in the cache, and that BLAS starts no threads for


def across(direction: Floats) -> Floats:
    """Unit vectors (dim − 1, dim) at right angles to `direction` and to each other."""
    return np.linalg.svd(direction[None])[2][1:]


def straddling(points: Floats, elements: Ints, walls: Floats, limits: Floats) -> Ints:
    """The elements that lie wholly beyond none of up to eight planes, wall·x = limit."""
    beyond = np.zeros(len(points), np.uint8)
    for start in range(0, len(points), _CHUNK):
        rows = slice(start, start + _CHUNK)
        for bit, side in enumerate(walls @ points[rows].T > limits[:, None]):
            beyond[rows] += side.view(np.uint8) * np.uint8(1 << bit)
    common = beyond.take(elements[:, 0])
    for corner in elements.T[1:]:
        common &= beyond.take(corner)
    return np.flatnonzero(common == 0)


def crossings(points: Floats, elements: Ints, start: Floats, direction: Floats) -> tuple[Ints, Floats, Floats]:
    """The elements that the line crosses, with barycentric weights, and distances along the unit `direction`.

    Elements that the line only runs along are left out.
    """
    axes = across(direction)
    walls = np.concatenate([axes, -axes])
    rows = straddling(points, elements, walls, walls @ start + SLACK * np.abs(points[::64] - start).max())
    corners = (points[elements[rows]] - start) @ axes.T
    if len(axes) == 1:
        weights: Floats = corners[:, ::-1, 0] * [1, -1]
    else:
        second, third = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
        weights = cross2(second, third)
    total = weights.sum(axis=1)
    sizes = np.ptp(points[elements[rows]], axis=1).max(axis=1)
    proper = np.abs(total) > SLACK * sizes ** len(axes)
    rows, weights = rows[proper], weights[proper] / total[proper, None]
    inside = (weights > -SLACK).all(axis=1)
    rows, weights = rows[inside], weights[inside]
    return rows, weights, (weights * ((points[elements[rows]] - start) @ direction)).sum(axis=1)
