"""The Voronoi diagram of some seeds, clipped to any polygon or polyhedron, as a set of labelled edges.

A label is a seed, or a facet of the border. In general position a vertex lies where d + 1 labels meet and an edge where
d do, so each vertex is computed once and found again by its labels: no tolerance, and no merging of points.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.spatial import KDTree

from solver.mesh.generators.border import Border
from solver.mesh.generators.delaunay import circumcentres, delaunay
from solver.mesh.generators.outline import enclosed
from solver.mesh.geometry import Degenerate, area_vectors, dot, plane_axes, sums_by
from solver.support import Floats, Ints


@dataclass(frozen=True, eq=False)
class Diagram:
    """Label `len(seeds) + i` is facet i, and an edge's first label is a seed.

    In 2D an edge has its first label on its left. In 3D one with labels (a, b, c) runs anticlockwise round the faces
    from a to b, from b to c and from c to a, each seen from its second label.
    """

    seeds: Floats
    border: Border
    points: Floats  # the border's corners come first; not all are used
    ends: Ints  # (edges, 2)
    labels: Ints  # (edges, d)

    def sides(self) -> tuple[Ints, Ints, Ints]:
        """Each edge once for each cell (2D) or face (3D) that it runs round: its number, its ends, and the labels.

        The labels (m, d − 1) are a seed, and in 3D a higher label towards which the face points.
        """
        if self.seeds.shape[1] == 2:
            labels, ends = self.labels.T.reshape(-1, 1), np.vstack([self.ends, self.ends[:, ::-1]])
        else:
            labels, ends = (
                np.vstack([self.labels[:, pair] for pair in ([0, 1], [1, 2], [2, 0])]),
                np.tile(self.ends, (3, 1)),
            )
            backwards = labels[:, :1] > labels[:, 1:]
            labels, ends = np.where(backwards, labels[:, ::-1], labels), np.where(backwards, ends[:, ::-1], ends)
        kept = np.flatnonzero(labels[:, 0] < len(self.seeds))
        return kept % len(self.ends), ends.take(kept, axis=0), labels.take(kept, axis=0)

    def vectors(self, ends: Ints) -> Floats:
        return self.points.take(ends[:, 1], axis=0) - self.points.take(ends[:, 0], axis=0)

    def normals(self, labels: Ints) -> Floats:
        """From the seeds `labels[:, 0]` towards the labels `labels[:, 1]`; of any length."""
        towards = np.vstack([self.seeds, self.border.normals]).take(labels[:, 1], axis=0)
        return towards - self.seeds.take(labels[:, 0], axis=0) * (labels[:, 1:2] < len(self.seeds))

    def directions(self, labels: Ints) -> Floats:
        """The way that edges run, if no two of their labels are facets."""
        normals = self.normals(labels)
        return normals[:, ::-1] * (-1, 1) if labels.shape[1] == 2 else np.cross(normals, self.normals(labels[:, ::2]))

    def centroids(self) -> Floats:
        """Of each seed's cell, from cones with their apex at the seed; the seed itself if the cell is empty."""
        count, dim = self.seeds.shape
        _, ends, labels = self.sides()
        cells, seeds = labels[:, 0], self.seeds.take(labels[:, 0], axis=0)
        bases = self.points.take(ends, axis=0) - seeds[:, None]
        if dim == 3:
            inner, normals = labels[:, 1] < count, self.normals(labels)
            on_border = self.border.anchors.take(labels[:, 1] - count, axis=0, mode="clip") - seeds
            bases = np.concatenate([bases, np.where(inner[:, None], normals / 2, on_border)[:, None]], axis=1)
        measures, spokes = dot(area_vectors(bases), bases[:, 0]), np.einsum("ijk->ik", bases)
        if dim == 3:
            # The cone from the other seed of a face is the mirror image.
            cells, measures = np.append(cells, labels[inner, 1]), np.append(measures, measures[inner])
            spokes = np.vstack([spokes, (spokes - 3 * normals)[inner]])
        totals = np.bincount(cells, measures, count) * (dim + 1)
        return self.seeds + sums_by(cells, spokes * measures[:, None], count) / np.where(totals > 0, totals, 1)[:, None]


def clipped_diagram(seeds: Floats, border: Border, compiled: bool = False) -> Diagram:
    """Raises `Degenerate` if the seeds are not in general position. Only plane ones can be `compiled`."""
    count, dim = seeds.shape
    centres, ends, labels = _voronoi_edges(seeds, border, compiled)
    on_edges, edge_labels, rim_ends, rim_labels = _along_edges(seeds, border)
    on_facets, facet_labels = _through_facets(centres, ends, labels, border, count)
    points = np.vstack([border.corners, on_edges, on_facets, centres])
    first_facet_point, first_centre = len(border.corners) + len(on_edges), len(points) - len(centres)
    inside = border.contains(centres)[ends]
    ends = ends + first_centre
    diagram = Diagram(seeds, border, points, ends, labels)

    # Only an edge between cells that all reach the border can cross it.
    reaches = np.zeros(count, dtype=bool)
    reaches[edge_labels[:, :2] if dim == 2 else facet_labels[:, :3]] = True
    suspect = np.logical_and.reduce(reaches[labels.T])
    whole = ~suspect & inside[:, 0]
    if (inside[~suspect, 0] != inside[~suspect, 1]).any():
        raise Degenerate
    whole_ends, whole_labels = ends.compress(whole, axis=0), labels.compress(whole, axis=0)
    forwards = dot(diagram.vectors(whole_ends), diagram.directions(whole_labels)) > 0

    # The other edges are pieces of lines. Each vertex lies on the lines that two seeds or more of its labels make.
    rows, columns = np.nonzero(inside & suspect[:, None])
    stops = [(ends[rows, columns], labels[rows])]
    for start, own in ((len(border.corners), edge_labels), (first_facet_point, facet_labels)):
        lines = (own[:, chosen] for chosen in combinations(range(dim + 1), dim))
        stops += [(start + np.arange(len(line)), line) for line in lines if (line[:, 1] < count).all()]
    cut_ends, cut_labels = _pair_up(diagram, *(np.concatenate(column) for column in zip(*stops, strict=True)))
    all_ends = np.vstack([np.where(forwards[:, None], whole_ends, whole_ends[:, ::-1]), cut_ends, rim_ends])
    return Diagram(seeds, border, points, all_ends, np.vstack([whole_labels, cut_labels, rim_labels]))


def _voronoi_edges(seeds: Floats, border: Border, compiled: bool) -> tuple[Floats, Ints, Ints]:
    """The vertices before clipping; and of each edge its two vertices and its seeds, ascending."""
    dual = delaunay(seeds, border.bounds, compiled)
    try:
        with np.errstate(divide="raise", invalid="raise"):
            centres = circumcentres(dual.points.take(dual.simplices, axis=0))
    except (np.linalg.LinAlgError, FloatingPointError) as error:
        raise Degenerate from error
    size = seeds.shape[1] + 1
    places = np.flatnonzero(dual.neighbours > np.arange(len(dual.simplices))[:, None])
    others = (np.arange(size)[:, None] + np.arange(1, size)) % size
    labels = np.sort(dual.simplices.take(others, axis=1).reshape(-1, size - 1).take(places, axis=0), axis=1)
    real = labels[:, -1] < len(seeds)
    places = places[real]
    return centres, np.stack([places // size, dual.neighbours.take(places)], axis=1), labels.compress(real, axis=0)


def _along_edges(seeds: Floats, border: Border) -> tuple[Floats, Ints, Ints, Ints]:
    """Where the border's edges pass from cell to cell, with the labels there; and the pieces between, with theirs.

    Cells are convex. So between places in the cells a and b an edge either crosses their bisector on their common
    face, or is in a third cell there, which leaves two shorter stretches to search.
    """
    tree = KDTree(seeds, balanced_tree=False)
    starts, vectors = border.corners[border.edges[:, 0]], np.diff(border.corners[border.edges], axis=1)[:, 0]
    every = np.arange(len(starts))
    first, last = tree.query(border.corners)[1][border.edges.T]
    stretches, found, places = np.stack([every, first, last]), [np.empty((3, 0), np.int64)], [np.empty(0)]
    while (stretches := stretches[:, stretches[1] != stretches[2]]).size:
        if len(found) > len(seeds):
            raise Degenerate
        edge, a, b = stretches
        between = seeds[b] - seeds[a]
        along = dot(seeds[a] - starts[edge] + between / 2, between) / dot(vectors[edge], between)
        c = tree.query(starts[edge] + along[:, None] * vectors[edge])[1]
        done = (c == a) | (c == b)
        found.append(stretches[:, done])
        places.append(along[done])
        stretches = np.hstack([np.stack([edge, a, c])[:, ~done], np.stack([edge, c, b])[:, ~done]])
    (edge, a, b), along = np.hstack(found), np.concatenate(places)
    crossings, edges = len(border.corners) + np.arange(len(edge)), np.append(every, edge)
    tails = np.lexsort((np.append(np.zeros(len(every)), along), edges))
    heads = np.lexsort((np.append(np.ones(len(every)), along), edges))
    owners = np.append(first, b)[tails]
    if (owners != np.append(last, a)[heads]).any():
        raise Degenerate
    facets = len(seeds) + border.edge_facets
    ends = np.stack([np.append(border.edges[:, 0], crossings)[tails], np.append(border.edges[:, 1], crossings)[heads]])
    labels = np.column_stack([np.minimum(a, b), np.maximum(a, b), facets[edge]])
    return (
        starts[edge] + along[:, None] * vectors[edge],
        labels,
        ends.T,
        np.column_stack([owners, facets[edges[tails]]]),
    )


def _through_facets(centres: Floats, ends: Ints, labels: Ints, border: Border, count: int) -> tuple[Floats, Ints]:
    """Where Voronoi edges pierce the facets of a solid, and the labels there."""
    dim = centres.shape[1]
    points, found = [np.empty((0, dim))], [np.empty((0, dim + 1), np.int64)]
    tails, heads = np.ascontiguousarray(ends.T)
    frames = plane_axes(border.normals) if border.rings else ()
    for facet, (rings, axes) in enumerate(zip(border.rings, frames, strict=True)):
        normal, anchor = border.normals[facet], border.anchors[facet]
        heights = dot(centres - anchor, normal)
        crossing = np.flatnonzero((heights > 0)[tails] != (heights > 0)[heads])
        tail, head = tails[crossing], heads[crossing]
        shares = heights[tail] / (heights[tail] - heights[head])
        hits = centres[tail] + shares[:, None] * (centres[head] - centres[tail])
        hits -= np.outer(dot(hits - anchor, normal), normal)
        within = enclosed([(border.corners[ring] - anchor) @ axes.T for ring in rings], (hits - anchor) @ axes.T)
        points.append(hits[within])
        found.append(np.column_stack([labels[crossing[within]], np.full(within.sum(), count + facet)]))
    return np.vstack(points), np.vstack(found)


def _pair_up(diagram: Diagram, vertices: Ints, lines: Ints) -> tuple[Ints, Ints]:
    """Edges and their labels. Along each line, vertices in turn begin and end an edge."""
    along = dot(diagram.points[vertices] - diagram.seeds[lines[:, 0]], diagram.directions(lines))
    order = np.lexsort((along, *lines.T))
    if len(order) % 2 or (lines[order[::2]] != lines[order[1::2]]).any():
        raise Degenerate
    return vertices[order].reshape(-1, 2), lines[order[::2]]
