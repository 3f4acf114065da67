"""Numbering by position, so that neighbours in a mesh are neighbours in memory."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.mesh.generators.layout import Polygons, used_points
from solver.mesh.geometry import vertex_means
from solver.mesh.ragged import Ragged

_BITS = 16


def z_order(points: Floats) -> Ints:
    """The order in which Morton's space-filling curve visits `points`."""
    dim = points.shape[1]
    lowest = points.min(axis=0)
    steps = ((points - lowest) * ((2**_BITS - 1) / ((points - lowest).max() or 1.0))).astype(np.int64)
    spread = sum((np.arange(256) >> bit & 1) << bit * dim for bit in range(8))
    keys = (np.take(spread, steps >> 8) << 8 * dim | np.take(spread, steps & 255)) @ (1 << np.arange(dim))
    return np.argsort(keys, kind="stable")


def ordered_points(points: Floats, loops: Ragged) -> tuple[Floats, Ragged]:
    """The points that `loops` use, along the curve, and the loops on those."""
    points, loops = used_points(points, loops)
    order = z_order(points)
    return points[order], loops.with_values(np.argsort(order)[loops.values])


def ordered_polygons(points: Floats, loops: Ragged | Ints) -> Polygons:
    points, rows = ordered_points(points, Ragged.from_rows(loops))
    return Polygons(points, rows.take(z_order(vertex_means(points, rows))))
