"""Cells of like shape and material, in batches small enough to stay in the cache."""

from dataclasses import dataclass

import numpy as np

from solver.formula import Cells
from solver.mesh import Mesh
from solver.problem import Data, Material, PointSources
from solver.scheme.point_loads import projected_delta
from solver.spaces import Method, Rule, TraceSpace, dimension, simplex_rule
from solver.support import LANES, Floats, Ints, Progress, in_parallel

# Monomials of a lower degree are well conditioned on a round cell as they are. The kernel knows only those.
ORTHONORMAL_FROM = 4
_VALUES_AT_ONCE, _POINTS_AT_ONCE = 200_000, 30_000
# Simplices → degrees of quadrature beyond twice that of u_h. On a coarse mesh the data may vary much within a cell.
_SURPLUS = {2_000: 6, 20_000: 2}


@dataclass(frozen=True, eq=False)
class Chunk:
    mesh: Mesh
    material: Material
    rule: Rule
    cells: Ints
    simplices: Ints  # (cells, simplices of each); a cell with fewer repeats its last, with no measure
    around: Ints  # (cells, facets of each): places in `mesh.cell_facets.values`
    dofs: Ints  # (cells, traces): the trace functions of each; a cell with fewer repeats its last, with zero terms
    places: Ints  # (cells, facets × trace functions of each): where in `dofs` they are
    point_sources: PointSources  # in these cells
    u_degree: int

    @property
    def facets(self) -> Ints:
        return self.mesh.cell_facets.values[self.around]

    @property
    def corners(self) -> Floats:
        """The coordinates (d, cells, simplices, d + 1) of the corners of the simplices."""
        simplices = self.mesh.simplices
        corners = simplices.points.take(simplices.vertices.take(self.simplices, axis=0), axis=0)
        return np.ascontiguousarray(corners.transpose(3, 0, 1, 2))

    @property
    def measures(self) -> Floats:
        """Of the `simplices`."""
        return self.mesh.simplices.measures[self.simplices] * (np.diff(self.simplices, prepend=-1) > 0)

    @property
    def weights(self) -> Floats:
        """Quadrature weights (cells, points)."""
        return (self.measures[:, :, None] * self.rule.weights).reshape(len(self.cells), -1)

    def coefficients(self, corners: Floats, excess: Floats | None) -> tuple[list[Floats], Floats]:
        """The entries of c, and f less each cell's `excess`, at the quadrature points: each (cells, points).

        A point source is in f as the polynomial that gives the same loads.
        """
        points = self.points(corners)
        c, f = self.material.coefficients(points, Cells(self.mesh.cell_data, self.cells))
        if len(self.point_sources.cells):
            f, weights = f.copy(), self.weights
            for row, at, strength, _ in zip(*self.point_sources, strict=True):
                f[row] += strength * projected_delta(at, points[:, row], weights[row], self.u_degree)
        return c, f if excess is None else f - excess[self.cells, None]

    def points(self, corners: Floats) -> Floats:
        """Quadrature points (d, cells, points), in the coordinates that `corners` are given in."""
        return self.rule.points(corners).reshape(len(corners), len(self.cells), -1)


def cell_rule(mesh: Mesh, method: Method) -> Rule:
    surplus = next((degrees for below, degrees in _SURPLUS.items() if len(mesh.simplices.cells) < below), 1)
    return simplex_rule(mesh.dim, 2 * method.u_degree + surplus)


def chunks(
    data: Data,
    space: TraceSpace,
    method: Method,
    progress: Progress,
    only: Ints | None = None,
    *,
    compiled: bool = False,
) -> list[Chunk]:
    """Of all cells, or `only` of these ascending ones. Those for the `compiled` kernel fill its lanes."""
    mesh = data.mesh
    inside, around = mesh.simplices.of_cell, mesh.cell_facets
    rule = cell_rule(mesh, method)
    # Polyhedra with as many facets differ by a few simplices. Kept apart, they would leave many lanes empty.
    fillings = inside.sizes // around.sizes if compiled else inside.sizes
    kinds = (data.cell_materials * (fillings.max() + 1) + fillings) * (around.sizes.max() + 1) + around.sizes
    order = np.argsort(kinds, kind="stable") if only is None else only[np.argsort(kinds[only], kind="stable")]
    batches: list[Ints] = []
    for group in np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1):
        points, on_facets = inside.sizes[group].max() * len(rule.weights), 2 * around.sizes[group[0]] * space.basis.size
        if compiled and method.u_degree < ORTHONORMAL_FROM:
            step = LANES * -(-_POINTS_AT_ONCE // (LANES * points))
        else:
            step = -(-_VALUES_AT_ONCE // (max(points, on_facets) * dimension(mesh.dim, method.u_degree)))
        batches += [group[start : start + step] for start in range(0, len(group), step)]

    def chunk(cells: Ints) -> Chunk:
        counts = inside.sizes[cells, None]
        simplices = inside.offsets[cells, None] + np.minimum(np.arange(counts.max()), counts - 1)
        facets = around.offsets[cells, None] + np.arange(around.sizes[cells[0]])
        numbers = _local_numbers(space.dofs.take(around.values[facets], axis=0).reshape(len(cells), -1))
        material, sources = data.materials[data.cell_materials[cells[0]]], data.point_sources.within(cells)
        return Chunk(mesh, material, rule, cells, simplices, facets, *numbers, sources, method.u_degree)

    return in_parallel(chunk, batches, progress, "Preparing")


def _local_numbers(table: Ints) -> tuple[Ints, Ints]:
    """The distinct entries of each row, ascending, and each entry's place among them."""
    (count, width), bits = table.shape, table.shape[1].bit_length()
    keys = np.sort(table.astype(np.int64) << bits | np.arange(width), axis=1)  # much faster than argsort
    ordered, order = (keys >> bits).astype(np.int32), keys & (1 << bits) - 1
    ranks = np.zeros(table.shape, dtype=np.int32)
    np.cumsum(ordered[:, 1:] != ordered[:, :-1], axis=1, out=ranks[:, 1:])
    distinct, places = np.repeat(ordered[:, -1:], ranks[:, -1].max() + 1, axis=1), np.empty_like(ranks)
    each = np.arange(count)[:, None]
    distinct.ravel()[each * distinct.shape[1] + ranks] = ordered
    places.ravel()[each * width + order] = ranks
    return distinct, places
