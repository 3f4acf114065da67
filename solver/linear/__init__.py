"""Solving the trace system: directly if it is small, else by multigrid-preconditioned conjugate gradients."""

from solver.linear.bands import Matrix
from solver.linear.choice import LINEAR_SOLVERS, LinearReport, solve_trace
from solver.linear.condition import condition_number
from solver.linear.multigrid import Hierarchy

__all__ = ["LINEAR_SOLVERS", "Hierarchy", "LinearReport", "Matrix", "condition_number", "solve_trace"]
