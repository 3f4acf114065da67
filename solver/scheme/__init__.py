"""From a problem on a mesh to the trace system: integrals, penalties, condensation and assembly."""

from solver.scheme.assembly import TraceSystem
from solver.scheme.batching import cell_rule, chunks
from solver.scheme.boundary import BoundaryTerms, facet_rule
from solver.scheme.condensation import Recovery, condense, operator_arrays
from solver.scheme.cost import estimate
from solver.scheme.discretisation import Discretisation, discretise
from solver.scheme.penalties import penalty_notes, with_default_penalty

__all__ = [
    "BoundaryTerms",
    "Discretisation",
    "Recovery",
    "TraceSystem",
    "cell_rule",
    "chunks",
    "condense",
    "discretise",
    "estimate",
    "facet_rule",
    "operator_arrays",
    "penalty_notes",
    "with_default_penalty",
]
