"""The sides of simplices that lie on the boundary, and the data there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.problem import DEPTH, Data
from solver.results.bound.tessellation import Tessellation
from solver.support import Bools, Floats, InputError, Ints


@dataclass(frozen=True, eq=False)
class Border:
    """Side `sides[i]` of simplex `simplices[i]`, for each i."""

    data: Data
    tessellation: Tessellation
    simplices: Ints
    sides: Ints

    def __len__(self) -> int:
        return len(self.sides)

    def __getitem__(self, rows: Bools | Ints) -> Border:
        return Border(self.data, self.tessellation, self.simplices[rows], self.sides[rows])

    def pick(self, table: np.ndarray) -> np.ndarray:
        """These sides' entries of a `table` (simplices, d + 1, …)."""
        return table[self.simplices, self.sides]

    def gathered(self, terms: Floats) -> Floats:
        """For each simplex of the tessellation, the sum of `terms` over its sides among these."""
        return np.bincount(self.simplices, terms, len(self.tessellation)).astype(float)

    @property
    def measures(self) -> Floats:
        return self.pick(self.tessellation.side_measures)

    @property
    def heights(self) -> Floats:
        return self.tessellation.dim * self.tessellation.measures[self.simplices] / self.measures

    @property
    def conditions(self) -> Ints:
        """Places in `data.conditions`."""
        return self.data.face_conditions[self.data.mesh.facets.faces[self.pick(self.tessellation.facets)]]

    def across(self, conductivity: Floats) -> Floats:
        """n·K n, for K (simplices, d, d)."""
        normals = self.data.mesh.facets.normals[self.pick(self.tessellation.facets)]
        return np.einsum("ma,mab,mb->m", normals, conductivity[self.simplices], normals)

    def coordinates(self, nodes: Floats) -> Floats:
        """The points (d, m, q) at barycentric `nodes` (m, q, d + 1)."""
        return self.tessellation.coordinates(nodes, self.simplices)

    def values(self, nodes: Floats) -> tuple[Floats, Floats]:
        """g or q, and β, (m, q) at barycentric `nodes` (m, q, d + 1), as seen from inside each simplex."""
        coords, corners = self.coordinates(nodes), self.tessellation.corners[self.simplices]
        inward = corners.mean(axis=1).T[:, :, None] - coords
        try:
            return self._values(coords, coords + DEPTH * inward)
        except InputError:  # r² log r has a limit at a corner, but no value
            rounding = 8 * np.finfo(float).eps * np.abs(corners).max(axis=(1, 2)) / self.heights
            return self._values(coords + np.minimum(rounding, 0.01)[:, None] * inward, coords + DEPTH * inward)

    def _values(self, coords: Floats, beside: Floats) -> tuple[Floats, Floats]:
        data, facets, conditions = self.data, self.pick(self.tessellation.facets), self.conditions
        values, beta = np.zeros((2, *coords.shape[1:]))
        for index, condition in enumerate(data.conditions):
            if len(rows := np.flatnonzero(conditions == index)):
                values[rows] = data.boundary_values(condition, coords[:, rows], facets[rows], beside[:, rows])
                if condition.robin:
                    beta[rows] = data.on_boundary(condition.robin, coords[:, rows], facets[rows])
        return values, np.maximum(beta, 0)


def borders(data: Data, tessellation: Tessellation) -> tuple[Border, Border]:
    """The Dirichlet sides, and those with a Neumann or Robin condition."""
    faces = data.mesh.facets.faces[tessellation.facets]
    outer = (tessellation.facets >= 0) & (data.mesh.face_cells[faces, 1] < 0)
    border = Border(data, tessellation, *np.nonzero(outer))
    dirichlet = np.array([condition.dirichlet for condition in data.conditions])[border.conditions]
    return border[dirichlet], border[~dirichlet]
