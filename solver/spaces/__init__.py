"""The discrete spaces: quadrature, polynomial bases, the table of methods, and the space of the trace."""

from solver.spaces.cell_basis import Frames, combine, derivatives, dimension, monomials, recurrence, whitening
from solver.spaces.facet_polynomials import facet_basis
from solver.spaces.methods import MAX_DEGREE, PENALTIES, VARIANTS, Method, Variant
from solver.spaces.quadrature import Rule, simplex_rule
from solver.spaces.traces import TraceSpace, face_ranges, trace_space

__all__ = [
    "MAX_DEGREE",
    "PENALTIES",
    "VARIANTS",
    "Frames",
    "Method",
    "Rule",
    "TraceSpace",
    "Variant",
    "combine",
    "derivatives",
    "dimension",
    "face_ranges",
    "facet_basis",
    "monomials",
    "recurrence",
    "simplex_rule",
    "trace_space",
    "whitening",
]
