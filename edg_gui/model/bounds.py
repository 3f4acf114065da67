"""The error bounds of a result, which come after its picture."""

from edg_gui.model.result import Result
from solver.scheme import estimate
from solver.support import Progress, silent

# Of the solve. The bound takes a few times as long.
_QUICK_SECONDS = 1.0


def has_bounds(result: Result) -> bool:
    return all(solution.known_bound is not None for solution in result.solutions)


def bounds_are_quick(result: Result) -> bool:
    """Whether they are worth computing unasked."""
    return sum(estimate(result.mesh, solution.method).seconds for solution in result.solutions) <= _QUICK_SECONDS


def find_bounds(result: Result, progress: Progress = silent) -> None:
    """Compute them, unless they are known. Each solution keeps its own."""
    for solution in result.solutions:
        solution.bound(progress)
