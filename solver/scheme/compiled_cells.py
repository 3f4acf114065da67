"""`condense`, by the compiled kernel."""

import numpy as np

from solver.compiled import Cells, Condensed, Tables, condense_cells, floats, ints
from solver.scheme.batching import Chunk
from solver.scheme.cell_integrals import ORTHONORMAL_FROM, full_tensor
from solver.scheme.condensation import Recovery, singular_cell
from solver.scheme.penalties import penalties
from solver.spaces import Method, TraceSpace, derivatives, recurrence
from solver.support import Floats, transposed

# Past so many trace functions a cell's matrices are large enough for BLAS, and NumPy is the faster.
_MOST_TRACES = 48


def suits_kernel(chunk: Chunk, method: Method) -> bool:
    return method.u_degree < ORTHONORMAL_FROM and chunk.dofs.shape[1] <= _MOST_TRACES


def condense_compiled(
    chunk: Chunk, space: TraceSpace, method: Method, excess: Floats | None, matrices: Floats, operators: Floats
) -> tuple[Floats, Recovery]:
    mesh, facets, weights = chunk.mesh, chunk.facets, chunk.weights
    count, dim, centroids = len(facets), mesh.dim, mesh.cell_centroids[chunk.cells, None]
    corners = chunk.corners
    c, f = chunk.coefficients(corners, excess)
    mean_c = (
        np.stack([np.einsum("cq,cq->c", entry, weights) for entry in c], axis=1) / mesh.cell_measures[chunk.cells, None]
    )
    alpha = penalties(mesh, method, chunk.cells, facets, full_tensor(mean_c[:, :, None, None], dim))
    outward = mesh.facets.normals.take(facets, axis=0) * mesh.cell_facet_signs[chunk.around][:, :, None]
    shapes = transposed(space.shapes_on(facets))
    shapes = (
        np.tile(shapes, (1, facets.shape[1], 1)) if shapes.ndim == 2 else shapes.reshape(count, -1, shapes.shape[-1])
    )
    cells = Cells(
        floats(corners.reshape(dim, count, -1).transpose(1, 2, 0) - centroids),
        floats(weights[:, None]),
        floats(np.stack([f, *c], axis=1)),
        floats(mesh.points.take(mesh.facets.vertices.take(facets, axis=0).reshape(count, -1), axis=0) - centroids),
        floats(np.concatenate([outward, alpha[:, :, None]], axis=2) * mesh.facets.measures[facets, None]),
        floats(shapes),
        ints(chunk.places),
    )
    tables = Tables(
        floats(chunk.rule.nodes.T[None]),
        ints(np.reshape(recurrence(dim, method.u_degree), (-1, 2))),
        floats(derivatives(dim, method.k)),
        floats(space.basis.nodes.T[None]),
        floats(space.basis.lagrange[None]),
        bool(space.degree < method.u_degree),
        len(space.shapes) == 1,
    )
    maps, moments = np.empty((count, dim, dim)), np.empty((count, len(tables.recurrence) + 2))
    out = Condensed(matrices, np.empty(chunk.dofs.shape), operators, maps, moments)
    if not condense_cells(tables, cells, out):
        raise singular_cell(chunk, method)
    kept = maps, moments[:, :-1], moments[:, -1], chunk.around, alpha
    return out.loads, Recovery(chunk.cells, chunk.dofs, operators, *kept)
