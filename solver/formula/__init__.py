"""Formulas as people type them: read without `eval`, differentiated, evaluated on arrays and typeset."""

from solver.formula.evaluation import evaluator
from solver.formula.formula import Formula, constant, parse, parse_condition

__all__ = ["Formula", "constant", "evaluator", "parse", "parse_condition"]
