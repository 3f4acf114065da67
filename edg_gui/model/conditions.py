"""The condition numbers of a result, which are found on request."""

from edg_gui.model.result import Result
from solver.support import Progress, silent


def find_conditions(result: Result, progress: Progress = silent) -> None:
    """Compute them, unless they are known. Each solution keeps its own."""
    for solution in result.solutions:
        solution.find_condition(progress)
