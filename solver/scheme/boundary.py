"""What the boundary conditions put into the trace system."""

from dataclasses import dataclass, replace

import numpy as np

from solver.problem import Data, require
from solver.spaces import Rule, TraceSpace, simplex_rule
from solver.support import Bools, Floats, Ints, transposed


@dataclass(frozen=True, eq=False)
class BoundaryTerms:
    """On each boundary facet, the datum g or q and the Robin coefficient β, tested with the facet basis ψ."""

    facets: Ints
    dirichlet: Bools
    data: Floats  # (facets, ψ): mean(g ψ_i), or mean(q ψ_i)
    robin: Floats  # (facets, ψ, ψ): mean(β ψ_i ψ_j)
    magnitudes: Floats  # (facets,): the mean of |g| or |q|

    @property
    def anchored(self) -> Bools:
        """The facets that tie down the level of u."""
        return self.dirichlet | (self.robin[:, 0, 0] > 0)

    def level(self, data: Data) -> float:
        """The mean of the boundary values and ambient values q/β, each weighted by how firmly it holds u.

        The solver works with u less this level. Otherwise a good conductor at 300 K, or a small drop in a large
        pressure, would lose its flux in the rounding of u itself.
        """
        mesh = data.mesh
        cells = mesh.face_cells[mesh.facets.faces[self.facets], 0]
        conductances, beta = 1 / (data.least_c(cells) * mesh.cell_diameters[cells]), self.robin[:, 0, 0]
        weights = self.anchored * mesh.facets.measures[self.facets] * conductances
        weights = np.nan_to_num(weights / np.where(self.dirichlet, 1, conductances + beta), posinf=0)
        total = weights @ np.where(self.dirichlet, 1, beta)
        return float(weights @ self.data[:, 0] / total) if total > 0 else 0.0

    def less(self, level: float) -> "BoundaryTerms":
        """The terms of u − `level`."""
        of_one = np.where(self.dirichlet[:, None], np.eye(1, self.data.shape[1]), self.robin[:, 0])
        return replace(self, data=self.data - level * of_one)

    def dirichlet_values(self, space: TraceSpace) -> tuple[Bools, Floats]:
        """Which trace functions are fixed, and the trace that has their values."""
        facets = self.facets[self.dirichlet]
        fixed = np.zeros(space.size, dtype=bool)
        fixed[space.dofs[facets]] = True
        return fixed, space.fit(self.data[self.dirichlet], facets) if len(facets) else np.zeros(space.size)

    def natural(self, space: TraceSpace) -> tuple[Ints, Floats, Floats]:
        """On each Neumann or Robin facet: its trace functions in ascending order, ⟨β λ, μ⟩ and ⟨q, μ⟩."""
        facets = self.facets[~self.dirichlet]
        shapes = space.shapes_on(facets)
        matrices = shapes @ self.robin[~self.dirichlet] @ transposed(shapes)
        matrices *= space.mesh.facets.measures[facets, None, None]
        each, order = np.arange(len(facets))[:, None], np.argsort(space.dofs[facets], axis=1)
        loads = space.moments(self.data[~self.dirichlet], facets)[each, order]
        return space.dofs[facets[:, None], order], matrices[each[:, None], order[:, :, None], order[:, None]], loads


def facet_rule(dim: int, degree: int) -> Rule:
    return simplex_rule(dim - 1, 2 * degree + 8)


def boundary_terms(data: Data, space: TraceSpace) -> BoundaryTerms:
    mesh, basis = data.mesh, space.basis
    facets = mesh.facets.of_face.take(mesh.boundary_faces).values
    rule = facet_rule(mesh.dim, basis.degree)
    psi = basis(rule.nodes)
    values, beta = np.zeros((2, len(facets), len(rule.weights)))
    dirichlet = np.zeros(len(facets), dtype=bool)
    for index, condition in enumerate(data.conditions):
        if not len(rows := np.flatnonzero(data.face_conditions[mesh.facets.faces[facets]] == index)):
            continue
        coords = rule.points(mesh.points.T[:, mesh.facets.vertices[facets[rows]]])
        dirichlet[rows] = condition.dirichlet
        if condition.robin:
            beta[rows] = data.on_boundary(condition.robin, coords, facets[rows])
            require(beta[rows] >= 0, coords, "it is negative", condition.robin.key)
        values[rows] = data.boundary_values(condition, coords, facets[rows])
    products = (psi[:, :, None] * psi[:, None]).reshape(len(psi), -1)
    robin = ((beta * rule.weights) @ products).reshape(-1, basis.size, basis.size)
    return BoundaryTerms(facets, dirichlet, (values * rule.weights) @ psi, robin, np.abs(values) @ rule.weights)
