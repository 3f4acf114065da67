"""What a solve will take, judged beforehand from the mesh."""

from typing import NamedTuple

import numpy as np

from solver.mesh import Mesh
from solver.spaces import Method, dimension
from solver.support import Ints


class Cost(NamedTuple):
    """Rough figures. `seconds` is for two cores, and only good for telling small from large."""

    unknowns: int
    bytes: float
    seconds: float
    entries: float  # of the matrices of all cells


def estimate(mesh: Mesh, method: Method) -> Cost:
    dim, degree = mesh.dim, method.trace_degree
    n_u, n_sigma = dimension(dim, method.u_degree), dim * dimension(dim, method.k)
    facets, traces = mesh.cell_facets.sizes, _traces_per_cell(mesh, method).astype(float)
    count, outer = len(mesh.facets.faces), int(mesh.facets.of_face.sizes[mesh.boundary_faces].sum())
    if not method.variant.continuous:
        unknowns = (mesh.n_faces - len(mesh.boundary_faces)) * dimension(dim - 1, degree)
    elif dim == 2:
        unknowns = len(mesh.points) + (degree - 1) * count - degree * outer
    else:  # Euler's formula gives the edges of the skeleton, and the nodes on the boundary
        edges = len(mesh.points) + count - mesh.n_cells - 1
        nodes = len(mesh.points) + (degree - 1) * edges + dimension(2, degree - 3) * count
        unknowns = nodes - 2 - outer * degree**2 // 2
    entries, recovery = float(np.square(traces).sum()), (n_u + n_sigma) * float((traces + 1).sum())
    points = float((facets - dim).sum()) * (method.u_degree + 2) ** dim
    seconds = 0.02 + 1.5e-7 * entries + 1e-8 * recovery + 6e-9 * points * (n_u + 20)
    return Cost(
        max(0, int(unknowns)), 34 * entries + 8 * recovery + 300 * unknowns + 400 * mesh.n_cells, seconds, entries
    )


def _traces_per_cell(mesh: Mesh, method: Method) -> Ints:
    """How many trace functions live on the boundary of each cell."""
    degree, facets = method.trace_degree, mesh.cell_facets.sizes
    if not method.variant.continuous:
        return mesh.cells.sizes * dimension(mesh.dim - 1, degree)
    if mesh.dim == 2:
        return facets * degree
    return mesh.cell_vertices.sizes + 3 * facets // 2 * (degree - 1) + facets * dimension(2, degree - 3)
