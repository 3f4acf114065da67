"""The centroids of Voronoi cells in the plane, each cell cut from a square by the bisectors with the seeds near it."""

import numpy as np

from solver.compiled.jit import inlined, kernel
from solver.support import Floats, Ints

_RINGS = 4  # of bins round a seed's own, in which neighbours are looked for
_MOST_CORNERS = 4 + 60


@kernel
def voronoi_centroids(seeds: Floats, starts: Ints, columns: int, first: int, stop: int) -> Floats:
    """Rows (x, y, radius) for the seeds from `first` to `stop`: each cell's centroid, and its reach from the seed.

    Lengths are in bins. Bin (i, j) holds the seeds from `starts[j × columns + i]` on. The radius is inf for a cell that
    is too large to be sure of.
    """
    out, cell, room = np.empty((stop - first, 3)), np.empty((_MOST_CORNERS, 2)), np.empty((_MOST_CORNERS, 2))
    rows = (len(starts) - 1) // columns
    for seed in range(first, stop):
        x, y = seeds[seed, 0], seeds[seed, 1]
        for corner in range(4):
            cell[corner, 0], cell[corner, 1] = _RINGS * (1 - 2 * (0 < corner < 3)), _RINGS * (1 - 2 * (corner > 1))
        count, squared, sure = 4, np.inf, False
        for ring in range(_RINGS + 1):
            for j in range(max(0, int(y) - ring), min(rows, int(y) + ring + 1)):
                for i in range(int(x) - ring, int(x) + ring + 1, 1 if abs(j - int(y)) == ring else 2 * ring):
                    if not 0 <= i < columns:
                        continue
                    for other in range(starts[j * columns + i], starts[j * columns + i + 1]):
                        dx, dy = seeds[other, 0] - x, seeds[other, 1] - y
                        if other != seed and dx * dx + dy * dy < 4 * squared and count < _MOST_CORNERS:
                            count, squared = _clip(cell, count, dx, dy, room)
            # Seeds beyond this ring are too far away for their bisectors to reach the cell.
            if sure := 4 * squared <= (ring + min(x % 1, y % 1, 1 - x % 1, 1 - y % 1)) ** 2 and count < _MOST_CORNERS:
                break
        area = moment_x = moment_y = 0.0
        for a in range(count):
            b = a - 1 if a else count - 1
            part = cell[b, 0] * cell[a, 1] - cell[b, 1] * cell[a, 0]
            area += part
            moment_x += part * (cell[a, 0] + cell[b, 0])
            moment_y += part * (cell[a, 1] + cell[b, 1])
        out[seed - first, 0], out[seed - first, 1] = x + moment_x / (3 * area), y + moment_y / (3 * area)
        out[seed - first, 2] = np.sqrt(squared) if sure else np.inf
    return out


@inlined
def _clip(cell: Floats, count: int, dx: float, dy: float, room: Floats) -> tuple[int, float]:
    """Keep what is nearer to the origin than to (dx, dy). Returns the number of corners, and their largest |p|²."""
    limit, kept, squared = (dx * dx + dy * dy) / 2, 0, 0.0
    x0, y0 = cell[count - 1, 0], cell[count - 1, 1]
    before = x0 * dx + y0 * dy - limit
    for corner in range(count):
        x1, y1 = cell[corner, 0], cell[corner, 1]
        beyond = x1 * dx + y1 * dy - limit
        if (before > 0) != (beyond > 0):
            share = before / (before - beyond)
            room[kept, 0], room[kept, 1], kept = x0 + share * (x1 - x0), y0 + share * (y1 - y0), kept + 1
        if beyond <= 0:
            room[kept, 0], room[kept, 1], kept = x1, y1, kept + 1
        x0, y0, before = x1, y1, beyond
    for corner in range(kept):
        cell[corner, 0], cell[corner, 1] = room[corner, 0], room[corner, 1]
        squared = max(squared, room[corner, 0] ** 2 + room[corner, 1] ** 2)
    return kept, squared
