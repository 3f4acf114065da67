"""Formulas as people type them: read without `eval`, differentiated, evaluated on arrays, bounded and typeset."""

from solver.formula.cell_variants import variants
from solver.formula.cells import Cells
from solver.formula.evaluation import evaluator
from solver.formula.formula import Formula, constant, parse, parse_condition
from solver.formula.intervals import part_spreads, value_bounds
from solver.formula.names import NO_NAMES, Names, array_names, objection, spelled
from solver.formula.one_sided import limits, may_jump
from solver.formula.parameters import NO_PARAMETERS, Parameters, names_of
from solver.formula.surfaces import Border, borders
from solver.formula.tokens import names_in

__all__ = [
    "NO_NAMES",
    "NO_PARAMETERS",
    "Border",
    "Cells",
    "Formula",
    "Names",
    "Parameters",
    "array_names",
    "borders",
    "constant",
    "evaluator",
    "limits",
    "may_jump",
    "names_in",
    "names_of",
    "objection",
    "parse",
    "parse_condition",
    "part_spreads",
    "spelled",
    "value_bounds",
    "variants",
]
