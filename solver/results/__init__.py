"""What comes out of a solve: the solution, its fields and fluxes, and its errors."""

from solver.results.basis_functions import BasisFunction, basis_function, trace_nodes
from solver.results.completion import completed
from solver.results.fluxes import Balance
from solver.results.skeleton import recovered
from solver.results.solution import Solution
from solver.results.summary import BLURRED_CONDITION, Summary, summarize

__all__ = [
    "BLURRED_CONDITION",
    "Balance",
    "BasisFunction",
    "Solution",
    "Summary",
    "basis_function",
    "completed",
    "recovered",
    "summarize",
    "trace_nodes",
]
