"""Which solver a trace system gets, and what is said about it."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import csr_array

from solver.linear.bands import Matrix, in_bands, product_seconds
from solver.linear.conjugate_gradients import Iteration, conjugate_gradients
from solver.linear.direct import Direct, superlu_cost
from solver.linear.multigrid import Preconditioner
from solver.spaces import TraceSpace
from solver.support import Floats, InputError, Ints, Progress, available_memory

LINEAR_SOLVERS = ("auto", "direct", "iterative")

_QUICK_SECONDS = 0.04
_SMALL_ENTRIES = 1_000_000  # in the plane SuperLU gets so many
_LEAST_STEPS, _MOST_STEPS = 100, 20_000
# In the plane: the time of multigrid on a plain problem in steps, with its set-up; and the steps that show its pace.
_PLANE_STEPS, _TRIAL_STEPS = 50, 10
_PLANE_BYTES = 1.5e9  # past such a factor, multigrid is tried first for its memory


@dataclass(frozen=True)
class LinearReport:
    """The `solver` that gave the answer, its `iterations`, and the `residual` ‖b − A λ‖ / ‖b‖."""

    solver: str
    iterations: int
    residual: float
    notes: tuple[str, ...] = ()


def solve_trace(
    matrix: Matrix, rhs: Floats, space: TraceSpace, dirichlet_facets: Ints, choice: str, progress: Progress
) -> tuple[Floats, LinearReport]:
    """The free trace values. An iteration that does not converge is never returned: the direct solver takes over."""
    if not rhs.any():
        return np.zeros_like(rhs), LinearReport("direct", 0, 0.0)
    scale = 2.0 ** np.frexp(np.abs(rhs).max())[1]  # so that no inner product overflows or vanishes
    rhs = rhs / scale
    direct, on_trial = cache(lambda: Direct(matrix, space.mesh)), choice == "auto" and space.mesh.dim == 2
    fits = cache(lambda: direct().bytes < available_memory())

    def goes_on(steps: int, left: float) -> bool:
        """For about as long as the direct solver would take. On trial, while the rest looks quicker than that."""
        if steps < min(_TRIAL_STEPS if on_trial else _LEAST_STEPS, _MOST_STEPS):
            return True
        budget = direct().seconds / _step_seconds(matrix) if fits() else _MOST_STEPS
        if on_trial and fits():
            return left <= budget and steps < min(2 * budget, _MOST_STEPS)
        return steps < min(max(budget, _LEAST_STEPS), _MOST_STEPS)

    notes: tuple[str, ...] = ()
    if choice == "iterative" or (choice == "auto" and not _suits_direct(matrix, space.mesh.dim, direct)):
        iteration, residual = _iterate(matrix, rhs, space, dirichlet_facets, goes_on, progress)
        if iteration.converged:
            return scale * iteration.values, LinearReport("multigrid CG", iteration.steps, _relative(residual, rhs))
        failure = f"Multigrid CG did not converge in {iteration.steps:,} iterations"
        if not fits():
            cause = f"{failure}, and the direct solver needs about {direct().bytes / 1e9:,.0f} GB. Use a coarser mesh."
            raise InputError(cause, "mesh")
        notes = () if on_trial else (f"{failure}, so the direct solver was used.",)
    values = direct().with_inverse(lambda inverse, _: inverse(rhs), progress)
    return scale * values, LinearReport("direct", 0, _relative(rhs - matrix @ values, rhs), notes)


def _relative(residual: Floats, rhs: Floats) -> float:
    return float(np.linalg.norm(residual) / np.linalg.norm(rhs))


def _step_seconds(matrix: Matrix) -> float:
    """Two products and a part of one, and the work on vectors and on the coarse space."""
    return 2.5 * product_seconds(matrix) + 2.5e-8 * matrix.shape[0]


def _suits_direct(matrix: Matrix, dim: int, direct: Callable[[], Direct]) -> bool:
    """In the plane, a factorisation is often as quick as multigrid at its best, and no problem is hard for it."""
    if isinstance(matrix, csr_array):
        return superlu_cost(matrix, dim)[0] < _QUICK_SECONDS if dim == 3 else bool(matrix.nnz < _SMALL_ENTRIES)
    if dim == 3:
        return False
    fits = direct().bytes < min(_PLANE_BYTES, available_memory() / 2)
    return fits and direct().seconds < max(_QUICK_SECONDS, _PLANE_STEPS * _step_seconds(matrix))


def _iterate(
    matrix: Matrix,
    rhs: Floats,
    space: TraceSpace,
    dirichlet_facets: Ints,
    goes_on: Callable[[int, float], bool],
    progress: Progress,
) -> tuple[Iteration, Floats]:
    """With its true residual."""
    # A higher degree has smaller errors of its own, which the solver's must stay far below.
    tolerance = 10.0 ** -np.clip(9 + space.basis.degree, 11, 14)
    with closing(in_bands(matrix)) as bands:
        if not bands.diagonal.min() > 0:
            return Iteration(rhs, 0, False), rhs
        precondition = Preconditioner(bands, space, dirichlet_facets, progress)
        iteration = conjugate_gradients(bands, rhs, precondition, tolerance, goes_on, progress)
        residual = rhs - bands @ iteration.values
    # The recurrence carries the residual along, and can drift from the true one.
    root = np.sqrt(bands.diagonal)
    honest = np.linalg.norm(residual / root) <= 1e-11 * np.linalg.norm(root * iteration.values)
    return iteration._replace(converged=bool(iteration.converged and honest)), residual
