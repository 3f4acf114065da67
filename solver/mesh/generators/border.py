"""A domain's boundary as corners, straight edges and flat facets: what a Voronoi diagram is clipped to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.mesh.generators.layout import Layout
from solver.mesh.generators.outline import Outline
from solver.mesh.geometry import length, loop_areas, unit
from solver.support import Bools, Floats, Ints, Ragged


@dataclass(frozen=True, eq=False)
class Border:
    """In 2D the facets are the edges themselves, with the domain on their left."""

    corners: Floats
    edges: Ints  # (edges, 2)
    edge_facets: Ints  # (edges, d − 1); in 3D the facets to the left and to the right, seen from outside
    normals: Floats  # of each facet, outwards
    anchors: Floats  # a point of each facet
    contains: Callable[[Floats], Bools]
    rings: Sequence[Sequence[Ints]] = ()  # in 3D: of each facet, its outer loop of corners and its holes

    @property
    def bounds(self) -> Floats:
        return np.stack([self.corners.min(axis=0), self.corners.max(axis=0)])

    @property
    def shortest_edge(self) -> float:
        return float(length(np.diff(self.corners[self.edges], axis=1)).min())


def plane_border(outline: Outline) -> Border:
    segments = np.arange(len(outline.points))
    edges = np.stack([segments, outline.loops.following], axis=1)
    normals = unit(outline.vectors[:, ::-1] * (1, -1))
    return Border(outline.points, edges, segments[:, None], normals, outline.points, outline.contains)


def solid_border(layout: Layout) -> Border:
    if layout.shape.solid:
        return _fichera()
    outline, height = layout.outline, layout.domain.height
    above = len(outline.points)
    corners = np.column_stack([np.tile(outline.points, (2, 1)), np.repeat([0.0, height], above)])
    tails, heads = outline.loops.values, outline.loops.following
    walls = np.stack([tails, heads, heads + above, tails + above], axis=1)
    facets = [[loop[::-1] for loop in outline.loops], [loop + above for loop in outline.loops], *walls[:, None]]
    return _polyhedron(corners, facets, lambda at: (at[:, 2] > 0) & (at[:, 2] < height) & outline.contains(at))


def _fichera() -> Border:
    """The three facets that face along z, turned twice about the diagonal (1, 1, 1)."""
    across_z = [
        [(-1, -1, -1), (-1, 1, -1), (1, 1, -1), (1, -1, -1)],
        [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)],
        [(-1, -1, 1), (1, -1, 1), (1, 0, 1), (0, 0, 1), (0, 1, 1), (-1, 1, 1)],
    ]
    loops = [np.roll(loop, turns, axis=1) for turns in range(3) for loop in across_z]
    corners, numbers = np.unique(np.vstack(loops), axis=0, return_inverse=True)
    facets = [[loop] for loop in Ragged.from_sizes(numbers.ravel(), [len(loop) for loop in loops])]
    return _polyhedron(corners * 1.0, facets, lambda at: (np.abs(at).max(axis=1) < 1) & (at.min(axis=1) < 0))


def _polyhedron(corners: Floats, facets: Sequence[Sequence[Ints]], contains: Callable[[Floats], Bools]) -> Border:
    loops = Ragged.from_rows([loop for facet in facets for loop in facet])
    owners = np.repeat(np.arange(len(facets)), [len(facet) for facet in facets])[loops.rows]
    edges = np.stack([loops.values, loops.values[loops.following]], axis=1)
    # Sorted so, each edge comes first as it runs upwards in number, and then as it runs back.
    twins = np.lexsort((edges[:, 0], edges.max(axis=1), edges.min(axis=1))).reshape(-1, 2)
    outer = Ragged.from_rows([facet[0] for facet in facets])
    anchors = corners[outer.values[outer.offsets[:-1]]]
    return Border(
        corners, edges[twins[:, 0]], owners[twins], unit(loop_areas(corners, outer)), anchors, contains, facets
    )
