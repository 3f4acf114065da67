"""c, f and σ_h on each simplex, by quadrature."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from solver.problem import Data
from solver.results.bound.descent import batches
from solver.results.bound.modes import modes
from solver.results.bound.tessellation import Tessellation
from solver.results.energy import c_at, matrices, times
from solver.results.fields import Fields
from solver.spaces import Rule, dimension, simplex_rule
from solver.support import Floats, Progress, in_parallel

_OFF_CORNER = 0.005


class Samples(NamedTuple):
    """Polynomials are in modes. A `doubt` is what a second rule of quadrature changes."""

    c: Floats  # (simplices, d, d): the mean
    conductivity: Floats  # its inverse
    c_roughness: Floats  # how far c is from a polynomial, over its mean
    reach: Floats  # the diameter, with lengths measured by the greatest c
    f: Floats  # (simplices, modes): the projection
    f_rest: Floats  # what f − projection can add to the error
    f_doubt: Floats
    sigma: Floats  # (simplices, d, modes): σ_h
    gradient: Floats  # the projection of c σ_h


def data_rule(dim: int, degree: int) -> Rule:
    return simplex_rule(dim, 2 * degree + 6)


def sample(data: Data, fields: Fields, tessellation: Tessellation, degree: int, progress: Progress) -> Samples:
    """With projections on the polynomials of `degree`."""
    dim = tessellation.dim
    rule, check = data_rule(dim, degree), simplex_rule(dim, 2 * degree + 3)
    nodes = np.vstack([rule.nodes, check.nodes, _OFF_CORNER + (1 - (dim + 1) * _OFF_CORNER) * np.eye(dim + 1)])
    main, second = slice(len(rule.weights)), slice(len(rule.weights), -dim - 1)
    higher = modes(nodes, degree + 3)
    phi = higher[:, : dimension(dim, degree)]
    project = rule.weights[:, None] * phi[main]
    misfit = np.eye(len(nodes))
    misfit[main] -= rule.weights[:, None] * higher[main] @ higher.T
    starts, ends = np.array(list(combinations(range(dim + 1), 2))).T

    def batch(rows: slice) -> Samples:
        coords, cells = tessellation.coordinates(nodes, rows), tessellation.cells[rows]
        c, f = c_at(data, coords, cells), data.f(coords, cells)
        mean = matrices(c[..., main] @ rule.weights, dim)
        inverse = np.linalg.inv(mean) if c.shape[1] > 1 else np.eye(dim) / mean[:, :1, :1]
        relative = c[:, 0] / mean[:, :1, 0] if c.shape[1] == 1 else _relative(c, inverse)
        highest = relative.max(axis=1) if c.shape[1] == 1 else _highest(c, inverse)
        edges = tessellation.corners[rows][:, ends] - tessellation.corners[rows][:, starts]
        reach = np.sqrt(highest * np.einsum("mea,mea->me", edges @ mean, edges).max(axis=1))
        projection = f[:, main] @ project
        rest, root = f - projection @ phi.T, poincare(dim, degree) * reach * np.sqrt(tessellation.measures[rows])
        norms = np.sqrt([rest[:, main] ** 2 @ rule.weights, rest[:, second] ** 2 @ check.weights])
        doubt = np.abs(norms[0] - norms[1]) + np.abs(rest[:, second] @ check.weights)
        sigma = fields(np.ascontiguousarray(coords[:, :, main]), cells)[1]
        sigma, gradient = (np.tensordot(part, project, 1) for part in (sigma, times(c[..., main], sigma)))
        roughness = np.abs(relative @ misfit).max(axis=1)
        return Samples(
            mean,
            inverse,
            roughness,
            reach,
            projection,
            root * norms.max(axis=0),
            root * doubt,
            sigma,
            gradient,
        )

    parts = in_parallel(batch, batches(len(tessellation), 3 * len(nodes)), progress, "Sampling the data")
    return Samples(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def poincare(dim: int, degree: int) -> float:
    """C with ‖v − its projection on `degree`‖ ≤ C h ‖∇v‖ on any simplex of diameter h.

    The modes of degree n are eigenfunctions of the form ∫ Σ_{i<j} λ_i λ_j ((x_i − x_j)·∇v)², with the eigenvalue
    n (n + d). The sum is the variance of the x_i·∇v under the weights λ_i, so it is at most h² |∇v|² / 4.
    """
    return 0.5 / math.sqrt((degree + 1) * (degree + 1 + dim))


def _relative(c: Floats, inverse: Floats) -> Floats:
    """The mean eigenvalue (m, q) of `inverse` c."""
    return np.einsum("mab,mabq->mq", inverse, matrices(c, inverse.shape[1])) / inverse.shape[1]


def _highest(c: Floats, inverse: Floats) -> Floats:
    """A bound on the eigenvalues of `inverse` c: 1 + the root of the sum of their squared distances from 1."""
    dim = inverse.shape[1]
    ratios = (inverse @ matrices(c, dim).reshape(len(c), dim, -1)).reshape(len(c), dim, dim, -1)
    excess = ratios - np.eye(dim)[..., None]
    return 1 + np.sqrt(np.abs(np.einsum("mabq,mbaq->mq", excess, excess)).max(axis=1))
