"""What `solver.scheme.cell_integrals` does in NumPy, on a bundle of cells at a time."""

from typing import NamedTuple

import numpy as np

from solver.compiled.cell_basis import Basis, Pieces, Samples, empty_samples, read_spokes, sample
from solver.compiled.dense import add_product, cholesky, clear, divide, read, set_product, zeros
from solver.compiled.jit import inlined, kernel
from solver.compiled.lanes import Lanes, as_lanes, spread
from solver.support import Floats


class Interiors(NamedTuple):
    """Each has the bundles as its first axis and the lanes as its last."""

    maps: Floats  # (d, d)
    moments: Floats  # (1 + low, u): the integrals of f and of the low monomials, times each monomial
    mass_roots: Floats  # of M = (c σ, τ), as `cholesky` gives them. For a scalar c one block stands for all d


class _Room(NamedTuple):
    samples: Samples
    measures: Lanes  # (1, simplices)
    data: Lanes  # (1 + entries of c, simplices × q)
    tests: Lanes  # (1 + low, q): f and the low monomials, times the weights
    weighted: Lanes  # (entries of c × τ, q): likewise c τ
    blocks: Lanes  # (entries of c × τ, τ)
    mass: Lanes
    spread: Lanes  # (d + 1, d²): the second moments of the corners, and their root in the last row


@kernel
def integrate_cells(
    basis: Basis, simplices: Pieces, measures: Floats, data: Floats, out: Interiors, c_integrals: Floats
) -> bool:
    """Fill in `out` and the `c_integrals` (bundles, entries of c, lanes), and say whether all cells are regular.

    `measures` is (1, cells, simplices), and `data` (1 + entries of c, cells, simplices × q) is f and then c.
    """
    (dim, n_tau, _), q, entries = basis.slopes.shape, len(simplices.weights), len(data) - 1
    size = n_tau if entries == 1 else dim * n_tau
    room = _Room(
        empty_samples(basis, simplices),
        zeros(1, measures.shape[2]),
        zeros(len(data), data.shape[2]),
        zeros(out.moments.shape[1], q),
        zeros(entries * n_tau, q),
        zeros(entries * n_tau, n_tau),
        zeros(size, size),
        zeros(dim + 1, dim * dim),
    )
    return _integrate(basis, simplices, measures, data, out, as_lanes(c_integrals), room)


@inlined
def _integrate(
    basis: Basis, simplices: Pieces, measures: Floats, data: Floats, out: Interiors, c_integrals: Lanes, room: _Room
) -> bool:
    regular, samples = True, room.samples
    for bundle in range(len(c_integrals)):
        maps, moments = as_lanes(out.maps)[bundle], as_lanes(out.moments)[bundle]
        read_spokes(simplices, bundle, samples.spokes)
        read(measures, bundle, room.measures)
        read(data, bundle, room.data)
        regular &= _whiten(samples.spokes, room.spread, maps)
        set_product(samples.corners, maps, samples.spokes)
        clear(moments)
        clear(room.blocks)
        for simplex in range(room.measures.shape[1]):
            sample(basis, simplices, simplex, samples)
            _weigh(simplices.weights, simplex, room)
            add_product(moments, room.tests, samples.values.T, 1.0, False)
            add_product(room.blocks, room.weighted, samples.values.T, 1.0, len(data) == 2)
        for entry in range(len(data) - 1):  # the first τ is 1
            c_integrals[bundle, entry] = room.blocks[entry * room.blocks.shape[1], 0]
        _full_tensor(room.blocks, room.mass)
        regular &= cholesky(room.mass, as_lanes(out.mass_roots)[bundle])
    return regular


@inlined
def _whiten(spokes: Lanes, room: Lanes, maps: Lanes) -> bool:
    """Find the `maps` under which the `spokes` become round."""
    dim, trace = len(spokes), spread(0)
    moments, root = room[:dim, :dim], room[dim, : dim * (dim + 1) // 2]
    clear(moments)
    add_product(moments, spokes, spokes.T, 1 / spokes.shape[1], True)
    clear(maps)
    for i in range(dim):
        trace += moments[i, i]
    for i in range(dim):
        moments[i, i] += 1e-15 * trace
        maps[i, i] = spread(1)
    regular = cholesky(moments, root)
    divide(root, maps)
    return regular


@inlined
def _weigh(weights: Floats, simplex: int, room: _Room) -> None:
    v, n_tau = room.samples.values, room.blocks.shape[1]
    for q in range(len(weights)):
        weight, point = room.measures[0, simplex] * weights[q], np.uintp(simplex * len(weights) + q)
        room.tests[0, q] = weight * room.data[0, point]
        for i in range(len(room.tests) - 1):
            room.tests[1 + i, q] = weight * v[i, q]
        for entry in range(len(room.data) - 1):
            for i in range(n_tau):
                room.weighted[np.uintp(entry * n_tau + i), q] = weight * room.data[1 + entry, point] * v[i, q]


@inlined
def _full_tensor(blocks: Lanes, full: Lanes) -> None:
    """The upper triangle of a matrix of square `blocks`, which are given below each other."""
    size, top = blocks.shape[1], 0
    for row in range(0, len(full), size):
        for column in range(row, len(full), size):
            for i in range(size):
                for j in range(size):
                    full[row + i, column + j] = blocks[top + i, j]
            top += size


@inlined
def add_divergence(basis: Basis, interiors: Interiors, bundle: int, b: Lanes) -> None:
    """Add −(u, div τ) to B."""
    dim, n_tau, n_low = basis.slopes.shape
    maps, moments = as_lanes(interiors.maps)[bundle], as_lanes(interiors.moments)[bundle]
    for local in range(dim):
        for i in range(n_tau):
            for j in range(n_low):
                if basis.slopes[local, i, j]:
                    for axis in range(local + 1):
                        slope = maps[local, axis] * basis.slopes[local, i, j]
                        for column in range(moments.shape[1]):
                            b[np.uintp(axis * n_tau + i), column] -= slope * moments[1 + j, column]
