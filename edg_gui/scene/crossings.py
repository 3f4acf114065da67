"""Where a straight line meets triangles in space, or segments in the plane."""

import numpy as np

from solver.arrays import Floats, Ints

SLACK = 1e-9  # a line through a shared edge must not slip between its two triangles


def across(direction: Floats) -> Floats:
    """Unit vectors (dim − 1, dim) at right angles to `direction` and to each other."""
    return np.linalg.svd(direction[None])[2][1:]


def near_line(offsets: Floats, elements: Ints, reach: float) -> Ints:
    """The elements whose bounding box is within `reach` of a line, given the points' `offsets` across it."""
    sides = np.zeros(len(offsets), np.uint8)
    for axis, offset in enumerate(offsets.T):
        sides |= (offset > reach).view(np.uint8) << 2 * axis | (offset < -reach).view(np.uint8) << 2 * axis + 1
    common = sides[elements[:, 0]]
    for corner in elements.T[1:]:
        common &= sides[corner]
    return np.flatnonzero(common == 0)


def crossings(points: Floats, elements: Ints, start: Floats, direction: Floats) -> tuple[Ints, Floats, Floats]:
    """The elements that the line crosses, with barycentric weights, and distances along the unit `direction`.

    Elements that the line only runs along are left out.
    """
    axes = across(direction)
    offsets = points @ axes.T - axes @ start
    rows = near_line(offsets, elements, SLACK * float(np.abs(offsets[::64]).max(initial=0.0)))
    corners = offsets[elements[rows]]
    if len(axes) == 1:
        weights = corners[:, ::-1, 0] * [1, -1]
    else:
        second, third = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
        weights = second[..., 0] * third[..., 1] - second[..., 1] * third[..., 0]
    total = weights.sum(axis=1)
    sizes = np.ptp(points[elements[rows]], axis=1).max(axis=1)
    proper = np.abs(total) > SLACK * sizes ** len(axes)
    rows, weights = rows[proper], weights[proper] / total[proper, None]
    inside = (weights > -SLACK).all(axis=1)
    rows, weights = rows[inside], weights[inside]
    return rows, weights, (weights * ((points[elements[rows]] - start) @ direction)).sum(axis=1)
