"""Polygons as closed paths: their true corners, and vertices at chosen distances along them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.geometry import length
from solver.support import Floats, Ints, Ragged, spans

# Thresholds are no round numbers, so that no regular mesh sits on one and lets rounding decide.
TIE = 1 + 1e-5 * np.pi


@dataclass(frozen=True, eq=False)
class Outlines:
    """Anticlockwise `loops`. An entry is a place in `loops.values`: a vertex, and the edge that leaves it."""

    points: Floats
    loops: Ragged

    @cached_property
    def rows(self) -> Ints:
        return self.loops.rows

    @cached_property
    def following(self) -> Ints:
        return self.loops.following

    @cached_property
    def edges(self) -> Floats:
        return self.points[self.loops.values[self.following]] - self.points[self.loops.values]

    @cached_property
    def lengths(self) -> Floats:
        return length(self.edges)

    @cached_property
    def perimeters(self) -> Floats:
        return self.loops.sum(self.lengths)

    @cached_property
    def turns(self) -> Floats:
        """The angle by which the path turns left at each vertex."""
        headings, turns = self.edges @ (1, 1j), np.empty(len(self.rows))
        turns[self.following] = np.angle(headings[self.following] / headings)
        return turns

    @cached_property
    def shares(self) -> Floats:
        """Of each edge in its perimeter."""
        return self.lengths / self.perimeters[self.rows]

    @cached_property
    def stations(self) -> Floats:
        """Where each vertex lies, with polygon i running from i to i + 1."""
        return np.cumsum(self.shares) - self.shares

    def places(self, rows: Ints, stations: Floats, reach: Floats) -> tuple[Ints, Floats]:
        """The entry at each station, and how far along its edge: 0 where a vertex within `reach` stands in."""
        first, last = self.loops.offsets[rows], self.loops.offsets[rows + 1] - 1
        stations = self.stations[first] + (stations - self.stations[first]) % 1
        entries = np.clip(np.searchsorted(self.stations, stations, side="right") - 1, first, last)
        behind = stations - self.stations[entries]
        ahead = self.shares[entries] - behind
        near = np.minimum(behind, ahead) < TIE * reach
        along = behind / self.shares[entries]
        along[np.abs(along - 0.5) < 1e-6] = 0.5
        return np.where(near & (TIE * ahead < behind), self.following[entries], entries), np.where(near, 0, along)

    def at(self, entries: Ints, along: Floats) -> Floats:
        return self.points[self.loops.values[entries]] + along[..., None] * self.edges[entries]

    def vertices(self, draft: Draft, entries: Ints, along: Floats) -> tuple[Draft, Ints]:
        """The draft with a vertex at each place. Places on the two sides of an edge share one if they are close."""
        vertices, new = self.loops.values[entries], np.flatnonzero(along > 0)
        ends = np.stack([vertices[new], self.loops.values[self.following[entries[new]]]], axis=1)
        along = np.where(ends[:, 0] < ends[:, 1], along[new], 1 - along[new])
        ends.sort(axis=1)
        order = np.lexsort((along, ends[:, 1], ends[:, 0]))
        ends, along = ends[order], along[order]
        first = np.ones(len(new), dtype=bool)
        first[1:] = np.diff(ends, axis=0).any(axis=1) | (np.diff(along) > 0.1 * TIE)
        shared = np.cumsum(first) - 1
        ends, along = ends[first], np.bincount(shared, along) / np.bincount(shared)
        tails, heads = self.points[ends.T]
        draft, numbers = draft.with_points(tails + along[:, None] * (heads - tails))
        vertices[new[order]] = numbers[shared]
        return draft.with_split_edges(ends, numbers), vertices


def arcs(loops: Ragged, rows: Ints, starts: Ints, ends: Ints) -> Ragged:
    """The vertices of loop `rows[i]` from the vertex `starts[i]` to the vertex `ends[i]`, both included."""
    span, offsets, sizes = loops.values.max() + 1, loops.offsets[rows], loops.sizes[rows]
    keys = loops.rows * span + loops.values
    order = np.argsort(keys)
    first, last = order[np.searchsorted(keys, rows * span + np.stack([starts, ends]), sorter=order)]
    counts = (last - first) % sizes + 1
    steps = spans(first - offsets, counts) % np.repeat(sizes, counts)
    return Ragged.from_sizes(loops.values[np.repeat(offsets, counts) + steps], counts)
