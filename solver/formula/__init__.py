"""Formulas as people type them: read without `eval`, differentiated, evaluated on arrays, bounded and typeset."""

from solver.formula.evaluation import evaluator
from solver.formula.formula import Formula, constant, parse, parse_condition
from solver.formula.intervals import value_bounds
from solver.formula.names import Names
from solver.formula.one_sided import limits, may_jump
from solver.formula.parameters import NO_PARAMETERS, Parameters, names_of
from solver.formula.surfaces import Border, borders

__all__ = [
    "NO_PARAMETERS",
    "Border",
    "Formula",
    "Names",
    "Parameters",
    "borders",
    "constant",
    "evaluator",
    "limits",
    "may_jump",
    "names_of",
    "parse",
    "parse_condition",
    "value_bounds",
]
