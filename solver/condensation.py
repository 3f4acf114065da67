"""Eliminating σ_h and u_h on each cell, which leaves a matrix for the trace.

With M = (c σ, τ), the first equation reads M σ = B (u, λ), where B (u, λ) = −(u, div τ) + ⟨λ, τ·n⟩. What remains is
the energy K = Bᵀ M⁻¹ B + ⟨α (u − λ), v − μ⟩, and eliminating u from K gives K_λλ − K_λu K_uu⁻¹ K_uλ.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.cell_integrals import cell_integrals
from solver.chunks import Chunk
from solver.dense import inverse_cholesky, transposed
from solver.errors import InputError
from solver.face_integrals import face_integrals
from solver.methods import Method
from solver.traces import TraceSpace


@dataclass(frozen=True, eq=False)
class Recovery:
    """`operators` (cells, u + σ coefficients, traces + 1) maps (a cell's trace values, 1) to its polynomials."""

    cells: Ints
    dofs: Ints  # (cells, traces)
    operators: Floats
    maps: Floats  # of the cells' `Frames`
    integrals: Floats  # (cells, u coefficients): of each monomial
    sources: Floats  # (cells,): ∫ f
    c_range: tuple[float, float]


def condense(chunk: Chunk, space: TraceSpace, method: Method, excess: Floats | None) -> tuple[Floats, Floats, Recovery]:
    """Trace matrices (cells, traces, traces), loads (cells, traces) and the way back, for the source f − `excess`."""
    try:
        return _condense(chunk, space, method, excess)
    except np.linalg.LinAlgError:
        raise InputError(
            "a cell's matrix is singular to rounding: c is too far from 1 or too anisotropic for the penalty, or the "
            "cell is too thin. Choose units in which c is nearer to 1, or a lower degree.",
            chunk.material.tensor.key,
        ) from None


def _condense(
    chunk: Chunk, space: TraceSpace, method: Method, excess: Floats | None
) -> tuple[Floats, Floats, Recovery]:
    interior = cell_integrals(chunk, method, excess)
    count, dim, n_tau, n_u = interior.divergence.shape
    dofs, coupling, uu, ll = face_integrals(chunk, space, method, interior)
    n_trace = dofs.shape[1]

    b = np.empty((count, dim * n_tau, n_u + n_trace))
    np.negative(interior.divergence.reshape(count, -1, n_u), out=b[:, :, :n_u])
    b[:, :, n_u:] = transposed(coupling[:, :, n_u:])
    mass_root = inverse_cholesky(interior.mass)[:, None]
    blocks = (count, -1, mass_root.shape[-1])
    w = (mass_root @ b.reshape(*blocks, n_u + n_trace)).reshape(b.shape)
    energy = transposed(w) @ w.copy()  # NumPy would call the slower SYRK on one array and its own transpose

    u_root = inverse_cholesky(energy[:, :n_u, :n_u] + uu)
    right = np.empty((count, n_u, n_trace + 1))
    np.subtract(transposed(coupling[:, :, :n_u]), energy[:, :n_u, n_u:], out=right[:, :, :-1])
    right[:, :, -1] = interior.load
    z = u_root @ right
    eliminated = transposed(z[:, :, :-1]) @ z
    ll += energy[:, n_u:, n_u:]
    ll -= eliminated[:, :, :-1]

    u = transposed(u_root) @ z
    sigma = w[:, :, :n_u] @ u
    sigma[:, :, :-1] += w[:, :, n_u:]
    sigma = (transposed(mass_root) @ sigma.reshape(*blocks, n_trace + 1)).reshape(count, dim, n_tau, -1)
    if interior.mixing is not None:
        u, sigma = transposed(interior.mixing) @ u, transposed(interior.mixing[:, None, :n_tau, :n_tau]) @ sigma
    operators = np.concatenate([u, sigma.reshape(count, dim * n_tau, -1)], axis=1)
    kept = interior.maps, interior.integrals, interior.sources, interior.c_range
    return ll, eliminated[:, :, -1].copy(), Recovery(chunk.cells, dofs, operators, *kept)
