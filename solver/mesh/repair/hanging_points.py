"""Vertices that lie inside an edge which does not list them."""

from dataclasses import replace

import numpy as np

from solver.mesh.geometry import dot, length, vertex_set_keys
from solver.mesh.repair.boxes import boxes_of, meeting
from solver.mesh.repair.soup import Soup
from solver.support import Bools, Floats, Ints, Ragged, spans


def with_hanging_points(soup: Soup, tolerances: Floats, keep_slits: bool) -> tuple[Soup, Ints, Ints]:
    """Make each such vertex one of every loop that has the edge. Also gives those points, and each edge's old place.

    With `keep_slits`, only an edge that smaller ones already run along from end to end is split.
    """
    leaking = _leaking(soup)
    places = soup.unshared if soup.dim == 2 else soup.loops.positions(np.append(soup.unshared, np.flatnonzero(leaking)))
    loose = np.unique(soup.edge_keys(soup.edges[places]))
    edges = np.stack(np.divmod(loose, len(soup.points)), axis=1)
    owners, points = points_inside(soup.points, edges, np.unique(edges), tolerances)
    if keep_slits:
        before = np.where(np.diff(owners, prepend=-1) != 0, edges[owners, 0], np.roll(points, 1))
        after = np.where(np.diff(owners, append=-1) != 0, edges[owners, 1], np.roll(points, -1))
        linked = [np.isin(soup.edge_keys(np.stack([points, ends], axis=1)), loose) for ends in (before, after)]
        whole = ~np.isin(owners, owners[~(linked[0] & linked[1])])
        owners, points = owners[whole], points[whole]
    if not len(points):
        return soup, points, np.arange(len(soup.edges))
    # A vertex near an edge of its own closed cell makes that cell thin or flat: it does not hang.
    places, pairs = _places(soup, loose[owners])
    holders = np.where(leaking, len(soup.loops) + np.arange(len(soup.loops)), soup.cells)[soup.loops.rows]
    own = np.isin(holders[places] * len(soup.points) + points[pairs], holders * len(soup.points) + soup.loops.values)
    owners, points = np.delete(owners, pairs[own]), np.delete(points, pairs[own])
    split, origins = with_split_edges(soup, edges[owners], points)
    return split, np.unique(points), origins


def with_split_edges(soup: Soup, edges: Ints, points: Ints) -> tuple[Soup, Ints]:
    """Put `points[i]` into `edges[i]` in every loop that has that edge. Also gives each edge's old place."""
    places, pairs = _places(soup, soup.edge_keys(edges))
    order = np.lexsort((length(soup.points[points[pairs]] - soup.points[soup.loops.values[places]]), places))
    places, added = places[order], points[pairs[order]]
    origins = np.insert(np.arange(len(soup.edges)), places + 1, places)
    loops = Ragged.from_sizes(np.insert(soup.loops.values, places + 1, added), np.bincount(soup.loops.rows[origins]))
    return replace(soup, loops=loops), origins


def points_inside(points: Floats, edges: Ints, tried: Ints, tolerances: Floats) -> tuple[Ints, Ints]:
    """Pairs (edge, point) among `edges` and the `tried` points, sorted by edge and then along it."""
    if not len(edges) or not len(tried):
        return tried[:0], tried[:0]
    at, reach = points[tried], tolerances[tried, None]
    found = []
    for edge, index in meeting(boxes_of(points, Ragged.from_rows(edges)), (at - reach, at + reach)):
        point, start = tried[index], points[edges[edge, 0]]
        direction, spoke = points[edges[edge, 1]] - start, at[index] - start
        size = length(direction)
        along = dot(spoke, direction) / size
        off = length(spoke - direction * (along / size)[:, None])
        inside = (off <= tolerances[point]) & (np.minimum(along, size - along) > tolerances[point])
        found.append((edge[inside], point[inside], along[inside]))
    edge, point, along = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((along, edge))
    return edge[order], point[order]


def _places(soup: Soup, keys: Ints) -> tuple[Ints, Ints]:
    """Pairs (place in `soup.edges`, place in `keys`) of the same edge."""
    order, listed = np.argsort(keys), soup.edge_keys(soup.edges)
    first, last = (np.searchsorted(keys[order], listed, side) for side in ("left", "right"))
    return np.repeat(np.arange(len(listed)), last - first), order[spans(first, last - first)]


def _leaking(soup: Soup) -> Bools:
    """The loops of polyhedra that lack a second face at some edge. In the others the edges' hashes cancel."""
    if soup.dim == 2:
        return np.zeros(len(soup.loops), dtype=bool)
    starts = soup.loops.offsets[np.flatnonzero(np.diff(soup.cells, prepend=-1))]
    return (np.bitwise_xor.reduceat(vertex_set_keys(Ragged.from_rows(soup.edges)), starts) != 0)[soup.cells]
