"""`condense`, by the compiled kernels."""

from functools import partial

import numpy as np

from solver.compiled import (
    Basis,
    Cells,
    Interiors,
    Perimeters,
    Pieces,
    Traces,
    condense_cells,
    floats,
    integrate_cells,
    ints,
    recover_cells,
)
from solver.scheme.batching import Chunk
from solver.scheme.cell_integrals import full_tensor
from solver.scheme.condensation import Lifted, Recovery, singular_cell
from solver.scheme.penalties import penalties
from solver.spaces import Method, Rule, TraceSpace, derivatives, dimension, recurrence, simplex_rule
from solver.support import LANES, Floats, Ints, empty_arrays


class Condenser:
    """For these `chunks`. It keeps what the kernels need to recover u_h and σ_h."""

    def __init__(self, chunks: list[Chunk], space: TraceSpace, method: Method) -> None:
        self._chunks, self._space, self._method, dim = chunks, space, method, space.mesh.dim
        self._basis = Basis(
            ints(np.reshape(recurrence(dim, method.u_degree), (-1, 2))), floats(derivatives(dim, method.k))
        )
        self._facet_rule = rule = simplex_rule(dim - 1, 2 * method.u_degree)
        self._points = floats(space.mesh.simplices.points)  # which start with the mesh's own
        self._traces = Traces(
            _in_each_lane(space.basis(rule.nodes).T * rule.weights),
            # Functions of a face are orthonormal on it, so what its facets add off the diagonal would cancel.
            floats(space.shapes[0] @ space.shapes[0].T if space.continuous else np.eye(space.dofs.shape[1])),
            bool(space.degree < method.u_degree),
        )
        kept = iter(empty_arrays([shape for chunk in chunks for shape in _kept_shapes(chunk, method)]))
        self._kept = [(Interiors(next(kept), next(kept), next(kept)), next(kept)) for _ in chunks]

    def __call__(self, block: int, excess: Floats | None, matrices: Floats, loads: Floats) -> Recovery:
        """It fills in the `matrices`, as upper triangles, and the `loads`: each (bundles, entries, lanes)."""
        chunk, (interiors, _) = self._chunks[block], self._kept[block]
        mean_c = self._integrate(chunk, excess, interiors)
        alpha = penalties(chunk.mesh, self._method, chunk.cells, chunk.facets, mean_c)
        if not condense_cells(self._cells(block, alpha), matrices, loads):
            raise singular_cell(chunk, self._method)
        return Recovery(chunk.cells, partial(self._lift, block, alpha), chunk.around, alpha)

    def _integrate(self, chunk: Chunk, excess: Floats | None, interiors: Interiors) -> Floats:
        """Fill in the `interiors`, and return the mean of c on each cell."""
        mesh, (c, f) = chunk.mesh, chunk.coefficients(chunk.corners, excess)
        simplices = _pieces(chunk, self._points, mesh.simplices.vertices, chunk.simplices, chunk.rule)
        measures, integrals = floats(chunk.measures[None]), _empty(chunk, len(c))
        if not integrate_cells(self._basis, simplices, measures, floats(np.stack([f, *c])), interiors, integrals):
            raise singular_cell(chunk, self._method)
        means = _by_cell(chunk, integrals) / mesh.cell_measures[chunk.cells, None]
        return full_tensor(means[:, :, None, None], mesh.dim)

    def _cells(self, block: int, alpha: Floats) -> Cells:
        chunk, (interiors, u_roots), space = self._chunks[block], self._kept[block], self._space
        mesh, facets = chunk.mesh, chunk.facets
        areas, measures = np.empty((mesh.dim + 1, *facets.shape)), mesh.facets.measures[facets]
        outward = measures * mesh.cell_facet_signs[chunk.around]
        np.multiply(mesh.facets.normals.take(facets, axis=0).transpose(2, 0, 1), outward, out=areas[:-1])
        np.multiply(alpha, measures, out=areas[-1])
        shapes = space.shapes_on(facets).reshape(min(len(facets), len(space.shapes)), -1, space.basis.size)
        pieces = _pieces(chunk, self._points, mesh.facets.vertices, facets, self._facet_rule)
        places = ints(chunk.places.reshape(*facets.shape, -1))
        around = Perimeters(pieces, areas, floats(shapes.swapaxes(0, 1)), places, self._traces)
        return Cells(self._basis, interiors, around, u_roots)

    def _lift(self, block: int, alpha: Floats, trace: Floats) -> Lifted:
        chunk, cells = self._chunks[block], self._cells(block, alpha)
        dim, n_tau, _ = self._basis.slopes.shape
        values = trace.take(self._space.dofs.take(chunk.facets, axis=0)).reshape(1, len(chunk.cells), -1)
        out = _empty(chunk, len(self._basis.recurrence) + 1 + dim * n_tau)
        recover_cells(cells, floats(values), out)
        moments = cells.interiors.moments
        kept = out, cells.interiors.maps, moments[:, 1], moments[:, 0, 0]
        return Lifted(*(_by_cell(chunk, each) for each in kept))


def in_lanes(table: np.ndarray) -> np.ndarray:
    """(count, …) → (bundles, …, lanes), with the last row repeated to fill the last bundle."""
    if spare := -len(table) % LANES:
        table = np.concatenate([table, *[table[-1:]] * spare])
    return np.moveaxis(table.reshape(-1, LANES, *table.shape[1:]), 1, -1)


def _by_cell(chunk: Chunk, table: Floats) -> Floats:
    """The reverse of `in_lanes`."""
    return np.moveaxis(table, -1, 1).reshape(-1, *table.shape[1:-1])[: len(chunk.cells)]


def _in_each_lane(table: Floats) -> Floats:
    return floats(np.repeat(table[..., None], LANES, axis=-1))


def _shape(chunk: Chunk, *of_a_cell: int) -> tuple[int, ...]:
    return -(-len(chunk.cells) // LANES), *of_a_cell, LANES


def _empty(chunk: Chunk, entries: int) -> Floats:
    return np.empty(_shape(chunk, entries))


def _kept_shapes(chunk: Chunk, method: Method) -> list[tuple[int, ...]]:
    """Of the `Interiors`, and then of the roots of K_uu."""
    dim = chunk.mesh.dim
    n_u, n_low = dimension(dim, method.u_degree), max(1, dimension(dim, method.k - 1))
    mass = len(chunk.material.tensor.entries) * dimension(dim, method.k)
    shapes = (dim, dim), (1 + n_low, n_u), (mass * (mass + 1) // 2,), (n_u * (n_u + 1) // 2,)
    return [_shape(chunk, *shape) for shape in shapes]


def _pieces(chunk: Chunk, points: Floats, vertices: Ints, chosen: Ints, rule: Rule) -> Pieces:
    corners = ints(vertices.take(chosen, axis=0).reshape(len(chosen), -1))
    centroids = floats(chunk.mesh.cell_centroids.take(chunk.cells, axis=0))
    return Pieces(points, corners, centroids, _in_each_lane(rule.nodes.T), floats(rule.weights))
