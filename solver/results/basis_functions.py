"""One function of the trace's nodal basis, and the u_h and σ_h that it lifts to."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from solver.problem import cells_at
from solver.results.fields import Fields
from solver.results.skeleton import Skeleton
from solver.results.solution import Solution
from solver.scheme import chunks, condense, operator_arrays
from solver.spaces import Frames
from solver.support import Floats, Ints, silent


@dataclass(frozen=True, eq=False)
class BasisFunction:
    """λ is 1 at `node` and 0 at all other nodes. It lives on `facets`, and ties together the `cells` beside them.

    Of `lifted`, use `u`, `sigma` and `skeleton`: they are what the cells make of this trace with f = 0.
    """

    node: tuple[float, ...]
    facets: Ints
    cells: Ints
    rows: Ints  # of `Solution.matrix`: one, or all of its face for a per-face trace; none where u is given
    lifted: Solution


def basis_function(solution: Solution, near: ArrayLike) -> BasisFunction:
    """That of the node nearest to a point of the mesh."""
    mesh, space = solution.mesh, solution.skeleton.space
    point, around, _ = cells_at(mesh, near, "view.node")
    nodes = trace_nodes(solution)
    # Those of the cells at the point, since the two sides of a slit have nodes in one place.
    own = np.unique(space.dofs[mesh.cell_facets.take(around).values])
    gaps = np.linalg.norm(nodes[own] - point, axis=1) / mesh.cell_diameters[around[0]]
    number = own[np.round(gaps, 9).argmin()]
    facets = np.flatnonzero((space.dofs == number).any(axis=1))
    dofs = np.array([number]) if space.continuous else space.dofs[facets[0]]
    trace = np.zeros(space.size)
    trace[dofs] = (
        1 if space.continuous else _lagrange(solution.skeleton, dofs, nodes, facets[0])[:, dofs == number][:, 0]
    )
    cells = np.unique(mesh.face_cells[mesh.facets.faces[facets]])
    cells = cells[cells >= 0]
    fields = _lift(solution, trace, cells)
    skeleton = replace(solution.skeleton, values=trace, fields=fields)
    lifted = replace(solution, fields=fields, skeleton=skeleton, errors=None, notes=())
    return BasisFunction(tuple(nodes[number].tolist()), facets, cells, dofs[dofs < len(solution.system.rhs)], lifted)


def trace_nodes(solution: Solution) -> Floats:
    """A node (size, d) for each trace value, in the order of the rows of the matrix; those that are given come last."""
    space = solution.skeleton.space
    points, _, facets = solution.skeleton.nodes()
    if space.continuous:
        return points
    return points[np.argsort(space.dofs[facets, np.arange(len(facets)) % space.dofs.shape[1]])]


def _lagrange(skeleton: Skeleton, dofs: Ints, nodes: Floats, facet: int) -> Floats:
    """A face's unknowns are modes. The columns are their coefficients in the Lagrange functions of its nodes."""
    values = np.zeros(skeleton.space.size)
    at_nodes = np.empty((len(dofs), len(dofs)))
    for column, mode in enumerate(np.eye(len(dofs))):
        values[dofs] = mode
        at_nodes[:, column] = replace(skeleton, values=values).trace(nodes[None, dofs], [facet])[0]
    return np.linalg.inv(at_nodes)


def _lift(solution: Solution, trace: Floats, cells: Ints) -> Fields:
    old, space, method = solution.fields, solution.skeleton.space, solution.method
    frames = Frames(old.frames.origins, old.frames.maps.copy())
    zeros = (np.zeros(each.shape) for each in (old.u, old.sigma, old.u_integrals, old.sources))
    fields = Fields(old.mesh, frames, old.degree, *zeros)
    batches = chunks(solution.data, space, method, silent, cells)
    for chunk, operators in zip(batches, operator_arrays(batches, method), strict=True):
        *_, part = condense(chunk, space, method, None, operators)
        operators[:, :, -1] = 0  # what f adds
        fields.fill(part, trace)
    fields.sources[:] = 0
    return fields
