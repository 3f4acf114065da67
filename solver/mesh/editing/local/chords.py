"""Halving any polygon by the chord that leaves the two most compact parts."""

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.local.outlines import TIE, Outlines, arcs
from solver.mesh.geometry import cross2, dot, triangulate
from solver.support import Bools, Floats, Ints, Ragged, spans

# Chords are tried between so many places, evenly spaced round the polygon, and its deepest dents.
_PLACES, _DENTS = 12, 4
# Factors on a chord's cost: for each end that needs a new vertex, and for each that is in a dent.
_NEW, _DENT = 1.04, 0.93
_DENTED = -0.2 * TIE


def halved(draft: Draft, cells: Ints) -> Draft:
    """The draft with each of `cells` cut in two."""
    outlines = Outlines(draft.points, draft.polygons(cells))
    rows, entries, along = _candidates(outlines)
    costs = _costs(outlines, rows, entries, along)
    best = _best(outlines, rows, entries, along, costs)
    if len(winding := np.flatnonzero(best < 0)):
        # None of those chords stays inside. The diagonals of a triangulation do.
        loops = outlines.loops.take(winding)
        corners = outlines.points[loops.values]
        triangles, _ = triangulate(corners, loops.with_values(np.arange(len(corners))))
        more = outlines.loops.positions(winding)[triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)]
        more = np.sort(more, axis=1)
        rows, entries, along = (
            np.append(rows, outlines.rows[more[:, 0]]),
            np.vstack([entries, more]),
            np.vstack([along, 0 * more]),
        )
        best = _best(outlines, rows, entries, along, _costs(outlines, rows, entries, along))
    cut = best >= 0
    draft, ends = outlines.vertices(draft, entries[best[cut]].ravel(), along[best[cut]].ravel())
    halves = np.repeat(np.arange(cut.sum()), 2)
    parts = arcs(draft.polygons(cells[cut]), halves, ends, ends.reshape(-1, 2)[:, ::-1].ravel())
    return draft.with_polygons(parts, cells[cut][halves])


def _candidates(outlines: Outlines) -> tuple[Ints, Ints, Floats]:
    """The polygon of each chord, and the places (chords, 2) of its ends, in their order round it."""
    count, starts = len(outlines.loops), outlines.loops.offsets[:-1]
    by_turn = np.lexsort((np.round(outlines.turns * TIE, 4), outlines.rows))
    dents = by_turn[starts[:, None] + np.arange(_DENTS) % outlines.loops.sizes[:, None]]
    rows = np.repeat(np.arange(count), _PLACES)
    stations = (outlines.stations[dents[:, :1]] + np.arange(_PLACES) / _PLACES).ravel()
    entries, along = outlines.places(rows, stations, np.full(len(rows), 0.4 / _PLACES))
    # On an edge that has only one of these, the midpoint suits the neighbour too.
    along[(along > 0) & (outlines.shares[entries] * TIE < 1.6 / _PLACES)] = 0.5
    entries = np.hstack([entries.reshape(count, -1), dents])
    along = np.hstack([along.reshape(count, -1), 0.0 * dents])
    order = np.argsort(entries + along, axis=1, kind="stable")
    pairs = np.stack(np.triu_indices(_PLACES + _DENTS, 1), axis=1)
    ends = (order + order.shape[1] * np.arange(count)[:, None])[:, pairs].reshape(-1, 2)
    return np.repeat(np.arange(count), len(pairs)), entries.ravel()[ends], along.ravel()[ends]


def _costs(outlines: Outlines, rows: Ints, entries: Ints, along: Floats) -> Floats:
    """The parts' polar moments about their own centroids, raised for a sharp end; infinite if an end points out."""
    origins, scales = outlines.points[outlines.loops.values[outlines.loops.offsets[:-1]]], outlines.perimeters[:, None]
    tails = (outlines.points[outlines.loops.values] - origins[outlines.rows]) / scales[outlines.rows]
    terms = _moments(tails, tails[outlines.following])
    ends = (outlines.at(entries, along) - origins[rows, None]) / scales[rows, None]
    so_far = (np.cumsum(terms, axis=0) - terms)[entries] + _moments(tails[entries], ends)
    first = so_far[:, 1] - so_far[:, 0] + _moments(ends[:, 1], ends[:, 0])
    parts = np.stack([first, outlines.loops.sum(terms)[rows] - first])
    areas = np.maximum(parts[..., 0], 1e-300)
    costs = (parts[..., 3] - dot(parts[..., 1:3], parts[..., 1:3]) / areas).sum(axis=0)
    turns = np.where(along > 0, 0, outlines.turns[entries])
    angles = np.angle((ends[:, ::-1] - ends) @ (1, 1j) / (outlines.edges[entries] @ (1, 1j))) % (2 * np.pi)
    sharpest = np.minimum(angles, np.pi - turns - angles).min(axis=1)
    costs *= np.where(along > 0, _NEW, np.where(turns < _DENTED, _DENT, 1)).prod(axis=1)
    usable = (sharpest > 1e-5) & (parts[..., 0].min(axis=0) > 1e-6 * parts[..., 0].sum(axis=0))
    return np.where(usable, np.where(usable, costs, 0) * np.maximum(1, 0.7 / np.maximum(sharpest, 1e-5)), np.inf)


def _moments(a: Floats, b: Floats) -> Floats:
    """∫ 1, x, y and x² + y² over the triangles (0, a, b), with their sign."""
    areas = cross2(a, b)[..., None] / 2
    return areas * np.concatenate([np.ones_like(areas), (a + b) / 3, (dot(a, a + b) + dot(b, b))[..., None] / 6], -1)


def _best(outlines: Outlines, rows: Ints, entries: Ints, along: Floats, costs: Floats) -> Ints:
    """For each polygon its cheapest chord that stays clear of the outline, or −1."""
    with np.errstate(divide="ignore", invalid="ignore"):
        grades = np.round(np.log(costs) * TIE, 4)
    order = np.lexsort((grades, rows))
    queues = Ragged.grouped(
        rows[order][np.isfinite(costs[order])], order[np.isfinite(costs[order])], len(outlines.loops)
    )
    best = np.full(len(queues), -1)
    # A wide clearance is worth a somewhat dearer chord, but not any.
    for clearance, ranks in ((0.15 * TIE, 20), (0.02 * TIE, len(costs)), (1e-5, len(costs))):
        for rank in range(min(ranks, queues.sizes.max())):
            if not len(open_rows := np.flatnonzero((best < 0) & (queues.sizes > rank))):
                break
            chords = queues.values[queues.offsets[open_rows] + rank]
            clear = _is_clear(outlines, open_rows, entries[chords], along[chords], clearance)
            best[open_rows[clear]] = chords[clear]
    return best


def _is_clear(outlines: Outlines, rows: Ints, entries: Ints, along: Floats, clearance: float) -> Bools:
    """Whether no edge crosses a chord, and no vertex comes nearer than `clearance` times its distance from an end."""
    sizes = outlines.loops.sizes[rows]
    edges, chord = spans(outlines.loops.offsets[rows], sizes), np.repeat(np.arange(len(rows)), sizes)
    start, end = (outlines.at(entries, along) @ (1, 1j))[chord].T
    tails, heads = (
        (outlines.points[outlines.loops.values[at]] @ (1, 1j) - start) / (end - start)
        for at in (edges, outlines.following[edges])
    )
    own, at_vertex = entries[chord], along[chord] == 0
    is_end = ((edges[:, None] == own) & at_vertex).any(axis=1)
    adjoins = ((edges[:, None] == own) | ((outlines.following[edges][:, None] == own) & at_vertex)).any(axis=1)
    crosses = ~adjoins & (tails.imag * heads.imag <= 0) & (tails.imag != heads.imag)
    where = tails.real + (heads - tails).real * tails.imag / np.where(crosses, (tails - heads).imag, 1)
    grazes = ~is_end & (np.abs(tails.imag) < clearance * np.minimum(tails.real, 1 - tails.real))
    return np.bincount(chord, grazes | (crosses & (where > 0) & (where < 1))) == 0
