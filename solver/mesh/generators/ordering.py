"""Numbering by position, so that neighbours in a mesh are neighbours in memory."""

import numpy as np

from solver.mesh.generators.layout import Polygons
from solver.mesh.geometry import vertex_means
from solver.support import Floats, Ints, Ragged, stable_order

_BITS = 16


def z_order(points: Floats) -> Ints:
    """The order in which Morton's space-filling curve visits `points`."""
    dim, offsets = points.shape[1], points.T.copy()
    offsets -= offsets.min(axis=1, keepdims=True)
    steps = (offsets * ((2**_BITS - 1) / (offsets.max() or 1.0))).astype(np.int64)
    spread = sum((np.arange(256) >> bit & 1) << bit * dim for bit in range(8))
    bits = np.take(spread, steps >> 8) << 8 * dim | np.take(spread, steps & 255)
    return stable_order(np.bitwise_or.reduce(bits << np.arange(dim)[:, None]))


def ordered_points(points: Floats, loops: Ragged) -> tuple[Floats, Ints]:
    """The points that `loops` use, along the curve, and the new number of each old point."""
    used = np.flatnonzero(np.bincount(loops.values))
    used = used[z_order(points.take(used, axis=0))]
    numbers = np.full(len(points), -1)
    numbers[used] = np.arange(len(used))
    return points.take(used, axis=0), numbers


def ordered_polygons(points: Floats, loops: Ragged | Ints) -> Polygons:
    rows = Ragged.from_rows(loops)
    points, numbers = ordered_points(points, rows)
    rows = rows.with_values(numbers[rows.values])
    return Polygons(points, rows.take(z_order(vertex_means(points, rows))))
