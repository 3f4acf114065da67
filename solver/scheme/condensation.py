"""Eliminating σ_h and u_h on each cell, which leaves a matrix for the trace.

With M = (c σ, τ), the first equation reads M σ = B (u, λ), where B (u, λ) = −(u, div τ) + ⟨λ, τ·n⟩. What remains is
the energy K = Bᵀ M⁻¹ B + ⟨α (u − λ), v − μ⟩, and eliminating u from K gives K_λλ − K_λu K_uu⁻¹ K_uλ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.scheme.batching import Chunk
from solver.scheme.cell_integrals import cell_integrals
from solver.scheme.face_integrals import face_integrals
from solver.scheme.penalties import penalties
from solver.spaces import Method, TraceSpace, dimension
from solver.support import Floats, InputError, Ints, empty_arrays, inverse_cholesky, transposed


class Lifted(NamedTuple):
    """What some cells make of a trace."""

    coefficients: Floats  # (cells, those of u and then of σ)
    maps: Floats  # of the cells' `Frames`
    integrals: Floats  # (cells, u coefficients): of each monomial
    sources: Floats  # (cells,): ∫ f


@dataclass(frozen=True, eq=False)
class Recovery:
    """The way back to u_h and σ_h on some cells: `lift` takes all values of the trace."""

    cells: Ints
    lift: Callable[[Floats], Lifted]
    around: Ints  # (cells, facets): places in `mesh.cell_facets.values`
    alpha: Floats  # (cells, facets): the penalty


def operator_arrays(chunks: list[Chunk], method: Method) -> list[Floats]:
    """Room for each chunk's operators (cells, coefficients, traces + 1), which lift (a cell's trace values, 1)."""
    dim = chunks[0].mesh.dim
    rows = dimension(dim, method.u_degree) + dim * dimension(dim, method.k)
    return empty_arrays([(len(chunk.cells), rows, chunk.dofs.shape[1] + 1) for chunk in chunks])


def condense(
    chunk: Chunk, space: TraceSpace, method: Method, excess: Floats | None, operators: Floats
) -> tuple[Floats, Floats, Recovery]:
    """The trace matrices (cells, traces, traces), the loads and the way back, for the source f − `excess`."""
    matrices = np.empty((*chunk.dofs.shape, chunk.dofs.shape[1]))
    try:
        return matrices, *_condense(chunk, space, method, excess, matrices, operators)
    except np.linalg.LinAlgError:
        raise singular_cell(chunk, method) from None


def singular_cell(chunk: Chunk, method: Method) -> InputError:
    return InputError(
        f"a cell's matrix is singular to rounding: the {method.penalty_label} penalty does not suit c, c is too "
        'anisotropic, or the cell is too thin. Use penalty = "material" with a factor near 1, or a lower degree.',
        chunk.material.tensor.key,
    )


def _condense(
    chunk: Chunk, space: TraceSpace, method: Method, excess: Floats | None, matrices: Floats, operators: Floats
) -> tuple[Floats, Recovery]:
    interior = cell_integrals(chunk, method, excess)
    count, dim, n_tau, n_u = interior.divergence.shape
    alpha = penalties(chunk.mesh, method, chunk.cells, chunk.facets, interior.mean_c)
    faces = face_integrals(chunk, space, interior, alpha)
    uu, n_trace = faces.uu, chunk.dofs.shape[1]

    # With M = L Lᵀ and W = L⁻¹ B, the energy is Wᵀ W and the penalty.
    mass_root = inverse_cholesky(interior.mass)[:, None]
    blocks = (count, -1, mass_root.shape[-1])
    w_u = (mass_root @ interior.divergence.reshape(*blocks, n_u)).reshape(count, -1, n_u)  # for −u
    w_trace = (mass_root @ faces.normal.reshape(*blocks, n_trace)).reshape(count, -1, n_trace)
    w_u_rows = transposed(w_u).copy()  # NumPy would call the slower SYRK on an array and its own transpose
    uu += w_u_rows @ w_u
    right = np.empty((count, n_u, n_trace + 1))
    np.add(faces.ul, w_u_rows @ w_trace, out=right[:, :, :-1])
    right[:, :, -1] = interior.load

    u_root = inverse_cholesky(uu)
    z = u_root @ right
    z_trace, z_load = z[:, :, :-1], z[:, :, -1]
    np.matmul(transposed(np.hstack([w_trace, z_trace])), np.hstack([w_trace, -z_trace]), out=matrices)
    matrices += faces.ll

    u, sigma = operators[:, :n_u], operators[:, n_u:].reshape(count, dim, n_tau, -1)
    np.matmul(transposed(u_root), z, out=u)
    w = w_u @ u
    w[:, :, :-1] -= w_trace
    np.matmul(-transposed(mass_root), w.reshape(*blocks, n_trace + 1), out=sigma.reshape(*blocks, n_trace + 1))
    if interior.mixing is not None:
        u[...] = transposed(interior.mixing) @ u
        sigma[...] = transposed(interior.mixing[:, None, :n_tau, :n_tau]) @ sigma
    lift = partial(_lift, operators, chunk.dofs, (interior.maps, interior.integrals, interior.sources))
    return np.einsum("cij,ci->cj", z_trace, z_load), Recovery(chunk.cells, lift, chunk.around, alpha)


def _lift(operators: Floats, dofs: Ints, kept: tuple[Floats, Floats, Floats], trace: Floats) -> Lifted:
    return Lifted(np.einsum("cij,cj->ci", operators[:, :, :-1], trace[dofs]) + operators[:, :, -1], *kept)
