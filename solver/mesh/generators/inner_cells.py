"""The centroids of those Voronoi cells in the plane that the border does not touch, by the compiled kernel."""

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.spatial import KDTree

from solver.compiled import floats, ints, voronoi_centroids
from solver.mesh.generators.border import Border
from solver.mesh.geometry import length
from solver.support import Bools, Floats, Ints, Ragged, in_parallel

_SEEDS_AT_ONCE = 10_000
_CLEAR = 4  # in cell sizes; no cell whose radius the kernel is sure of reaches so far


def inner_centroids(seeds: Floats, border: Border, h: float, margin: int) -> tuple[Floats, list[tuple[Ints, Ints]]]:
    """A centroid for each seed; and as one tile, the seeds for which it is not known and those within `margin` cells.

    There is no tile for a thin domain, whose cells nearly all touch the border: nothing is known then.
    """
    origin = border.bounds[0] - h
    scaled = (seeds - origin) / h
    columns, rows = ((border.bounds[1] - origin) / h).astype(np.int64) + 2
    if columns * rows > 50 * len(seeds):
        return seeds.copy(), []

    def bins_of(points: Floats) -> Ints:
        return points[:, 0].astype(np.int64) + columns * points[:, 1].astype(np.int64)

    def near(marked: Ints, reach: int) -> Bools:
        """The seeds whose bins are at most `reach` bins away from a `marked` one."""
        grid = np.zeros((rows, columns), dtype=bool)
        grid.flat[marked] = True
        return maximum_filter(grid, 2 * reach + 1).ravel()[own_bins]

    own_bins = bins_of(scaled)
    bins = Ragged.grouped(own_bins, np.arange(len(seeds)), columns * rows)
    given = floats(scaled.take(bins.values, axis=0)), ints(bins.offsets), int(columns)

    def batch(first: int) -> Floats:
        return voronoi_centroids(*given, first, min(len(seeds), first + _SEEDS_AT_ONCE))

    found = np.empty((len(seeds), 3))
    found[bins.values] = np.vstack(in_parallel(batch, range(0, len(seeds), _SEEDS_AT_ONCE)))
    marks, clearances = _marks((border.corners[border.edges] - origin) / h), np.full(len(seeds), float(_CLEAR))
    close = np.flatnonzero(near(bins_of(marks), _CLEAR))
    clearances[close] = np.minimum(KDTree(marks).query(scaled[close], distance_upper_bound=_CLEAR)[0], _CLEAR)
    known = found[:, 2] < clearances - 1 / 4
    tile = np.flatnonzero(~known), np.flatnonzero(known & near(own_bins[~known], margin))
    return origin + h * found[:, :2], [tile]


def _marks(segments: Floats) -> Floats:
    """Points at most 1/2 apart on the `segments` (m, 2, 2), so that no place on them is over 1/4 from one."""
    counts = (2 * length(segments[:, 1] - segments[:, 0])).astype(np.int64) + 2
    return np.vstack([np.linspace(a, b, count) for (a, b), count in zip(segments, counts, strict=True)])
