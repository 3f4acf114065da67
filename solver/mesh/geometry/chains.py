"""Closed loops from loose directed edges, and the plane regions that loops enclose."""

from collections.abc import Sequence

import numpy as np

from solver.mesh.geometry.measures import loop_areas, plane_axes, unit
from solver.support import Floats, Ints, Ragged, components, stable_order


class Degenerate(Exception):
    """Edges do not close into simple loops, because rounding decided on which side of a plane a point lies."""


def chain(groups: Ints, tails: Ints, heads: Ints) -> Ragged:
    """Join the edges of each group head to tail. A row lists the edges of one loop; rows are sorted by group."""
    span = max(tails.max(), heads.max()) + 1
    starts, ends = groups * span + tails, groups * span + heads
    by_start, by_end = stable_order(starts), stable_order(ends)
    starts = starts[by_start]
    if (starts != ends[by_end]).any() or (np.diff(starts) == 0).any():
        raise Degenerate
    # From here on edges are numbered in sorted order, which keeps each loop together in memory.
    following = np.empty_like(by_start)
    following[by_end] = np.arange(len(tails))
    following = following[by_start]
    # Each loop is known by its lowest edge, which doubling the stride finds in log(length) steps.
    lowest, stride = by_start, following
    while (lowest != lowest[following]).any():
        lowest, stride = np.minimum(lowest, lowest[stride]), stride[stride]
    edge: Ints = np.flatnonzero(lowest == by_start)
    loops = Ragged.from_sizes(np.empty_like(lowest), np.bincount(lowest)[by_start[edge]])
    position, end = loops.offsets[:-1], loops.offsets[1:]
    while len(edge):
        loops.values[position] = by_start[edge]
        more = position + 1 < end
        edge, position, end = following[edge[more]], position[more] + 1, end[more]
    return loops


def without_holes(points: Floats, loops: Sequence[Ints], normal: Floats) -> list[Ints]:
    """Simple polygons that cover the region of a plane in 3D that lies to the left of `loops`, seen against `normal`.

    A part that has holes is cut into triangles between its vertices.
    """
    import shapely

    used, local = np.unique(np.concatenate(loops), return_inverse=True)
    rings = Ragged.from_sizes(local, [len(loop) for loop in loops])
    flat = (points[used] - points[used[0]]) @ plane_axes(unit(normal[None]))[0].T
    number = {tuple(point): vertex for point, vertex in zip(flat, used, strict=True)}
    areas = loop_areas(flat, rings)
    holes = [flat[rings[hole]] for hole in np.flatnonzero(areas < 0)]
    polygons = []
    for outer in sorted(np.flatnonzero(areas >= 0).tolist(), key=lambda ring: areas[ring]):
        shell = shapely.Polygon(flat[rings[outer]])
        enclosed = [shapely.contains_xy(shell, *hole[0]) for hole in holes]
        if not any(enclosed):
            polygons.append(loops[outer])
            continue
        region = shapely.Polygon(shell.exterior, [hole for hole, own in zip(holes, enclosed, strict=True) if own])
        holes = [hole for hole, own in zip(holes, enclosed, strict=True) if not own]
        for triangle in shapely.orient_polygons(shapely.constrained_delaunay_triangles(region)).geoms:
            polygons.append(np.array([number[corner] for corner in triangle.exterior.coords[:3]]))
    return polygons


def linked_sets(members: Ints, links: Ints) -> Ints:
    """Number the sets of members 0, 1, … that hang together; `members[i]` touches the link with the key `links[i]`."""
    order = np.argsort(links)
    shared = np.diff(links[order]) == 0
    roots = components(int(members.max()) + 1, members[order[:-1][shared]], members[order[1:][shared]])
    return np.unique(roots, return_inverse=True)[1]
