"""Segments, triangles and tetrahedra as arrays of corners (count, corners, coordinates): subdivided, cut, clipped."""

from functools import cache
from itertools import permutations, product

import numpy as np

from solver.support import Floats, Ints

# By (corners, how many of them are below zero): the new simplices. With the corners sorted by height, (i, j) is the
# point of height zero between corners i and j, and (i, i) is corner i.
_Rules = dict[tuple[int, int], list[list[tuple[int, int]]]]
_SECTIONS: _Rules = {
    (3, 1): [[(0, 1), (0, 2)]],
    (3, 2): [[(0, 2), (1, 2)]],
    (4, 1): [[(0, 1), (0, 2), (0, 3)]],
    (4, 2): [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
    (4, 3): [[(0, 3), (1, 3), (2, 3)]],
}
_CLIPS: _Rules = {
    (2, 1): [[(0, 0), (0, 1)]],
    (2, 2): [[(0, 0), (1, 1)]],
    (3, 1): [[(0, 0), (0, 1), (0, 2)]],
    (3, 2): [[(0, 0), (1, 1), (1, 2)], [(0, 0), (1, 2), (0, 2)]],
    (3, 3): [[(0, 0), (1, 1), (2, 2)]],
}


@cache
def lattice(corners: int, level: int) -> tuple[Floats, Ints]:
    """A simplex with each edge cut in `level` parts: barycentric points (q, corners) and small simplices of them.

    This is Freudenthal's subdivision of {level ≥ x₁ ≥ … ≥ x_d ≥ 0}.
    """
    dim = corners - 1
    nodes = [x for x in product(range(level + 1), repeat=dim) if list(x) == sorted(x, reverse=True)]
    number = {x: i for i, x in enumerate(nodes)}
    small = []
    for start, order in product(nodes, permutations(range(dim))):
        path = [start]
        for axis in order:
            path.append(tuple(x + (i == axis) for i, x in enumerate(path[-1])))
        if all(x in number for x in path):
            small.append([number[x] for x in path])
    padded = np.pad(np.array(nodes), ((0, 0), (1, 1)), constant_values=((0, 0), (level, 0)))
    return (padded[:, :-1] - padded[:, 1:]) / level, np.array(small)


def section(corners: Floats, heights: Floats) -> tuple[Floats, Ints]:
    """Where the linear function with these `heights` at the corners is zero, and the simplex that each part lies in.

    A side that lies at height zero is given once, by the simplex below it.
    """
    return _split(corners, heights, _SECTIONS, corners.shape[1] - 1)


def clip(corners: Floats, heights: Floats) -> tuple[Floats, Ints]:
    """The parts of segments or triangles that lie below height zero, and the simplex that each comes from."""
    return _split(corners, heights, _CLIPS, corners.shape[1])


def _split(corners: Floats, heights: Floats, rules: _Rules, size: int) -> tuple[Floats, Ints]:
    below = np.where(np.isfinite(heights).all(axis=1), (heights < 0).sum(axis=1), 0)
    parts, sources = [np.empty((0, size, corners.shape[2]))], [np.empty(0, np.intp)]
    for count in range(1, corners.shape[1] + 1):
        for pairs in rules.get((corners.shape[1], count), ()):
            rows = np.flatnonzero(below == count)[:, None]
            order = np.argsort(heights[rows[:, 0]], axis=1)
            start, end = (order[:, list(side)] for side in zip(*pairs, strict=True))
            low, high = heights[rows, start], heights[rows, end]
            share = np.divide(low, low - high, out=np.zeros(low.shape), where=start != end)[..., None]
            part = (1 - share) * corners[rows, start] + share * corners[rows, end]
            # A simplex that only touches height zero yields parts with a repeated corner.
            proper = (part != np.roll(part, 1, axis=1)).any(axis=2).all(axis=1)
            parts.append(part[proper])
            sources.append(rows[proper, 0])
    return np.concatenate(parts), np.concatenate(sources)


def in_space(points: Floats) -> Floats:
    """Points (…, 2 or 3) with three coordinates; those of a plane get z = 0."""
    if points.shape[-1] == 3:
        return points
    return np.concatenate([points, np.zeros((*points.shape[:-1], 1))], axis=-1)
