"""Vertices that lie inside an edge which does not list them."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.mesh.geometry import dot, length
from solver.mesh.ragged import Ragged
from solver.mesh.repair.boxes import boxes_of, meeting
from solver.mesh.repair.soup import Soup


def with_hanging_points(soup: Soup, tolerances: Floats, keep_slits: bool = False) -> tuple[Soup, Ints, Ints]:
    """Make each such vertex one of every loop that has the edge. Also gives those points, and each edge's old place.

    With `keep_slits`, only an edge that smaller ones already run along from end to end is split.
    """
    keys = soup.edge_keys(soup.edges)
    unsplit = soup, np.empty(0, np.int64), np.arange(len(keys))
    loose = np.unique(keys[soup.unshared if soup.dim == 2 else soup.loops.positions(soup.unshared)])
    if not len(loose):
        return unsplit
    edges = np.stack(np.divmod(loose, len(soup.points)), axis=1)
    owners, points = _points_inside(soup.points, edges, tolerances)
    if keep_slits and len(points):
        before = np.where(np.diff(owners, prepend=-1) != 0, edges[owners, 0], np.roll(points, 1))
        after = np.where(np.diff(owners, append=-1) != 0, edges[owners, 1], np.roll(points, -1))
        linked = [np.isin(soup.edge_keys(np.stack([points, ends], axis=1)), loose) for ends in (before, after)]
        whole = ~np.isin(owners, owners[~(linked[0] & linked[1])])
        owners, points = owners[whole], points[whole]
    if not len(points):
        return unsplit
    inside = Ragged.grouped(owners, points, len(loose) + 1)
    rows = np.searchsorted(loose, keys)
    rows[np.append(loose, -1)[rows] != keys] = len(loose)
    added = inside.take(rows).reversed_where(soup.edges[:, 0] > soup.edges[:, 1])
    # A loop's own vertex on one of its edges makes it flat or pinched, which no splitting mends.
    of_loop = soup.loops.rows
    count = len(soup.points)
    foreign = ~np.isin(of_loop[added.rows] * count + added.values, of_loop * count + soup.loops.values)
    places, points = added.rows[foreign], added.values[foreign]
    origins = np.insert(np.arange(len(keys)), places + 1, places)
    loops = Ragged.from_sizes(np.insert(soup.loops.values, places + 1, points), np.bincount(of_loop[origins]))
    return replace(soup, loops=loops), np.unique(points), origins


def _points_inside(points: Floats, edges: Ints, tolerances: Floats) -> tuple[Ints, Ints]:
    """Pairs (edge, point) among `edges` and their ends, sorted by edge and then along it."""
    ends = np.unique(edges)
    reach = tolerances[ends, None]
    found = []
    for edge, end in meeting(boxes_of(points, Ragged.from_rows(edges)), (points[ends] - reach, points[ends] + reach)):
        point = ends[end]
        start = points[edges[edge, 0]]
        direction, spoke = points[edges[edge, 1]] - start, points[point] - start
        size = length(direction)
        along = dot(spoke, direction) / size
        off = length(spoke - direction * (along / size)[:, None])
        inside = (off <= tolerances[point]) & (np.minimum(along, size - along) > tolerances[point])
        found.append((edge[inside], point[inside], along[inside]))
    edge, point, along = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((along, edge))
    return edge[order], point[order]
