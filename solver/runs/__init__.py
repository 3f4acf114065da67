"""The work that a user asks for: one solve, or a sequence of them."""

from solver.runs.adaptive import AdaptStep, adapt, reached
from solver.runs.batch import Trial
from solver.runs.limits import Limits
from solver.runs.solving import solve, solve_as_decided
from solver.runs.studies import StudyRow, study
from solver.runs.sweeps import Failure, SweepRow, sweep, with_one_penalty

__all__ = [
    "AdaptStep",
    "Failure",
    "Limits",
    "StudyRow",
    "SweepRow",
    "Trial",
    "adapt",
    "reached",
    "solve",
    "solve_as_decided",
    "study",
    "sweep",
    "with_one_penalty",
]
