"""u_h and σ_h as piecewise polynomials."""

from dataclasses import dataclass

import numpy as np

from solver.mesh import Mesh
from solver.scheme import Recovery
from solver.spaces import Frames, Method, combine, dimension, monomials
from solver.support import Floats, InputError, Ints, Progress, in_parallel


@dataclass(frozen=True, eq=False)
class Fields:
    """Coefficients of the monomials in each cell's frame."""

    mesh: Mesh
    frames: Frames
    degree: int
    u: Floats  # (cells, 1, monomials)
    sigma: Floats  # (cells, d, monomials)
    u_integrals: Floats  # (cells,)
    sources: Floats  # (cells,): ∫ f

    def monomials(self, coords: Floats, cells: Ints) -> Floats:
        return monomials(self.frames.coordinates(coords, cells), self.degree)

    def __call__(self, coords: Floats, cells: Ints) -> tuple[Floats, Floats]:
        """u_h (m, q) and σ_h (m, d, q) of `cells` (m,) at `coords` (d, m, q)."""
        values = self.monomials(coords, cells)
        return combine(self.u.take(cells, axis=0), values)[:, 0], combine(self.sigma.take(cells, axis=0), values)

    def fill(self, part: Recovery, trace: Floats) -> None:
        """Set the cells of one `part` to what they make of the `trace` values."""
        (coefficients, maps, integrals, sources), n_u = part.lift(trace), self.u.shape[2]
        self.u[part.cells, 0] = coefficients[:, :n_u]
        self.sigma[part.cells] = coefficients[:, n_u:].reshape(-1, *self.sigma.shape[1:])
        self.u_integrals[part.cells] = np.einsum("ci,ci->c", coefficients[:, :n_u], integrals)
        self.sources[part.cells], self.frames.maps[part.cells] = sources, maps


def recover(mesh: Mesh, method: Method, recoveries: list[Recovery], trace: Floats, progress: Progress) -> Fields:
    """The fields that belong to the `trace` values."""
    count, dim = mesh.n_cells, mesh.dim
    n_u, n_tau = dimension(dim, method.u_degree), dimension(dim, method.k)
    frames = Frames(mesh.cell_centroids, np.empty((count, dim, dim)))
    fields = Fields(
        mesh, frames, method.u_degree, np.empty((count, 1, n_u)), np.empty((count, dim, n_tau)), *np.empty((2, count))
    )

    in_parallel(lambda part: fields.fill(part, trace), recoveries, progress, "Recovering")
    if not (np.isfinite(fields.u).all() and np.isfinite(fields.sigma).all()):
        raise InputError("the solution is too large for floating point (over 1e308). Check the data.", "problem")
    return fields
