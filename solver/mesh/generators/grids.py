"""Structured meshes of plane domains: rectangular grids, and rings of quads round circles."""

import math

import numpy as np

from solver.mesh.generators.layout import Layout, Polygons
from solver.mesh.generators.ordering import ordered_polygons
from solver.mesh.geometry import length
from solver.support import Floats, Ints


def grid_quads(layout: Layout) -> Polygons:
    """Rectangles, numbered row by row, on a shape that is made of them."""
    points, quads = _grid(layout.grid_lines(0), layout.grid_lines(1))
    quads = quads.reshape(-1, 4)
    if len(layout.outline.points) > 4:
        quads = quads[layout.outline.contains(points[quads].mean(axis=1))]
    return Polygons.of(points, quads)


def grid_triangles(layout: Layout) -> Polygons:
    """Each rectangle cut from lower left to upper right."""
    grid = grid_quads(layout)
    return Polygons.of(grid.points, grid.loops.values.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def trapezoids(layout: Layout) -> Polygons:
    """The grid with y += (1 − |2y − 1|)(2x − 1)/4, on the unit square."""
    grid, size = grid_quads(layout), layout.bounds[1]
    x, y = (grid.points / size).T
    return Polygons(grid.points + np.outer((1 - np.abs(2 * y - 1)) * (2 * x - 1) / 4, [0, size[1]]), grid.loops)


def disc_quads(layout: Layout) -> Polygons:
    """A square grid, bulged so that its corners are not sharp, and a ring from its border to the circle."""
    radius, circle = layout.domain.radius, layout.outline.points
    lines = np.linspace(-1, 1, len(circle) // 4 + 1)
    points, quads = _grid(lines, lines)
    points = 0.55 * radius * points * (1 - 0.17 * points[:, ::-1] ** 2)
    layers = layout.divisions(0.55 * radius)
    points, ring = _ring(points, _border(quads), circle, np.arange(1, layers + 1) / layers)
    return ordered_polygons(points, np.vstack([quads.reshape(-1, 4), ring]))


def annulus_quads(layout: Layout) -> Polygons:
    outer, inner = layout.outline.rings
    inner = _anticlockwise(inner)
    layers = layout.divisions(layout.domain.radius - layout.domain.hole)
    return ordered_polygons(*_ring(inner, np.arange(len(inner)), outer, np.arange(1, layers + 1) / layers))


def plate_quads(layout: Layout) -> Polygons:
    """A grid without the square round the hole, and a ring from that square to the hole."""
    size, radius = np.array(layout.domain.size), layout.domain.hole
    hole = _anticlockwise(layout.outline.rings[1])
    across = len(hole) // 4
    # The square takes in a margin that is too narrow for a column of its own.
    margins = [margin if margin > layout.h / 2 else 0.0 for margin in (size - size.min()) / 2]
    before = [layout.ticks([0.0, margin])[:-1] for margin in margins]
    lines = [
        np.concatenate([ticks, np.linspace(margin, side - margin, across + 1), side - ticks[::-1]])
        for ticks, margin, side in zip(before, margins, size, strict=True)
    ]
    points, quads = _grid(*lines)
    square = tuple(slice(len(ticks), len(ticks) + across) for ticks in before[::-1])
    beside = np.ones(quads.shape[:2], dtype=bool)
    beside[square] = False
    border = _border(quads[square])
    # Layers thicken in proportion to the radius, which keeps the cells near the hole about square.
    ratio = float(length(points[border] - size / 2).mean() / radius)
    layers = max(1, round(len(hole) * math.log(ratio) / (2 * math.pi)))
    steps = (ratio - ratio ** (1 - np.arange(1, layers + 1) / layers)) / (ratio - 1)
    points, ring = _ring(points, border, hole, steps)
    return ordered_polygons(points, np.vstack([quads[beside], ring[:, ::-1]]))


def quad_count(layout: Layout) -> int:
    """About how many quads a shape gets that is not made of rectangles. Rings round a small hole have many."""
    domain, around = layout.domain, len(layout.outline.rings[-1])
    if domain.shape == "annulus":
        return around * layout.divisions(domain.radius - domain.hole)
    if domain.shape == "plate":
        ring = around**2 * math.log(0.575 * min(domain.size) / domain.hole) / (2 * math.pi)
        return round(ring + abs(domain.size[0] - domain.size[1]) / layout.h * around / 4)
    return round(1.8 * layout.squares + len(layout.outline.points))


def _grid(xs: Floats, ys: Floats) -> tuple[Floats, Ints]:
    """Points, and quads (rows, columns, 4) that start at their lower left."""
    first = np.arange(len(ys) - 1)[:, None] * len(xs) + np.arange(len(xs) - 1)
    points = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    return points, first[..., None] + np.array([0, 1, len(xs) + 1, len(xs)])


def _border(quads: Ints) -> Ints:
    """The points round a block of quads, anticlockwise from its lower left."""
    return np.concatenate([quads[0, :, 0], quads[:, -1, 1], quads[-1, ::-1, 2], quads[::-1, 0, 3]])


def _anticlockwise(hole: Floats) -> Floats:
    return np.roll(hole[::-1], 1, axis=0)


def _ring(points: Floats, start: Ints, end: Floats, steps: Floats) -> tuple[Floats, Ints]:
    """Layers of quads from the loop `start` out to the positions `end`; `steps` rise to 1. Returns all points."""
    added = (1 - steps[:, None, None]) * points[start] + steps[:, None, None] * end
    here = np.vstack([start, len(points) + np.arange(added.size // 2).reshape(len(steps), -1)])
    after = np.roll(here, -1, axis=1)
    quads = np.stack([here[:-1], here[1:], after[1:], after[:-1]], axis=-1)
    return np.vstack([points, added.reshape(-1, 2)]), quads.reshape(-1, 4)
