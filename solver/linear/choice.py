"""Which solver a trace system gets, and what is said about it."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array

from solver.linear.bands import Bands
from solver.linear.conjugate_gradients import Iteration, conjugate_gradients
from solver.linear.direct import direct_cost, solve_directly
from solver.linear.multigrid import Preconditioner
from solver.spaces import TraceSpace
from solver.support import Floats, InputError, Ints, Progress, available_memory, require_memory

LINEAR_SOLVERS = ("auto", "direct", "iterative")

_QUICK_SECONDS = 0.04
_SECONDS_PER_ENTRY = 3e-9  # of one iteration
_LEAST_STEPS, _MOST_STEPS = 100, 20_000


@dataclass(frozen=True)
class LinearReport:
    """The `solver` that gave the answer, its `iterations`, and the `residual` ‖b − A λ‖ / ‖b‖."""

    solver: str
    iterations: int
    residual: float
    notes: tuple[str, ...] = ()


def solve_trace(
    matrix: csr_array, rhs: Floats, space: TraceSpace, dirichlet_facets: Ints, choice: str, progress: Progress
) -> tuple[Floats, LinearReport]:
    """The free trace values. An iteration that does not converge is never returned: the direct solver takes over."""
    if not rhs.any():
        return np.zeros_like(rhs), LinearReport("direct", 0, 0.0)
    scale = 2.0 ** np.frexp(np.abs(rhs).max())[1]  # so that no inner product overflows or vanishes
    rhs = rhs / scale

    def residual(values: Floats) -> float:
        return float(np.linalg.norm(rhs - matrix @ values) / np.linalg.norm(rhs))

    seconds, memory = direct_cost(matrix, space.mesh.dim)
    notes: tuple[str, ...] = ()
    if choice == "iterative" or (choice == "auto" and seconds > _QUICK_SECONDS):
        # It may go on for about as long as the direct solver would take.
        fits = memory < available_memory()
        steps = int(np.clip(seconds / (_SECONDS_PER_ENTRY * matrix.nnz) if fits else np.inf, _LEAST_STEPS, _MOST_STEPS))
        iteration = _iterate(matrix, rhs, space, dirichlet_facets, steps, progress)
        if iteration.converged:
            return scale * iteration.values, LinearReport("multigrid CG", iteration.steps, residual(iteration.values))
        failure = f"Multigrid CG did not converge in {iteration.steps:,} iterations"
        if not fits:
            cause = f"{failure}, and the direct solver needs about {memory / 1e9:,.0f} GB. Use a coarser mesh."
            raise InputError(cause, "mesh")
        notes = (f"{failure}, so the direct solver was used.",)
    require_memory(memory, "the direct solver", "mesh")
    values = solve_directly(matrix, rhs, progress)
    return scale * values, LinearReport("direct", 0, residual(values), notes)


def _iterate(
    matrix: csr_array, rhs: Floats, space: TraceSpace, dirichlet_facets: Ints, steps: int, progress: Progress
) -> Iteration:
    # A higher degree has smaller errors of its own, which the solver's must stay far below.
    tolerance = 10.0 ** -np.clip(9 + space.basis.degree, 11, 14)
    with closing(Bands(matrix)) as bands:
        if not bands.diagonal.min() > 0:
            return Iteration(rhs, 0, False)
        precondition = Preconditioner(bands, coarse_space(space, len(rhs), dirichlet_facets), progress)
        iteration = conjugate_gradients(bands, rhs, precondition, tolerance, steps, progress)
    # The recurrence carries the residual along, and can drift from the true one.
    root = np.sqrt(bands.diagonal)
    honest = np.linalg.norm((rhs - matrix @ iteration.values) / root) <= 1e-11 * np.linalg.norm(root * iteration.values)
    return iteration._replace(converged=bool(iteration.converged and honest))


def coarse_space(space: TraceSpace, free: int, dirichlet_facets: Ints) -> csr_array:
    """The hat functions of the vertices off the Dirichlet boundary; a trace of the lowest degree is its own."""
    if space.degree == int(space.continuous):
        return eye_array(free, format="csr")
    vertices = space.mesh.facets.vertices
    kept = np.zeros(len(space.mesh.points), dtype=bool)
    kept[vertices] = True
    kept[vertices[dirichlet_facets]] = False
    return space.from_vertices()[:free][:, np.flatnonzero(kept)]
