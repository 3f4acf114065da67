"""What `solver.scheme.condensation` does in NumPy, on a bundle of cells at a time so that all stays in the cache.

The operators that give u and σ from the trace would be the largest thing that a solve keeps. So only the roots of M and
K_uu are kept, and the face integrals of the solved trace are taken afterwards.
"""

from typing import NamedTuple

from solver.compiled.cell_basis import Basis
from solver.compiled.cell_integrals import Interiors, add_divergence
from solver.compiled.dense import add_image, add_product, cholesky, clear, divide, pack, read, solve, zeros
from solver.compiled.face_integrals import (
    Faces,
    Perimeters,
    add_face_integrals,
    add_given_trace,
    empty_faces,
    read_faces,
)
from solver.compiled.jit import inlined, kernel, subroutine
from solver.compiled.lanes import Lanes, as_lanes
from solver.support import Floats


class Cells(NamedTuple):
    basis: Basis
    interiors: Interiors
    around: Perimeters
    u_roots: Floats  # (bundles, …, lanes): of K_uu, as `cholesky` gives them


class _Room(NamedTuple):
    faces: Faces
    b: Lanes
    k: Lanes


@kernel
def condense_cells(cells: Cells, matrices: Floats, loads: Floats) -> bool:
    """Fill in the `u_roots`, the `matrices` as `Bundles` has them, and the `loads` (bundles, λ, lanes).

    Says whether all cells are regular.
    """
    return _condense(cells, _room(cells, loads.shape[1]), as_lanes(matrices), as_lanes(loads))


@kernel
def recover_cells(cells: Cells, trace: Floats, out: Floats) -> None:
    """The coefficients (bundles, u + d τ, lanes) that belong to the `trace` values (1, cells, facets × μ)."""
    _recover(cells, _room(cells, 1), trace, zeros(1, trace.shape[2]), as_lanes(out))


@subroutine
def _room(cells: Cells, traces: int) -> _Room:
    (dim, n_tau, _), size = cells.basis.slopes.shape, len(cells.basis.recurrence) + 1 + traces
    return _Room(empty_faces(cells.basis, cells.around), zeros(dim * n_tau, size + 1), zeros(size, size + 1))


@inlined
def _start(cells: Cells, bundle: int, room: _Room) -> None:
    """B and K without the face integrals."""
    clear(room.b)
    clear(room.k)
    add_divergence(cells.basis, cells.interiors, bundle, room.b)
    moments = as_lanes(cells.interiors.moments)[bundle]
    for i in range(moments.shape[1]):
        room.k[i, -1] = moments[0, i]
    read_faces(cells.around, bundle, as_lanes(cells.interiors.maps)[bundle], room.faces)


@inlined
def _condense(cells: Cells, room: _Room, matrices: Lanes, loads: Lanes) -> bool:
    """With M = L Lᵀ and W = L⁻¹ B, K gains Wᵀ W. Then K_λλ − K_λu K_uu⁻¹ K_uλ is the matrix."""
    regular, n_u, w, k = True, len(cells.basis.recurrence) + 1, room.b, room.k
    z, rest = k[:n_u, n_u:], k[n_u:, n_u:]
    for bundle in range(len(loads)):
        _start(cells, bundle, room)
        add_face_integrals(cells.basis, cells.around, bundle, room.faces, w, k)
        divide(as_lanes(cells.interiors.mass_roots)[bundle], w[:, :-1])
        add_product(k[:, :-1], w.T, w, 1.0, True)
        u_root = as_lanes(cells.u_roots)[bundle]
        regular &= cholesky(k[:n_u, :n_u], u_root)
        divide(u_root, z)
        add_product(rest, z.T, z, -1.0, True)
        pack(rest, matrices[bundle])
        for i in range(len(rest)):
            loads[bundle, i] = rest[i, -1]
    return regular


@inlined
def _recover(cells: Cells, room: _Room, trace: Floats, values: Lanes, out: Lanes) -> None:
    """K_uu u = load + ⟨α λ, v⟩ − B_uᵀ M⁻¹ B_λ λ, and then M σ = B_u u + B_λ λ."""
    n_u, b, k = len(cells.basis.recurrence) + 1, room.b, room.k
    for bundle in range(len(out)):
        _start(cells, bundle, room)
        read(trace, bundle, values)
        add_given_trace(cells.basis, cells.around, room.faces, values[0], b, k)
        mass_root, u_root = as_lanes(cells.interiors.mass_roots)[bundle], as_lanes(cells.u_roots)[bundle]
        u, sigma = out[bundle, :n_u], out[bundle, n_u:]
        for i in range(n_u):
            u[i] = k[i, -1] - k[i, n_u]
        for i in range(len(b)):
            sigma[i] = b[i, n_u]
        solve(mass_root, sigma)
        add_image(u, b.T, sigma, -1.0)
        solve(u_root, u)
        for i in range(len(b)):
            sigma[i] = b[i, n_u]
        add_image(sigma, b, u, 1.0)
        solve(mass_root, sigma)
