"""`condense`, by the compiled kernel."""

import numpy as np

from solver.compiled import Cells, Condensed, Tables, condense_cells, floats, ints
from solver.scheme.batching import Chunk
from solver.scheme.cell_integrals import full_tensor
from solver.scheme.condensation import Recovery, singular_cell
from solver.scheme.penalties import penalties
from solver.spaces import Method, Rule, TraceSpace, derivatives, recurrence, simplex_rule
from solver.support import LANES, Floats


def kernel_tables(space: TraceSpace, method: Method, rule: Rule) -> Tables:
    dim, facet_rule = space.mesh.dim, simplex_rule(space.mesh.dim - 1, 2 * method.u_degree)

    def in_each_lane(table: Floats) -> Floats:
        return floats(np.repeat(table[..., None], LANES, axis=-1))

    return Tables(
        in_each_lane(rule.nodes),
        floats(rule.weights),
        in_each_lane(facet_rule.nodes),
        floats(facet_rule.weights),
        in_each_lane(space.basis(facet_rule.nodes).T * facet_rule.weights),
        # Functions of a face are orthonormal on it, so what its facets add off the diagonal would cancel.
        floats(space.shapes[0] @ space.shapes[0].T if space.continuous else np.eye(space.dofs.shape[1])),
        ints(np.reshape(recurrence(dim, method.u_degree), (-1, 2))),
        floats(derivatives(dim, method.k)),
        bool(space.degree < method.u_degree),
    )


def condense_compiled(
    chunk: Chunk,
    space: TraceSpace,
    method: Method,
    excess: Floats | None,
    operators: Floats,
    tables: Tables,
    matrices: Floats,
) -> tuple[Floats, Recovery]:
    """It fills in the `matrices`, as upper triangles in lanes."""
    mesh, facets, corners = chunk.mesh, chunk.facets, chunk.corners
    count, dim = len(facets), mesh.dim
    c, f = chunk.coefficients(corners, excess)
    data, measures = np.stack([f, *c], axis=1), mesh.simplices.measures[chunk.simplices][:, None]
    on_simplices = (data.reshape(-1, len(tables.weights)) @ tables.weights).reshape(count, 1 + len(c), -1)
    mean_c = np.einsum("ces,cs->ce", on_simplices[:, 1:], measures[:, 0]) / mesh.cell_measures[chunk.cells, None]
    alpha = penalties(mesh, method, chunk.cells, facets, full_tensor(mean_c[:, :, None, None], dim))
    outward = mesh.facets.normals.take(facets, axis=0) * mesh.cell_facet_signs[chunk.around][:, :, None]
    vertices = mesh.simplices.vertices.take(chunk.simplices, axis=0).reshape(count, -1)
    cells = Cells(
        floats(mesh.simplices.points.take(vertices, axis=0)),
        floats(mesh.cell_centroids.take(chunk.cells, axis=0)[:, None]),
        floats(measures),
        floats(data),
        floats(mesh.points.take(mesh.facets.vertices.take(facets, axis=0).reshape(count, -1), axis=0)),
        floats(np.concatenate([outward, alpha[:, :, None]], axis=2) * mesh.facets.measures[facets, None]),
        floats(space.shapes_on(facets).reshape(min(count, len(space.shapes)), -1, space.basis.size)),
        ints(chunk.places.reshape(*facets.shape, -1)),
    )
    loads, maps = np.empty((*chunk.dofs.shape, 1)), np.empty((count, dim, dim))
    moments = np.empty((count, 2, len(tables.recurrence) + 1))
    try:
        condense_cells(tables, cells, Condensed(matrices, loads, operators, maps, moments))
    except ArithmeticError:
        raise singular_cell(chunk, method) from None
    kept = maps, moments[:, 1].copy(), moments[:, 0, 0].copy(), chunk.around, alpha
    return loads[:, :, 0], Recovery(chunk.cells, chunk.dofs, operators, *kept)
