"""The shape functions of the potential and of the flux on the reference simplex.

They are as near to orthogonal as conformity allows, so that scaling by the diagonal is a good preconditioner.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.results.bound.modes import mode_derivatives, modes, on_sides, regular_metric
from solver.results.bound.tessellation import Tessellation, subsets
from solver.spaces import dimension, simplex_rule
from solver.support import Bools, Floats, Ints


class PotentialElement(NamedTuple):
    """Continuous polynomials. Function i and node i belong to one vertex, edge, …; those of vertices are the hats."""

    counts: list[int]  # functions on a vertex, an edge, …
    nodes: Floats  # (functions, d + 1)
    shapes: Floats  # (functions, modes)
    gradients: Floats  # (functions, d, modes of one degree less)
    interpolation: Floats  # values at the nodes @ this = coefficients

    @property
    def on_side(self) -> Ints:
        """The functions (d + 1, …) that do not vanish on each side."""
        return np.array([np.flatnonzero(column == 0) for column in self.nodes.T])


class FluxElement(NamedTuple):
    """Fields τ (d, modes) that stand for σ = J τ / signed measure.

    Moments are ∫ σ·n φ_j over each side, with n as the side's ascending vertices give it.
    """

    counts: list[int]  # of `solenoidal` functions on a vertex, an edge, …
    solenoidal: Floats  # (functions, d, modes): a basis of the fields with no divergence
    moments: Floats  # (d × modes, sides × modes on a side)
    divergence: Floats  # (d × modes, modes of one degree less)
    lifting: Floats  # (moments, divergence) @ this = the least field that has them


def numbering(tessellation: Tessellation, counts: list[int], simplices: Ints | slice = slice(None)) -> Ints:
    """The global numbers (simplices, functions) of an element with `counts` functions on each vertex, edge, …."""
    columns, start = [], 0
    for table, count in zip(tessellation.entities, counts, strict=True):
        own = table[simplices]
        columns.append((start + own[:, :, None] * count + np.arange(count)).reshape(len(own), own.shape[1] * count))
        start += (int(table.max()) + 1) * count
    return np.hstack(columns)


def held(dim: int, counts: list[int]) -> Bools:
    """(d + 1, functions): those that belong to each side or to its rim."""
    parts = [part for size, count in enumerate(counts, start=1) for part in subsets(dim, size) for _ in range(count)]
    return np.array([[side not in part for part in parts] for side in range(dim + 1)])


@cache
def potential_element(dim: int, degree: int) -> PotentialElement:
    lattice: list[Ints] = []
    blocks, counts = [], []
    for size in range(1, dim + 2):
        inner = [powers for powers in product(range(1, degree + 1), repeat=size) if sum(powers) == degree]
        counts.append(len(inner))
        for part in subsets(dim, size):
            blocks.append(slice(len(lattice), len(lattice) + len(inner)))
            lattice += [np.bincount(part, powers, dim + 1) for powers in inner]
    powers = np.array(lattice, dtype=float)
    # Chebyshev's points on an edge, and their like on a face: evenly spaced ones interpolate badly at a high degree.
    nodes = np.sin(np.pi / 2 * powers / degree) ** 2
    nodes /= nodes.sum(axis=1, keepdims=True)
    powers[: dim + 1] /= degree
    at_nodes, slopes = modes(nodes, degree), mode_derivatives(dim, degree)
    shapes = np.linalg.solve(at_nodes, np.prod(nodes[:, None] ** powers, axis=2)).T
    stiffness = np.einsum("iam,ab,jbm->ij", slopes, np.linalg.inv(regular_metric(dim)), slopes, optimize=True)
    for block in reversed(blocks[dim + 1 :]):
        if block != blocks[-1]:
            shapes[block] -= shapes[block] @ stiffness @ shapes[blocks[-1]].T @ shapes[blocks[-1]]
        shapes[block] = np.linalg.solve(np.linalg.cholesky(shapes[block] @ stiffness @ shapes[block].T), shapes[block])
    return PotentialElement(counts, nodes, shapes, np.tensordot(shapes, slopes, 1), np.linalg.inv(shapes @ at_nodes.T))


@cache
def flux_element(dim: int, degree: int) -> FluxElement:
    """Mean fluxes without divergence circulate round the ridges: the vertices in 2D, the edges in 3D."""
    n_side, n_cell = dimension(dim - 1, degree), dimension(dim, degree)
    moments, divergence = _constraints(dim, degree)
    fields, bubbles = _least_fields(dim, np.hstack([moments, divergence]))
    of_sides = fields[: (dim + 1) * n_side].reshape(dim + 1, n_side, -1)
    incidence = [
        [(-1.0) ** side.index(*set(side) - set(ridge)) if set(ridge) < set(side) else 0 for side in subsets(dim, dim)]
        for ridge in subsets(dim, dim - 1)
    ]
    solenoidal = np.vstack([incidence @ of_sides[:, 0], *of_sides[:, 1:], bubbles]).reshape(-1, dim, n_cell)
    counts = [0] * (dim - 2) + [1, n_side - 1, len(bubbles)]
    return FluxElement(counts, solenoidal, moments, divergence, fields)


def _constraints(dim: int, degree: int) -> tuple[Floats, Floats]:
    """Moments (fields, sides × modes) and divergence (fields, modes) of the fields φ_i e_a of `degree`."""
    rule = simplex_rule(dim - 1, 2 * degree)
    traces = modes(on_sides(rule.nodes), degree).swapaxes(1, 2) * rule.weights @ modes(rule.nodes, degree)
    normals = -dim * np.vstack([-np.ones(dim), np.eye(dim)]) * (-1.0) ** np.arange(dim + 1)[:, None]
    count = dim * traces.shape[1]
    moments = np.einsum("sa,sij->aisj", normals, traces).reshape(count, -1)
    return moments, mode_derivatives(dim, degree).swapaxes(0, 1).reshape(count, -1)


def _least_fields(dim: int, constraints: Floats) -> tuple[Floats, Floats]:
    """For each constraint the least field that meets it alone, and a basis of the fields that no constraint sees.

    Gauss's theorem ties the constraints together, so the first part serves only data that obey it.
    """
    root = np.kron(np.linalg.inv(np.linalg.cholesky(regular_metric(dim))), np.eye(len(constraints) // dim))
    left, values, right = np.linalg.svd(root @ constraints)
    rank = constraints.shape[1] - 1
    bubbles = left[:, rank:].T @ root
    # The SVD's basis of a null space depends on rounding. This one does not, so that a run repeats.
    turn = np.linalg.eigh(bubbles * np.sqrt(np.arange(2, 2 + len(root))) @ bubbles.T)[1]
    return (right[:rank].T / values[:rank]) @ left[:, :rank].T @ root, turn.T @ bubbles
