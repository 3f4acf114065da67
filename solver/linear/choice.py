"""Which solver a trace system gets, and what is said about it."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.assembly import TraceSystem
from solver.boundary import BoundaryTerms
from solver.limits import require_memory
from solver.linear.direct import factor_entries, solve_directly
from solver.progress import Progress
from solver.traces import TraceSpace

LINEAR_SOLVERS = ("auto", "direct", "iterative")


@dataclass(frozen=True)
class LinearReport:
    """The `solver` that gave the answer, its `iterations`, and the `residual` ‖b − A λ‖ / ‖b‖."""

    solver: str
    iterations: int
    residual: float
    notes: tuple[str, ...] = ()


def solve_trace(
    system: TraceSystem, space: TraceSpace, terms: BoundaryTerms, start: Floats, choice: str, progress: Progress
) -> tuple[Floats, LinearReport]:
    matrix, rhs = system.matrix, system.rhs
    if not rhs.any():
        return np.zeros_like(rhs), LinearReport("direct", 0, 0.0)
    require_memory(24 * factor_entries(matrix, space.mesh.dim), "the direct solver", "mesh")
    values = solve_directly(matrix, rhs, progress)
    return values, LinearReport("direct", 0, float(np.linalg.norm(rhs - matrix @ values) / np.linalg.norm(rhs)))
