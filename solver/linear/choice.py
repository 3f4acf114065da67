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
_PRODUCTS_A_STEP = 5  # the time of one iteration
_LEAST_STEPS, _MOST_STEPS = 100, 20_000
# In the plane: the entries that SuperLU gets, and the iterations that Cholesky may be as slow as.
_SMALL_ENTRIES, _PLANE_STEPS = 1_000_000, 200
_PLANE_BYTES = 1.5e9  # past such a factor, multigrid is the faster on a plain problem, in half the memory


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

    def residual(values: Floats) -> float:
        return float(np.linalg.norm(rhs - matrix @ values) / np.linalg.norm(rhs))

    direct = cache(lambda: Direct(matrix, space.mesh))
    notes: tuple[str, ...] = ()
    if choice == "iterative" or (choice == "auto" and not _suits_direct(matrix, space.mesh.dim, direct)):

        def most_steps() -> int:
            """About as long as the direct solver would take, if it fits in memory."""
            steps = direct().seconds / (_PRODUCTS_A_STEP * product_seconds(matrix))
            return int(np.clip(steps if direct().bytes < available_memory() else np.inf, _LEAST_STEPS, _MOST_STEPS))

        def goes_on(steps: int, done: float) -> bool:
            return steps < min(_LEAST_STEPS, _MOST_STEPS) or steps < most_steps()

        iteration = _iterate(matrix, rhs, space, dirichlet_facets, goes_on, progress)
        if iteration.converged:
            return scale * iteration.values, LinearReport("multigrid CG", iteration.steps, residual(iteration.values))
        failure = f"Multigrid CG did not converge in {iteration.steps:,} iterations"
        if not direct().bytes < available_memory():
            cause = f"{failure}, and the direct solver needs about {direct().bytes / 1e9:,.0f} GB. Use a coarser mesh."
            raise InputError(cause, "mesh")
        notes = (f"{failure}, so the direct solver was used.",)
    values = direct().with_inverse(lambda inverse, _: inverse(rhs), progress)
    return scale * values, LinearReport("direct", 0, residual(values), notes)


def _suits_direct(matrix: Matrix, dim: int, direct: Callable[[], Direct]) -> bool:
    """In the plane, a factorisation takes about as long as multigrid at its best, and no problem is hard for it."""
    if dim == 3:
        return isinstance(matrix, csr_array) and superlu_cost(matrix, dim)[0] < _QUICK_SECONDS
    if isinstance(matrix, csr_array):
        return bool(matrix.nnz < _SMALL_ENTRIES)
    fits = direct().bytes < min(_PLANE_BYTES, available_memory() / 2)
    return fits and direct().seconds < _PLANE_STEPS * _PRODUCTS_A_STEP * product_seconds(matrix)


def _iterate(
    matrix: Matrix,
    rhs: Floats,
    space: TraceSpace,
    dirichlet_facets: Ints,
    goes_on: Callable[[int, float], bool],
    progress: Progress,
) -> Iteration:
    # A higher degree has smaller errors of its own, which the solver's must stay far below.
    tolerance = 10.0 ** -np.clip(9 + space.basis.degree, 11, 14)
    with closing(in_bands(matrix)) as bands:
        if not bands.diagonal.min() > 0:
            return Iteration(rhs, 0, False)
        precondition = Preconditioner(bands, space, dirichlet_facets, progress)
        iteration = conjugate_gradients(bands, rhs, precondition, tolerance, goes_on, progress)
    # The recurrence carries the residual along, and can drift from the true one.
    root = np.sqrt(bands.diagonal)
    honest = np.linalg.norm((rhs - matrix @ iteration.values) / root) <= 1e-11 * np.linalg.norm(root * iteration.values)
    return iteration._replace(converged=bool(iteration.converged and honest))
