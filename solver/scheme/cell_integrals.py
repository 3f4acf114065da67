"""The integrals over the inside of each cell of a chunk."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from solver.scheme.batching import ORTHONORMAL_FROM, Chunk
from solver.spaces import Method, derivatives, dimension, monomials, whitening
from solver.support import Floats, inverse_cholesky, transposed


@dataclass(frozen=True, eq=False)
class CellIntegrals:
    """`mixing` turns monomials into the basis that the others are in, if that is another."""

    maps: Floats
    mixing: Floats | None
    mass: Floats  # (cells, τ, τ) for a scalar c, else (cells, d τ, d τ)
    divergence: Floats  # (cells, d, τ, u): (u, ∂τ/∂x_a)
    load: Floats  # (cells, u)
    integrals: Floats
    sources: Floats
    mean_c: Floats  # (cells, 1, 1) for a scalar c, else (cells, d, d)


def cell_integrals(chunk: Chunk, method: Method, excess: Floats | None) -> CellIntegrals:
    dim, count = chunk.mesh.dim, len(chunk.cells)
    n_tau, n_low = dimension(dim, method.k), max(1, dimension(dim, method.k - 1))
    corners, weights = chunk.corners, chunk.weights
    c, f = chunk.coefficients(corners, excess)

    spokes = (corners - chunk.mesh.cell_centroids[chunk.cells].T[:, :, None, None]).reshape(dim, count, -1)
    maps = whitening(np.einsum("icv,jcv->cij", spokes, spokes) / spokes.shape[-1])
    local = (maps @ spokes.transpose(1, 0, 2)).transpose(1, 0, 2).reshape(corners.shape)
    plain = monomials(chunk.points(local), method.u_degree)
    basis, mixing = plain, None
    if method.u_degree >= ORTHONORMAL_FROM:
        values = plain.transpose(1, 0, 2)
        mixing = inverse_cholesky(
            (values * (weights / weights.sum(axis=1, keepdims=True))[:, None]) @ transposed(values)
        )
        basis = (mixing @ values).transpose(1, 0, 2)

    # All integrals come from one product: the rows are f, the low monomials, and each entry of c times each τ.
    tests = np.empty((1 + n_low + len(c) * n_tau, *weights.shape))
    np.multiply(f, weights, out=tests[0])
    np.multiply(plain[:n_low], weights, out=tests[1 : 1 + n_low])
    for index, entry in enumerate(c):
        np.multiply(basis[:n_tau], entry * weights, out=tests[1 + n_low + index * n_tau :][:n_tau])
    moments = tests.transpose(1, 0, 2) @ basis.transpose(1, 2, 0)

    slopes = derivatives(dim, method.k)
    gradients = (transposed(maps).reshape(-1, dim) @ slopes.reshape(dim, -1)).reshape(
        count, dim * n_tau, slopes.shape[2]
    )
    divergence = (gradients @ moments[:, 1 : 1 + slopes.shape[2]]).reshape(count, dim, n_tau, -1)
    if mixing is not None:
        divergence = mixing[:, None, :n_tau, :n_tau] @ divergence
    integrals = moments[:, 1].copy() if mixing is None else np.einsum("icq,cq->ci", plain, weights)
    mass = full_tensor(moments[:, 1 + n_low :, :n_tau].reshape(count, len(c), n_tau, n_tau), dim)
    mean_c = mass[:, ::n_tau, ::n_tau] / integrals[:, :1, None]  # the first τ is 1
    return CellIntegrals(maps, mixing, mass, divergence, moments[:, 0], integrals, moments[:, 0, 0].copy(), mean_c)


def full_tensor(blocks: Floats, dim: int) -> Floats:
    """(c σ, τ) from its blocks (cells, entries of c, τ, τ). For a scalar c one block stands for all d."""
    count, entries, n_tau, _ = blocks.shape
    if entries == 1:
        return blocks[:, 0]
    mass = np.empty((count, dim, n_tau, dim, n_tau))
    for index, (i, j) in enumerate(combinations_with_replacement(range(dim), 2)):
        mass[:, i, :, j] = mass[:, j, :, i] = blocks[:, index]
    return mass.reshape(count, dim * n_tau, -1)
