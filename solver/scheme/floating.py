"""Parts of a mesh with no Dirichlet or Robin face. There the data must balance, and u is fixed by its mean."""

from dataclasses import dataclass

import numpy as np

from solver.mesh.geometry import place
from solver.problem import Data
from solver.scheme.batching import Chunk, chunks
from solver.scheme.boundary import BoundaryTerms
from solver.spaces import Method, TraceSpace
from solver.support import Floats, InputError, Ints, Progress, components, in_parallel

# Relative to ∫|f| + ∮|q|. Below the first, an imbalance is rounding; below the second, quadrature can explain it.
_ROUNDING, _QUADRATURE = 1e-9, 1e-3


@dataclass(frozen=True, eq=False)
class Floating:
    """`cell_parts` numbers the floating parts from 0, and is −1 elsewhere."""

    cell_parts: Ints
    pinned_facets: Ints  # one of each part: its first trace value is held at zero during the solve
    excess: Floats  # on each cell, the constant that is taken from f to balance the data exactly
    notes: tuple[str, ...]

    def means(self, integrals: Floats, measures: Floats) -> Floats:
        """On each cell, the mean over its part of a function with these `integrals` over cells; 0 off the parts."""
        return _means(self.cell_parts, integrals, measures)


def floating_parts(
    data: Data, space: TraceSpace, method: Method, terms: BoundaryTerms, progress: Progress
) -> Floating | None:
    """The floating parts, if there are any. Raises `InputError` if the data of one do not balance."""
    if terms.anchored.all():
        return None
    mesh = data.mesh
    owners = mesh.face_cells[mesh.facets.faces[terms.facets], 0]
    pieces = _connected_cells(space)
    floats = np.bincount(pieces[owners], terms.anchored) == 0
    if not floats.any():
        return None
    parts = np.where(floats, np.cumsum(floats) - 1, -1)[pieces]

    def integrate(chunk: Chunk) -> Floats:
        f = chunk.coefficients(chunk.corners, None)[1] * chunk.weights
        return np.stack([f.sum(axis=1), np.abs(f).sum(axis=1)])

    sources, batches = np.empty((2, mesh.n_cells)), chunks(data, space, method, progress)
    sources[:, np.concatenate([c.cells for c in batches])] = np.hstack(
        in_parallel(integrate, batches, progress, "Balancing")
    )
    measures = mesh.facets.measures[terms.facets]
    fluxes = [np.bincount(owners, measures * means, mesh.n_cells) for means in (terms.data[:, 0], terms.magnitudes)]
    source, flux, scale = (
        np.bincount(parts + 1, cells)[1:] for cells in (sources[0], fluxes[0], sources[1] + fluxes[1])
    )
    imbalances = np.abs(source + flux) / np.maximum(scale, np.finfo(float).tiny)
    worst = imbalances.argmax()
    pinned = mesh.cell_facets.values[mesh.cell_facets.offsets[np.unique(parts, return_index=True)[1][-len(source) :]]]

    where = "" if len(floats) == 1 else f" on the separate piece near {place(mesh.facet_centres[pinned[worst]])}"
    typed = any(m.source for m in data.materials) or any(c.datum and not c.dirichlet for c in data.conditions)
    if imbalances[worst] > _QUADRATURE and (typed or data.problem.source):
        raise InputError(
            f"the data are unbalanced{where}: with fluxes on the whole boundary, ∫f + ∮σ·n must be 0, but "
            f"∫f = {source[worst]:.6g} and ∮σ·n = {flux[worst]:.6g}. Balance them, or give u a value on some part.",
            "problem.boundary",
        )
    notes = [f"Only fluxes are given{where}, so u is fixed by having mean zero."]
    if imbalances[worst] > _ROUNDING:
        notes.append(f"The data are unbalanced by {imbalances[worst]:.1e} of their size; a constant was taken from f.")
    return Floating(parts, pinned, _means(parts, sources[0] + fluxes[0], mesh.cell_measures), tuple(notes))


def _means(parts: Ints, integrals: Floats, measures: Floats) -> Floats:
    means = np.bincount(parts + 1, integrals)[1:] / np.bincount(parts + 1, measures)[1:]
    return np.append(means, 0.0)[parts]


def _connected_cells(space: TraceSpace) -> Ints:
    """Number the sets of cells that the trace joins. A continuous one joins cells that only touch, too."""
    mesh = space.mesh
    joints = mesh.cell_vertices if space.continuous else mesh.cells
    roots = components(mesh.n_cells + int(joints.values.max()) + 1, joints.rows, mesh.n_cells + joints.values)
    return np.unique(roots[: mesh.n_cells], return_inverse=True)[1]
