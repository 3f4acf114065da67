"""Cutting polygons into triangles that use every vertex, none of them flat."""

import numpy as np

from solver.mesh.geometry.measures import cross2, dot, length, loop_areas, place, plane_axes, unit
from solver.support import Bools, Floats, InputError, Ints, Ragged

# A corner that turns by less than this angle is a hanging node, written with rounding.
_STRAIGHT = 1e-6
_PAIRS_AT_ONCE = 2_000_000
# Clipping ears costs the cube of a polygon's size, which tells on agglomerated cells.
_LARGE = 20


def triangulate(points: Floats, loops: Ragged) -> tuple[Ints, Ints]:
    """Triangles (m, 3) that turn as their loops do, and the loop of each (m,), ascending.

    Loops are anticlockwise in 2D, and planar in 3D. A strictly convex one is fanned from its lowest-numbered vertex.
    """
    counts = loops.sizes - 2
    starts = np.cumsum(counts) - counts
    triangles = np.empty((counts.sum(), 3), dtype=np.int64)
    for rows, table in loops.by_size():
        size = table.shape[1]
        cut = table[:, None] if size == 3 else _cut(points, table)
        triangles[starts[rows, None] + np.arange(size - 2)] = cut
    return triangles, np.repeat(np.arange(len(loops)), counts)


def _cut(points: Floats, table: Ints) -> Ints:
    """(loops, size) → (loops, size − 2, 3)."""
    size = table.shape[1]
    table = np.take_along_axis(table, (table.argmin(axis=1)[:, None] + np.arange(size)) % size, axis=1)
    corners = points[table] - points[table[:, :1]]
    if points.shape[1] == 3:
        corners = corners @ plane_axes(unit(loop_areas(points, Ragged.from_rows(table)))).swapaxes(1, 2)
    second = np.arange(1, size - 1)
    local = np.tile(np.stack([0 * second, second, second + 1], axis=1), (len(table), 1, 1))
    rest = np.flatnonzero(~_strictly_convex(corners))
    slow = rest
    if size > _LARGE and points.shape[1] == 2:
        done, triangles = _delaunay(corners[rest])
        local[rest[done]], slow = triangles, np.delete(rest, done)
    step = max(1, _PAIRS_AT_ONCE // size**2)
    for start in range(0, len(slow), step):
        rows = slow[start : start + step]
        local[rows] = _clip_ears(corners[rows])
    cut = corners[rest[:, None, None], local[rest]]
    areas = cross2(cut[:, :, 1] - cut[:, :, 0], cut[:, :, 2] - cut[:, :, 0])
    rounding = 1e-14 * np.abs(points[table[rest]]).max(axis=(1, 2)) * np.abs(corners[rest]).max(axis=(1, 2))
    if (crossed := areas.min(axis=1) < -1e-7 * areas.sum(axis=1) - rounding).any():
        where = place(points[table[rest[crossed.argmax()]]].mean(axis=0))
        raise InputError(f"the polygon near {where} crosses itself. List its vertices in order round it.")
    return table[np.arange(len(table))[:, None, None], local]


def _strictly_convex(corners: Floats) -> Bools:
    edges = unit(np.roll(corners, -1, axis=1) - corners)
    after = np.roll(edges, -1, axis=1)
    turns = cross2(edges, after)
    winds_once = np.arctan2(turns, dot(edges, after)).sum(axis=1) < 3 * np.pi
    return (turns > _STRAIGHT).all(axis=1) & winds_once


def _delaunay(corners: Floats) -> tuple[Ints, Ints]:
    """Those of the polygons (loops, size, 2) that GEOS cuts into sound triangles, and these (those, size − 2, 3)."""
    import shapely

    size = corners.shape[1]
    # Each vertex carries its number as its height.
    polygons = np.asarray(shapely.polygons(np.dstack([corners, np.broadcast_to(np.arange(size), corners.shape[:2])])))
    rows = np.flatnonzero(shapely.is_valid(polygons))
    try:
        cuts = shapely.constrained_delaunay_triangles(polygons[rows])
    except shapely.errors.GEOSException:
        cuts, rows = polygons[:0], rows[:0]
    complete = shapely.get_num_geometries(cuts) == size - 2
    triangles = shapely.get_coordinates(cuts[complete], include_z=True).reshape(-1, size - 2, 4, 3)
    sides = np.diff(triangles[..., :2], axis=2)
    areas = np.abs(cross2(sides[:, :, 0], sides[:, :, 1]))
    sound = (areas > _STRAIGHT * length(sides).max(axis=2) * length(sides).min(axis=2)).all(axis=1)
    return rows[complete][sound], np.sort(triangles[sound, :, :3, 2], axis=2).astype(np.int64)


def _clip_ears(corners: Floats) -> Ints:
    """Cut off the best-shaped ear of every polygon (loops, size, 2), until triangles are left."""
    count, size, _ = corners.shape
    left = np.tile(np.arange(size), (count, 1))
    each = np.arange(count)
    triangles = []
    for remaining in range(size, 3, -1):
        tip = corners[each[:, None], left]
        before, after = np.roll(tip, 1, axis=1), np.roll(tip, -1, axis=1)
        sides = ((before, tip - before), (tip, after - tip), (after, before - after))
        area = cross2(sides[0][1], sides[1][1])
        # How deep the deepest other vertex lies in each ear, as its least barycentric coordinate.
        depth = np.minimum.reduce([cross2(side[:, :, None], tip[:, None] - at[:, :, None]) for at, side in sides])
        offset = (np.arange(remaining)[:, None] - np.arange(remaining) + 1) % remaining
        depth[:, offset <= 2] = -np.inf
        deepest = depth.max(axis=2)
        pointed = area > _STRAIGHT * length(sides[0][1]) * length(sides[1][1])
        shape = area / np.maximum(sum(dot(side, side) for _, side in sides), np.finfo(float).tiny)
        grade = (area > 0) * (1.0 * (deepest <= 0) + (deepest < 0) + (pointed & (deepest < -_STRAIGHT * area)))
        ear = (grade + shape).argmax(axis=1)
        triangles.append(left[each[:, None], (ear[:, None] + np.arange(-1, 2)) % remaining])
        left = left[np.arange(remaining) != ear[:, None]].reshape(count, remaining - 1)
    return np.stack([*triangles, left], axis=1)
