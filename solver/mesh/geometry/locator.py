"""Finding the cell that holds a point."""

from collections.abc import Callable

import numpy as np

from solver.mesh.geometry.measures import cross2, dot
from solver.mesh.geometry.subdivision import Simplices
from solver.support import Floats, Ints, Ragged, spans

_TOLERANCE = 1e-9
_POINTS_AT_ONCE = 20_000


class Locator:
    """A uniform grid of bins lists the cells whose boxes reach into each; their simplices decide."""

    def __init__(self, simplices: Simplices) -> None:
        self._simplices = simplices
        corners = simplices.points.take(simplices.vertices.T, axis=0)
        starts = simplices.of_cell.offsets[:-1]
        low, high = np.minimum.reduceat(corners.min(axis=0), starts), np.maximum.reduceat(corners.max(axis=0), starts)
        margin = _TOLERANCE * (high - low).max(axis=1, keepdims=True)
        self._low, self._high = low - margin, high + margin
        self._origin = self._low.min(axis=0)
        extent = self._high.max(axis=0) - self._origin
        self._width = np.median(high - low, axis=0)
        while True:
            self._shape = np.ceil(extent / self._width)
            if self._shape.prod() <= 16 * len(low) + 64:
                first = self._bin_of(self._low)
                reach = self._bin_of(self._high) - first + 1
                if reach.prod(axis=1).sum() <= 40 * len(low) + 64:
                    break
            self._width = 1.5 * self._width
        counts = reach.prod(axis=1)
        cells = np.repeat(np.arange(len(low)), counts)
        rest, bins = spans(0 * counts, counts), 0 * cells
        for axis, size in enumerate(self._shape.astype(int)):
            rest, step = np.divmod(rest, reach[cells, axis])
            bins = bins * size + first[cells, axis] + step
        self._bins = Ragged.grouped(bins, cells, int(self._shape.prod()))

    def __call__(self, points: Floats, rank: Callable[[Ints], Floats] | None = None) -> Ints:
        """The cell of each point (n, d); −1 outside the mesh. A point on a face gets one of its cells."""
        cells = np.full(len(points), -1)
        finite = np.flatnonzero(np.isfinite(points).all(axis=1))
        for start in range(0, len(finite), _POINTS_AT_ONCE):
            rows = finite[start : start + _POINTS_AT_ONCE]
            cells[rows] = self._search(points[rows], rank)
        return cells

    def _bin_of(self, points: Floats) -> Ints:
        return np.clip((points - self._origin) / self._width, 0, self._shape - 1).astype(np.int64)

    def _search(self, points: Floats, rank: Callable[[Ints], Floats] | None) -> Ints:
        listed = self._bins.take(np.ravel_multi_index(tuple(self._bin_of(points).T), tuple(self._shape.astype(int))))
        asked, cells = listed.rows, listed.values
        boxed = ((points[asked] >= self._low[cells]) & (points[asked] <= self._high[cells])).all(axis=1)
        pieces = self._simplices.of_cell.take(cells[boxed])
        asked = asked[boxed][pieces.rows]
        depth = self._depth(points[asked], pieces.values)
        inside = np.flatnonzero(depth > -_TOLERANCE)
        inside = inside[np.argsort(depth[inside], kind="stable")]
        if rank and len(inside):
            inside = inside[np.argsort(rank(self._simplices.cells[pieces.values[inside]]), kind="stable")]
        found = np.full(len(points), -1)
        found[asked[inside]] = self._simplices.cells[pieces.values[inside]]
        return found

    def _depth(self, points: Floats, simplices: Ints) -> Floats:
        """The least barycentric coordinate of each point in its simplex."""
        spokes = self._simplices.points.take(self._simplices.vertices[simplices].T, axis=0) - points
        if points.shape[1] == 2:
            parts = cross2(spokes, np.roll(spokes, -1, axis=0)) / 2
        else:
            a, b, c, d = spokes
            ab, cd = np.cross(a, b), np.cross(c, d)
            parts = np.stack([dot(b, cd), -dot(a, cd), dot(d, ab), -dot(c, ab)]) / 6
        measures = self._simplices.measures[simplices]
        return np.where(measures > 0, parts.min(axis=0) / measures, -1.0)
