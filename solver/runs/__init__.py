"""The work that a user asks for: one solve, or a sequence of them."""

from solver.runs.adaptive import adapt
from solver.runs.batch import Trial
from solver.runs.limits import Limits
from solver.runs.solving import solve
from solver.runs.studies import StudyRow, study
from solver.runs.sweeps import Failure, sweep

__all__ = ["Failure", "Limits", "StudyRow", "Trial", "adapt", "solve", "study", "sweep"]
