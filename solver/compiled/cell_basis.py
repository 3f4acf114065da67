"""The monomials of a bundle of cells, at the quadrature points of their simplices or of their facets."""

from typing import NamedTuple

import numpy as np

from solver.compiled.dense import member, set_product, zeros
from solver.compiled.jit import inlined, subroutine
from solver.compiled.lanes import Lanes, as_lanes, spread, with_lane
from solver.support import LANES, Floats, Ints


class Basis(NamedTuple):
    recurrence: Ints  # (u − 1, 2): each monomial from an earlier one and an axis
    slopes: Floats  # (d, τ, low): the derivatives of τ in terms of lower monomials


class Pieces(NamedTuple):
    """The simplices of each cell, or its facets, and the quadrature rule on one."""

    points: Floats  # (points, d)
    vertices: Ints  # (cells, pieces × corners)
    centroids: Floats  # (cells, d)
    nodes: Floats  # (corners, q, lanes)
    weights: Floats  # (q,)


class Samples(NamedTuple):
    """Room for the work on one bundle."""

    spokes: Lanes  # (d, pieces × corners): from the centroid
    corners: Lanes  # the same in the cell's frame
    points: Lanes  # (d, q): of one piece
    values: Lanes  # (u, q): of the monomials there


@subroutine
def empty_samples(basis: Basis, pieces: Pieces) -> Samples:
    dim, corners, points = len(basis.slopes), pieces.vertices.shape[1], len(pieces.weights)
    values = zeros(len(basis.recurrence) + 1, points)
    return Samples(zeros(dim, corners), zeros(dim, corners), zeros(dim, points), values)


@inlined
def read_spokes(pieces: Pieces, bundle: int, spokes: Lanes) -> None:
    for axis in range(len(spokes)):
        for i in range(spokes.shape[1]):
            spoke = spread(0)
            for n in range(LANES):
                cell = member(bundle, n, len(pieces.vertices))
                corner = pieces.points[np.uintp(pieces.vertices[cell, i]), axis]
                spoke = with_lane(spoke, n, corner - pieces.centroids[cell, axis])
            spokes[axis, i] = spoke


@inlined
def sample(basis: Basis, pieces: Pieces, piece: int, samples: Samples) -> None:
    """From the `corners` to the `values` on one piece. Each monomial is an earlier one times a coordinate."""
    nodes, points, values = as_lanes(pieces.nodes), samples.points, samples.values
    set_product(points, samples.corners[:, piece * len(nodes) :], nodes)
    for q in range(values.shape[1]):
        values[0, q] = spread(1)
    for i in range(len(basis.recurrence)):
        earlier, axis = np.uintp(basis.recurrence[i, 0]), np.uintp(basis.recurrence[i, 1])
        for q in range(values.shape[1]):
            values[i + 1, q] = values[earlier, q] * points[axis, q]
