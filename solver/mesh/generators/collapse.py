"""Collapsing the short edges of a plane Voronoi mesh, without moving its boundary."""

import numpy as np
import shapely

from solver.mesh.generators.diagram import Diagram
from solver.mesh.geometry import cross2, length, loop_areas, unit
from solver.support import Bools, Floats, Ints, Progress, Ragged

# An edge is short below this share of the square root of the area of a cell beside it.
_SHORT = 0.1
_INSIDE, _ON_SIDE, _CORNER = range(3)


def collapse_short_edges(
    diagram: Diagram, loops: Ragged, fragments: Bools, progress: Progress
) -> tuple[Floats, Ragged]:
    """Points, and the loops on them. No cell becomes less convex, and only `fragments` may vanish.

    The ends of an edge meet half way, or at the one that is held more firmly: on a side, or in a corner of the domain.
    """
    points, count = diagram.points, len(diagram.points)
    ranks = np.full(count, _INSIDE)
    ranks[diagram.ends[diagram.labels[:, 1] >= len(diagram.seeds)]] = _ON_SIDE
    ranks[: len(diagram.border.corners)] = _CORNER
    limits = _SHORT * np.sqrt(loop_areas(points, loops))
    heads = loops.values[loops.following]
    short = length(points.take(heads, axis=0) - points.take(loops.values, axis=0)) < limits[loops.rows]
    edges = np.stack([loops.values[short], heads[short]], axis=1)
    reach = np.zeros(count)
    np.maximum.at(reach, edges, limits[loops.rows[short], None])
    # Only the cells at a short edge can change.
    touched = loops.sum(reach[loops.values]) > 0
    settled, loops, fragments = (
        loops.take(np.flatnonzero(~touched)),
        loops.take(np.flatnonzero(touched)),
        fragments[touched],
    )
    while len(edges := _candidates(points, loops, edges, ranks, reach)):
        progress("Collapsing short edges", 0.0)
        chosen, of_cell = _apart(loops, edges, count)
        cells = np.flatnonzero(of_cell >= 0)
        sound = _sound(points, loops.take(cells), fragments[cells], *_collapsed(points, edges[chosen], ranks))
        accepted = np.setdiff1d(chosen, of_cell[cells[~sound]])
        points, numbers = _collapsed(points, edges[accepted], ranks)
        loops, edges = _renumbered(loops, numbers), numbers[np.delete(edges, chosen, axis=0)]
        loops, fragments = loops.take(np.flatnonzero(loops.sizes > 2)), fragments[loops.sizes > 2]
    return points, Ragged.joined([settled, loops])


def _candidates(points: Floats, loops: Ragged, edges: Ints, ranks: Ints, reach: Floats) -> Ints:
    """Those `edges` that are still short and may go, each once, the shortest first and the firmer end first."""
    if not len(edges):
        return edges
    count = len(points)
    keys = np.unique(np.sort(edges, axis=1) @ (count, 1))
    edges = np.stack(np.divmod(keys, count), axis=1)
    edges = np.where(ranks[edges[:, :1]] >= ranks[edges[:, 1:]], edges, edges[:, ::-1])
    tails, heads = loops.values, loops.values[loops.following]
    present = np.sort(np.minimum(tails, heads) * count + np.maximum(tails, heads))
    cells_beside = np.searchsorted(present, keys, "right") - np.searchsorted(present, keys)
    lengths, weaker = length(points[edges[:, 1]] - points[edges[:, 0]]), ranks[edges[:, 1]]
    movable = ((weaker == _INSIDE) & (cells_beside == 2)) | ((weaker == _ON_SIDE) & (cells_beside == 1))
    kept = np.flatnonzero(movable & (lengths < reach[edges].max(axis=1)))
    return edges[kept[np.argsort(lengths[kept], kind="stable")]]


def _apart(loops: Ragged, edges: Ints, count: int) -> tuple[Ints, Ints]:
    """Edges of which no two touch one cell, preferring the first; and the one that touches each cell, or −1."""
    numbers, none = np.arange(len(edges)), len(edges)
    at_point = np.full(count, none)
    np.minimum.at(at_point, edges, numbers[:, None])
    at_cell = np.minimum.reduceat(at_point[loops.values], loops.offsets[:-1])
    np.minimum.at(at_point, loops.values, at_cell[loops.rows])
    chosen = np.append((at_point[edges] == numbers[:, None]).all(axis=1), False)
    return np.flatnonzero(chosen), np.where(chosen[at_cell], at_cell, -1)


def _collapsed(points: Floats, edges: Ints, ranks: Ints) -> tuple[Floats, Ints]:
    """The points after the collapse, and the number that each now has."""
    moved, numbers = points.copy(), np.arange(len(points))
    numbers[edges[:, 1]] = edges[:, 0]
    equals = edges[ranks[edges[:, 0]] == ranks[edges[:, 1]]]
    moved[equals[:, 0]] = points[equals].mean(axis=1)
    return moved, numbers


def _renumbered(loops: Ragged, numbers: Ints) -> Ragged:
    return loops.with_values(numbers[loops.values]).without_repeats()


def _sound(points: Floats, before: Ragged, fragments: Bools, moved: Floats, numbers: Ints) -> Bools:
    after = _renumbered(before, numbers)
    blunt = _blunt_corners(moved, after)
    sound = (blunt <= _blunt_corners(points, before)) & (loop_areas(moved, after) > loop_areas(points, before) / 4)
    if len(bent := np.flatnonzero(sound & (blunt > 0))):
        rings = after.take(bent)
        sound[bent] = shapely.is_simple(shapely.linearrings(moved[rings.values], indices=rings.rows))
    return np.where(after.sizes > 2, sound, fragments)


def _blunt_corners(points: Floats, loops: Ragged) -> Floats:
    """How many corners of each loop do not clearly turn left."""
    following = loops.following
    corners = points.take(loops.values, axis=0)
    directions = unit(corners.take(following, axis=0) - corners)
    return loops.sum((cross2(directions, directions.take(following, axis=0)) < 1e-3) * 1.0)
