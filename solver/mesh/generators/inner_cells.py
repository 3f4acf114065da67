"""The centroids of those Voronoi cells in the plane that the border does not touch, by the compiled kernel."""

import numpy as np
from scipy.spatial import KDTree

from solver.compiled import floats, ints, voronoi_centroids
from solver.mesh.generators.border import Border
from solver.mesh.geometry import length
from solver.support import CORES, Bools, Floats, Ragged, in_parallel

_SEEDS_AT_ONCE = 20_000
_CLEAR = 4  # in cell sizes; no cell whose radius the kernel is sure of reaches so far


def inner_centroids(seeds: Floats, border: Border, h: float) -> tuple[Floats, Bools]:
    """A centroid for each seed, and whether it is known."""
    origin = border.bounds[0]
    scaled = (seeds - origin) / h
    columns, rows = scaled.max(axis=0).astype(np.int64) + 1
    if columns * rows > 50 * len(seeds):  # a thin domain, whose cells nearly all touch the border
        return seeds.copy(), np.zeros(len(seeds), dtype=bool)
    bins = Ragged.grouped(scaled.astype(np.int64) @ (1, columns), np.arange(len(seeds)), columns * rows)
    given = floats(scaled[bins.values]), ints(bins.offsets), int(columns)

    def batch(first: int) -> Floats:
        return voronoi_centroids(*given, first, min(len(seeds), first + _SEEDS_AT_ONCE))

    found = np.empty((len(seeds), 3))
    found[bins.values] = np.vstack(in_parallel(batch, range(0, len(seeds), _SEEDS_AT_ONCE)))
    return origin + h * found[:, :2], found[:, 2] < _clearances(scaled, (border.corners[border.edges] - origin) / h)


def _clearances(points: Floats, segments: Floats) -> Floats:
    """At most the distance of each point from the `segments` (m, 2, 2), judged from marks at most 1/2 apart on them."""
    counts = (2 * length(segments[:, 1] - segments[:, 0])).astype(np.int64) + 2
    marks = np.vstack([np.linspace(a, b, count) for (a, b), count in zip(segments, counts, strict=True)])
    return np.minimum(KDTree(marks).query(points, distance_upper_bound=_CLEAR, workers=CORES)[0], _CLEAR) - 1 / 4
