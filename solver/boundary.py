"""What the boundary conditions put into the trace system."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.data import Condition, Data
from solver.dense import transposed
from solver.material import require
from solver.quadrature import simplex_rule
from solver.traces import TraceSpace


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

    def dirichlet_values(self, space: TraceSpace) -> tuple[Bools, Floats]:
        """Which trace functions are fixed, and the trace that has their values."""
        facets = self.facets[self.dirichlet]
        fixed = np.zeros(space.size, dtype=bool)
        fixed[space.dofs[facets]] = True
        return fixed, space.fit(self.data[self.dirichlet], facets) if len(facets) else np.zeros(space.size)

    def natural(self, space: TraceSpace) -> tuple[Ints, Floats, Floats]:
        """On each Neumann or Robin facet: its trace functions, ⟨β λ, μ⟩ and ⟨q, μ⟩."""
        facets = self.facets[~self.dirichlet]
        shapes = space.shapes_on(facets)
        matrices = shapes @ self.robin[~self.dirichlet] @ transposed(shapes)
        matrices *= space.mesh.facets.measures[facets, None, None]
        return space.dofs[facets], matrices, space.moments(self.data[~self.dirichlet], facets)


def boundary_terms(data: Data, space: TraceSpace) -> BoundaryTerms:
    mesh, basis = data.mesh, space.basis
    facets = mesh.facets.of_face.take(mesh.boundary_faces).values
    rule = simplex_rule(mesh.dim - 1, 2 * basis.degree + 8)
    psi = basis(rule.nodes)
    values, beta = np.zeros((2, len(facets), len(rule.weights)))
    dirichlet = np.zeros(len(facets), dtype=bool)
    for index, condition in enumerate(data.conditions):
        if not len(rows := np.flatnonzero(data.face_conditions[mesh.facets.faces[facets]] == index)):
            continue
        coords = rule.points(mesh.points.T[:, mesh.facets.vertices[facets[rows]]])
        dirichlet[rows] = condition.dirichlet
        if condition.robin:
            beta[rows] = condition.robin(coords)
            require(beta[rows] >= 0, coords, "it is negative", condition.robin.key)
        values[rows] = condition.datum(coords) if condition.datum else derived(data, condition, coords, facets[rows])
    products = (psi[:, :, None] * psi[:, None]).reshape(len(psi), -1)
    robin = ((beta * rule.weights) @ products).reshape(-1, basis.size, basis.size)
    return BoundaryTerms(facets, dirichlet, (values * rule.weights) @ psi, robin, np.abs(values) @ rule.weights)


def derived(data: Data, condition: Condition, coords: Floats, facets: Ints) -> Floats:
    """The datum (m, q) that the exact solution has at the points `coords` (d, m, q) of boundary `facets` (m,)."""
    assert data.exact is not None
    if condition.dirichlet:
        return data.exact(coords)
    mesh = data.mesh
    u, *sigma = data.exact_fields(coords, mesh.face_cells[mesh.facets.faces[facets], 0])
    flux = np.einsum("dmq,md->mq", np.array(sigma), mesh.facets.normals[facets])
    return data.exact._replace(name="its flux").checked(
        flux + (condition.robin(coords) * u if condition.robin else 0), coords
    )
