"""The shapes that can be meshed, and how finely n cells a side divide them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.mesh.description import Domain, Loop
from solver.mesh.generators.outline import Outline
from solver.support import Floats

_SOLID_KINDS = ("tetrahedra", "hexahedra", "voronoi3d")
_GENERAL_KINDS = ("triangles", "quads", "voronoi", "tetrahedra", "hexahedra", "prisms", "voronoi3d")
_RECTANGLE_SIDES = ("bottom", "right", "top", "left")

Arcs = Callable[[float], int]
"""The number of segments that stand for a circle of a given radius."""


@dataclass(frozen=True, kw_only=True)
class Shape:
    title: str
    summary: str
    fields: tuple[str, ...]  # of `Domain`, besides `height`
    kinds: tuple[str, ...] = _GENERAL_KINDS
    outline: Callable[[Domain, Arcs], Outline]  # seen from above, for a solid
    solid: bool = False  # a 3D shape of its own, on which `height` has no effect
    gridded: bool = False  # made of rectangles, between the coordinates of its corners


def circle(radius: float, count: int) -> Floats:
    """Points anticlockwise from the direction (−1, −1), where the border of a square grid starts too."""
    return radius * directions(2 * np.pi * (np.arange(count) / count - 3 / 8))


def directions(angles: Floats) -> Floats:
    """Unit vectors, which lie exactly on an axis where they should."""
    vectors = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return np.where(np.abs(vectors) < 1e-15, 0.0, vectors)


def distinct_corners(loop: Loop) -> Floats:
    """A typed loop without the points that repeat the next one, as a closing point does."""
    points = np.array(loop, dtype=float).reshape(-1, 2)
    return points[(points != np.roll(points, -1, axis=0)).any(axis=1)]


def _box(width: float, depth: float) -> Floats:
    return np.array([(0, 0), (width, 0), (width, depth), (0, depth)], dtype=float)


def _rectangle(domain: Domain, arcs: Arcs) -> Outline:
    return Outline.of((_box(*domain.size), _RECTANGLE_SIDES))


def _lshape(domain: Domain, arcs: Arcs) -> Outline:
    corners = [(-1, -1), (0, -1), (0, 0), (1, 0), (1, 1), (-1, 1)]
    return Outline.of((corners, ("bottom", "notch-x", "notch-y", "right", "top", "left")))


def _disc(domain: Domain, arcs: Arcs) -> Outline:
    return Outline.of((circle(domain.radius, arcs(domain.radius)), "outer"))


def _sector(domain: Domain, arcs: Arcs) -> Outline:
    count = math.ceil(arcs(domain.radius) * domain.angle / 360)
    rim = domain.radius * directions(np.radians(np.linspace(0, domain.angle, count + 1)))
    return Outline.of((np.vstack([(0, 0), rim]), ("start", *["outer"] * count, "end")))


def _annulus(domain: Domain, arcs: Arcs) -> Outline:
    outer, inner = (circle(radius, arcs(radius)) for radius in (domain.radius, domain.hole))
    return Outline.of((outer, "outer"), (inner, "inner"))


def _plate(domain: Domain, arcs: Arcs) -> Outline:
    hole = np.array(domain.size) / 2 + circle(domain.hole, arcs(domain.hole))
    return Outline.of((_box(*domain.size), _RECTANGLE_SIDES), (hole, "hole"))


def _polygon(domain: Domain, arcs: Arcs) -> Outline:
    outer = distinct_corners(domain.outline)
    holes = [(distinct_corners(hole), f"hole {number}") for number, hole in enumerate(domain.holes, 1)]
    return Outline.of((outer, [f"side {number + 1}" for number in range(len(outer))]), *holes)


def _fichera(domain: Domain, arcs: Arcs) -> Outline:
    return Outline.of((_box(2, 2) - 1, _RECTANGLE_SIDES))


SHAPES = {
    "rectangle": Shape(
        title="Rectangle",
        summary="Of any size, from its lower left corner; a box in 3D.",
        fields=("origin", "size"),
        kinds=(*_GENERAL_KINDS[:2], "trapezoids", *_GENERAL_KINDS[2:]),
        outline=_rectangle,
        gridded=True,
    ),
    "lshape": Shape(
        title="L-shape",
        summary="(−1, 1)² without the quadrant x > 0, y < 0.",
        fields=(),
        outline=_lshape,
        gridded=True,
    ),
    "disc": Shape(title="Disc", summary="A disc about the origin.", fields=("radius", "segments"), outline=_disc),
    "sector": Shape(
        title="Sector",
        summary="Part of a disc, from the x axis to an angle. At 360° it is a disc with a slit.",
        fields=("radius", "angle", "segments"),
        outline=_sector,
    ),
    "annulus": Shape(
        title="Annulus", summary="A ring about the origin.", fields=("radius", "hole", "segments"), outline=_annulus
    ),
    "plate": Shape(
        title="Plate with a hole",
        summary="A rectangle with a round hole in its middle.",
        fields=("origin", "size", "hole", "segments"),
        outline=_plate,
    ),
    "polygon": Shape(
        title="Polygon", summary="Any polygon, with any holes.", fields=("outline", "holes"), outline=_polygon
    ),
    "fichera": Shape(
        title="Fichera corner",
        summary="(−1, 1)³ without the octant x, y, z > 0.",
        fields=(),
        kinds=_SOLID_KINDS,
        outline=_fichera,
        solid=True,
        gridded=True,
    ),
}
