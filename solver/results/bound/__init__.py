"""A guaranteed upper bound on the error of σ_h, and the balanced flux σ* that it rests on."""

from solver.results.bound.doubts import Doubt
from solver.results.bound.majorant import ErrorBound, error_bound

__all__ = ["Doubt", "ErrorBound", "error_bound"]
