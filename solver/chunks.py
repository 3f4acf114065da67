"""Cells of like shape and material, in batches small enough to stay in the cache."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.basis import dimension
from solver.data import Data
from solver.material import Material
from solver.mesh.mesh import Mesh
from solver.methods import Method
from solver.quadrature import Rule, simplex_rule
from solver.traces import traces_per_cell

_VALUES_AT_ONCE = 200_000
# Simplices → degrees of quadrature beyond twice that of u_h. On a coarse mesh the data may vary much within a cell.
_SURPLUS = {2_000: 6, 20_000: 2}


@dataclass(frozen=True, eq=False)
class Chunk:
    mesh: Mesh
    material: Material
    rule: Rule
    cells: Ints
    simplices: Ints  # (cells, simplices of each)
    around: Ints  # (cells, facets of each): places in `mesh.cell_facets.values`
    traces: int  # the most trace functions that one of the cells has

    @property
    def corners(self) -> Floats:
        """The coordinates (d, cells, simplices, d + 1) of the corners of the simplices."""
        simplices = self.mesh.simplices
        corners = simplices.points.take(simplices.vertices.take(self.simplices, axis=0), axis=0)
        return np.ascontiguousarray(corners.transpose(3, 0, 1, 2))

    @property
    def weights(self) -> Floats:
        """Quadrature weights (cells, points)."""
        return (self.mesh.simplices.measures[self.simplices, None] * self.rule.weights).reshape(len(self.cells), -1)

    def points(self, corners: Floats) -> Floats:
        """Quadrature points (d, cells, points), in the coordinates that `corners` are given in."""
        return self.rule.points(corners).reshape(len(corners), len(self.cells), -1)


def chunks(data: Data, method: Method) -> list[Chunk]:
    mesh = data.mesh
    inside, around = mesh.simplices.of_cell, mesh.cell_facets
    surplus = next((degrees for below, degrees in _SURPLUS.items() if len(inside.values) < below), 1)
    rule = simplex_rule(mesh.dim, 2 * method.u_degree + surplus)
    kinds = (data.cell_materials * (inside.sizes.max() + 1) + inside.sizes) * (around.sizes.max() + 1) + around.sizes
    order = np.argsort(kinds, kind="stable")
    traces, batches = traces_per_cell(mesh, method), []
    for group in np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1):
        simplices, facets = inside.sizes[group[0]], around.sizes[group[0]]
        points = max(simplices * len(rule.weights), 2 * facets * dimension(mesh.dim - 1, method.u_degree))
        values = len(group) * points * dimension(mesh.dim, method.u_degree)
        material = data.materials[data.cell_materials[group[0]]]
        for cells in np.array_split(group, min(len(group), -(-values // _VALUES_AT_ONCE))):
            places = inside.offsets[cells, None] + np.arange(simplices), around.offsets[cells, None] + np.arange(facets)
            batches.append(Chunk(mesh, material, rule, cells, *places, int(traces[cells].max())))
    return batches
