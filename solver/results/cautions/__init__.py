"""Reasons to distrust a result that its input gives away."""

from solver.results.cautions.resolution import Unresolved
from solver.results.cautions.survey import cautions

__all__ = ["Unresolved", "cautions"]
