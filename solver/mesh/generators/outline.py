"""The boundary of a plane domain, as closed loops of named segments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.geometry import cross2, dot, length, loop_areas
from solver.support import Bools, Floats, Ints, Ragged

_PAIRS_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class Outline:
    """Segment i runs from `points[i]` to the next point of its loop, with the domain on its left."""

    points: Floats
    loops: Ragged  # the outer loop, then the holes
    sides: Ints  # of each segment, a position in `names`
    names: tuple[str, ...]

    @classmethod
    def of(cls, *rings: tuple[ArrayLike, str | Sequence[str]]) -> Outline:
        """From the outer ring and the holes, running either way, each with one name or a name for each segment."""
        corners, labels, names = [], [], {}
        for index, (ring, name) in enumerate(rings):
            points = np.asarray(ring, dtype=float)
            own = [name] * len(points) if isinstance(name, str) else list(name)
            names.update(dict.fromkeys(own))
            if (loop_areas(points, Ragged.from_rows([range(len(points))]))[0] > 0) != (index == 0):
                points, own = np.roll(points[::-1], 1, axis=0), own[::-1]
            corners.append(points)
            labels += own
        numbers = {name: number for number, name in enumerate(names)}
        loops = Ragged.from_sizes(np.arange(len(labels)), [len(ring) for ring in corners])
        return cls(np.vstack(corners), loops, np.array([numbers[name] for name in labels]), tuple(names))

    @cached_property
    def vectors(self) -> Floats:
        return self.points[self.loops.following] - self.points

    @property
    def rings(self) -> list[Floats]:
        return [self.points[loop] for loop in self.loops]

    @property
    def area(self) -> float:
        return float(loop_areas(self.points, self.loops).sum())

    @property
    def perimeter(self) -> float:
        return float(length(self.vectors).sum())

    def contains(self, points: Floats) -> Bools:
        return enclosed(self.rings, points)

    def nearest_segments(self, points: Floats, normals: Floats) -> Ints:
        """Of those that face as the outward `normals` do, which tells the two sides of a slit apart."""
        nearest = []
        for rows in np.array_split(np.arange(len(points)), 1 + len(points) * len(self.points) // _PAIRS_AT_ONCE):
            offsets = points[rows, None] - self.points
            along = np.clip(dot(offsets, self.vectors) / dot(self.vectors, self.vectors), 0, 1)
            facing = cross2(normals[rows, None], self.vectors) > 0
            nearest.append(np.where(facing, length(offsets - along[..., None] * self.vectors), np.inf).argmin(axis=1))
        return np.concatenate(nearest)


def enclosed(rings: Sequence[Floats], points: Floats) -> Bools:
    """Which `points` lie inside the first ring and outside the others, by their first two coordinates."""
    import shapely

    # A prepared polygon must not be shared between threads, and costs little.
    polygon = shapely.Polygon(rings[0], rings[1:])
    shapely.prepare(polygon)
    return shapely.contains_xy(polygon, points[:, 0], points[:, 1])
