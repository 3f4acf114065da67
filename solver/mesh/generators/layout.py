"""A domain at one resolution: its cell size, its outline, and its grid lines."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.description import Domain
from solver.mesh.generators.domains import SHAPES, Shape
from solver.mesh.generators.outline import Outline
from solver.support import Floats, Ints, Ragged

_WIDEST_SECTOR = 300


@dataclass(frozen=True, eq=False)
class Layout:
    domain: Domain
    n: int
    dim: int
    quads: bool = False  # circles are then divided to match the grid that they are joined to
    fine: bool = False  # the outline has the domain's `segments` already, and cells are clipped to it
    whole: Layout | None = None  # the sector that this is half of

    @property
    def shape(self) -> Shape:
        return SHAPES[self.domain.shape]

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest corner (2, dim)."""
        points = self.shape.outline(self.domain, lambda radius: 360).points
        heights = (-1.0, 1.0) if self.shape.solid else (0.0, self.domain.height)
        return np.column_stack([[points.min(axis=0), points.max(axis=0)], heights])[:, : self.dim]

    @cached_property
    def h(self) -> float:
        """The side of a cell."""
        return self.whole.h if self.whole else float(np.ptp(self.bounds, axis=0).max() / self.n)

    @property
    def origin(self) -> Floats:
        """Where the mesh is moved to, once it is made."""
        return np.array([*(self.domain.origin if "origin" in self.shape.fields else (0, 0)), 0.0])[: self.dim]

    @property
    def half(self) -> Layout | None:
        """Of a sector whose sides come too close to be meshed apart."""
        if self.domain.shape != "sector" or self.domain.angle <= _WIDEST_SECTOR:
            return None
        return replace(self, domain=replace(self.domain, angle=self.domain.angle / 2), whole=self)

    @cached_property
    def circles(self) -> dict[str, tuple[complex, float]]:
        """The centre x + iy and the radius of each side that cells must follow more closely than the outline does."""
        domain = self.domain
        if "segments" not in self.shape.fields or (domain.segments == 1 and domain.shape != "sector"):
            return {}
        if domain.shape == "plate":
            return {"hole": (complex(*domain.size) / 2, domain.hole)}
        return {"outer": (0, domain.radius), "inner": (0, domain.hole)}

    @cached_property
    def outline(self) -> Outline:
        return self.shape.outline(
            self.domain, lambda radius: self._arcs(radius) * (self.domain.segments if self.fine else 1)
        )

    def divisions(self, span: float) -> int:
        return max(1, math.floor(span / self.h + 0.5 + 1e-9))

    def ticks(self, marks: ArrayLike) -> Floats:
        """Coordinates about h apart that include all `marks`."""
        ends = np.unique(marks)
        return np.concatenate(
            [ends[:1], *(np.linspace(a, b, self.divisions(b - a) + 1)[1:] for a, b in pairwise(ends))]
        )

    def grid_lines(self, axis: int) -> Floats:
        if self.shape.solid:
            return self.ticks([-1.0, 0.0, 1.0])
        return self.ticks(self.bounds[:, 2] if axis == 2 else self.outline.points[:, axis])

    @property
    def boxes(self) -> int:
        """How many squares or cubes of side h the domain amounts to."""
        if self.shape.solid:
            return 7 * self.divisions(1) ** 3
        return self.squares * self.layers

    @property
    def layers(self) -> int:
        return self.divisions(self.domain.height) if self.dim == 3 else 1

    @property
    def squares(self) -> int:
        """How many squares of side h the outline amounts to; a narrow domain still gets cells along its length."""
        if not self.shape.gridded:
            return math.ceil(max(self.outline.area / self.h**2, self.outline.perimeter / (4 * self.h)))
        share = self.outline.area / np.ptp(self.bounds[:, :2], axis=0).prod()
        return round(share * (len(self.grid_lines(0)) - 1) * (len(self.grid_lines(1)) - 1))

    def _arcs(self, radius: float) -> int:
        """A multiple of 8, so that the polygon touches the circle's bounding box. Small holes get rounder too."""
        domain, least = self.domain, 4 * math.sqrt(self.n)
        if domain.shape == "annulus":
            # The outer polygon's chords must stay clear of the hole.
            least = max(least, math.pi / math.acos((3 + domain.hole / domain.radius) / 4))
            radius = domain.radius if self.quads else radius
        elif domain.shape == "plate" and self.quads:
            least = 4 * self.divisions(min(domain.size))
            radius = 0.0
        elif domain.shape == "sector" and self.quads:
            # Its quads come from triangles of twice the size.
            least, radius = least / 2, radius / 2
        return 8 * math.ceil(max(least, 2 * math.pi * radius / self.h) / 8)


@dataclass(frozen=True, eq=False)
class Polygons:
    """The cells of a plane mesh, each anticlockwise."""

    points: Floats
    loops: Ragged

    @classmethod
    def of(cls, points: Floats, loops: Ragged | Ints) -> Polygons:
        return cls(*used_points(points, Ragged.from_rows(loops)))


@dataclass(frozen=True, eq=False)
class Polyhedra:
    """The cells of a solid mesh: an outward loop for each face of each cell."""

    points: Floats
    loops: Ragged
    cells: Ints  # of each loop


def used_points(points: Floats, loops: Ragged) -> tuple[Floats, Ragged]:
    """The points that `loops` use, in their order, and the loops on those."""
    used = np.bincount(loops.values, minlength=len(points)) > 0
    return points[used], loops.with_values((np.cumsum(used) - 1)[loops.values])
