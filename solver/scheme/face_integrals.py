"""The integrals over the boundary of each cell of a chunk."""

from dataclasses import dataclass

import numpy as np

from solver.scheme.batching import Chunk
from solver.scheme.cell_integrals import CellIntegrals
from solver.scheme.perimeters import Perimeters
from solver.spaces import TraceSpace
from solver.support import Floats, transposed


@dataclass(frozen=True, eq=False)
class FaceIntegrals:
    """Each has the cells as its first axis."""

    normal: Floats  # (d τ, μ): ⟨λ, τ·n⟩
    uu: Floats  # (u, u): ⟨α u, v⟩
    ul: Floats  # (u, μ): ⟨α λ, v⟩
    ll: Floats  # (μ, μ): ⟨α λ, μ⟩


def face_integrals(chunk: Chunk, space: TraceSpace, interior: CellIntegrals, alpha: Floats) -> FaceIntegrals:
    _, _, n_tau, n_u = interior.divergence.shape
    over = Perimeters(chunk, space, interior.maps, interior.mixing)
    both = transposed(over.trace_by_cell([(alpha, n_u), *((component, n_tau) for component in over.normals)]))
    ul, normal = both[:, :n_u], both[:, n_u:]
    ll = over.trace_by_trace(alpha)
    uu = _projected(ul, ll) if space.degree < space.basis.degree else over.cell_by_cell(alpha)
    return FaceIntegrals(normal, uu, ul, ll)


def _projected(ul: Floats, ll: Floats) -> Floats:
    """⟨α P u, P v⟩ = ul ll⁻¹ ulᵀ, with P the L2 projection on a per-face trace of lower degree than u."""
    diagonal = np.einsum("cii->ci", ll)
    return ul @ (transposed(ul) / np.where(diagonal > 0, diagonal, 1)[:, :, None])
