"""The work that a user asks for: one solve, or a sequence of them."""

from solver.runs.adaptive import adapt
from solver.runs.solving import solve
from solver.runs.studies import StudyRow, study

__all__ = ["StudyRow", "adapt", "solve", "study"]
