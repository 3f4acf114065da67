"""Simplices that fill the cells and meet face to face, which `Mesh.simplices` do not promise."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from solver.mesh import Mesh, star_centres
from solver.mesh.geometry import area_vectors, length, signed_measures, triangulate
from solver.results.bound.star_pieces import Pieces, star_pieces
from solver.support import Floats, Ints, Progress, Ragged


def subsets(dim: int, size: int) -> list[tuple[int, ...]]:
    """The vertices, edges, … of a simplex, as sets of `size` corners. Side i is the one without corner i."""
    return list(combinations(range(dim + 1), size))[::-1]


@dataclass(frozen=True, eq=False)
class Tessellation:
    """Each simplex lists its vertices in ascending order, so that neighbours see what they share in the same way."""

    points: Floats
    vertices: Ints  # (simplices, d + 1)
    cells: Ints  # ascending
    facets: Ints  # (simplices, d + 1): the facet of the mesh that each side lies in; −1 inside a cell

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def dim(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def of_cell(self) -> Ragged:
        return Ragged.from_sizes(np.arange(len(self)), np.bincount(self.cells))

    @cached_property
    def corners(self) -> Floats:
        """(simplices, d + 1, d)."""
        return self.points[self.vertices]

    @cached_property
    def jacobians(self) -> Floats:
        """J = ∂x/∂ξ, where ξ are the barycentric coordinates but the first."""
        return np.ascontiguousarray((self.corners[:, 1:] - self.corners[:, :1]).swapaxes(1, 2))

    @cached_property
    def inverse_jacobians(self) -> Floats:
        return np.linalg.inv(self.jacobians)

    @cached_property
    def signed_measures(self) -> Floats:
        return signed_measures(self.corners)

    @cached_property
    def measures(self) -> Floats:
        return np.abs(self.signed_measures)

    @cached_property
    def entities(self) -> list[Ints]:
        """For each dimension, the numbers (simplices, `subsets`) of the vertices, edges, … of each simplex."""
        tables = [np.ascontiguousarray(self.vertices[:, ::-1])]
        for size in range(2, self.dim + 1):
            parts, smaller = subsets(self.dim, size), subsets(self.dim, size - 1)
            heads = tables[-1][:, [smaller.index(part[:-1]) for part in parts]]
            keys = heads * len(self.points) + self.vertices[:, [part[-1] for part in parts]]
            tables.append(np.unique(keys, return_inverse=True)[1].reshape(keys.shape))
        return [*tables, np.arange(len(self))[:, None]]

    @property
    def sides(self) -> Ints:
        return self.entities[-2]

    @cached_property
    def outward(self) -> Floats:
        """(simplices, d + 1): 1 where a side's ascending vertices turn outwards, else −1."""
        return np.sign(self.signed_measures)[:, None] * (-1.0) ** np.arange(self.dim + 1)

    @cached_property
    def side_measures(self) -> Floats:
        """(simplices, d + 1)."""
        parts = subsets(self.dim, self.dim)
        return np.stack([length(area_vectors(self.corners[:, part])) for part in parts], axis=1)

    @property
    def folded(self) -> Ints:
        """The simplices that lie on the same side of a side as their neighbour there. A sound tessellation has none."""
        turns = np.bincount(self.sides.ravel(), self.outward.ravel())[self.sides]
        return np.flatnonzero(((np.abs(turns) > 1) | ((turns != 0) & (self.facets < 0))).any(axis=1))

    def coordinates(self, nodes: Floats, simplices: Ints | slice) -> Floats:
        """The points (d, m, q) at the barycentric `nodes` (q, d + 1), or (m, q, d + 1), of `simplices`."""
        corners = self.corners[simplices]
        if nodes.ndim == 3:
            return np.einsum("mvd,mqv->dmq", corners, nodes)
        return (corners.transpose(2, 0, 1).reshape(-1, self.dim + 1) @ nodes.T).reshape(self.dim, -1, len(nodes))

    def locate(self, coords: Floats, cells: Ints) -> tuple[Ints, Floats]:
        """For points (d, m, q) of `cells` (m,): the simplex (m, q) that each lies deepest in, and ξ (m, q, d) there."""
        points = coords.transpose(1, 2, 0)
        found, local = np.zeros(points.shape[:2], dtype=np.int64), np.zeros(points.shape)
        best, sizes = np.full(points.shape[:2], -np.inf), self.of_cell.sizes[cells]
        for place in range(sizes.max(initial=0)):
            rows = np.flatnonzero(sizes > place)
            simplices = self.of_cell.offsets[cells[rows]] + place
            xi = (points[rows] - self.corners[simplices, :1]) @ self.inverse_jacobians[simplices].swapaxes(1, 2)
            depth = np.minimum(xi.min(axis=2), 1 - xi.sum(axis=2))
            row, point = np.nonzero(depth > best[rows])
            at = rows[row], point
            found[at], local[at], best[at] = simplices[row], xi[row, point], depth[row, point]
        return found, local


def tessellate(mesh: Mesh, progress: Progress) -> Tessellation:
    """A simplex stays whole. Another cell is a cone from a point inside that sees all of it, or else is cut up."""
    dim, starred = mesh.dim, mesh.cell_facets.sizes == mesh.dim + 1
    centres = mesh.cell_centroids
    if not starred.all():
        centres, found = star_centres(mesh, centres)
        starred |= found
    pieces, rest = Pieces.of(mesh, centres), np.flatnonzero(~starred)
    if dim == 3 and len(rest):
        pieces = star_pieces(pieces, rest, progress)
    facets, side = np.nonzero(pieces.between >= 0)
    around = Ragged.grouped(pieces.between[facets, side], facets, len(pieces.cells))
    whole = around.sizes == dim + 1
    coned = np.flatnonzero(~whole & (starred if dim == 2 else True))
    points, bases = np.vstack([pieces.points, pieces.centres[coned]]), around.take(coned)
    corners = np.sort(pieces.vertices[around.take(np.flatnonzero(whole)).values].reshape(-1, dim * (dim + 1)), axis=1)
    parts = [
        (corners[:, ::dim], pieces.cells[whole]),
        (
            np.column_stack([pieces.vertices[bases.values], len(pieces.points) + bases.rows]),
            pieces.cells[coned][bases.rows],
        ),
    ]
    if dim == 2 and len(rest):
        triangles, loops = triangulate(points, mesh.cell_vertices.take(rest))
        parts.append((triangles, rest[loops]))
    vertices, cells = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.argsort(cells, kind="stable")
    vertices = np.sort(vertices[order], axis=1)
    facets = np.append(pieces.facets, -1)[_facets_of_sides(vertices, pieces.vertices)]
    return Tessellation(points, vertices, cells[order], facets)


def _facets_of_sides(vertices: Ints, facets: Ints) -> Ints:
    dim, base = facets.shape[1], int(vertices.max()) + 1
    rows = np.vstack([np.sort(facets, axis=1), vertices[:, subsets(dim, dim)].reshape(-1, dim)])
    keys = rows[:, 0]
    for column in rows.T[1:]:
        keys = np.unique(keys * base + column, return_inverse=True)[1]
    numbers = np.full(keys.max() + 1, -1)
    numbers[keys[: len(facets)]] = np.arange(len(facets))
    return numbers[keys[len(facets) :]].reshape(vertices.shape)
