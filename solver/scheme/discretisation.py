"""A problem reduced to one linear system for the trace."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from solver.linear import LinearReport, solve_trace
from solver.problem import Data
from solver.scheme.assembly import Assembler, TraceSystem
from solver.scheme.batching import chunks
from solver.scheme.boundary import BoundaryTerms, boundary_terms
from solver.scheme.condensation import Recovery
from solver.scheme.cost import estimate
from solver.scheme.floating import Floating, floating_parts
from solver.spaces import Method, TraceSpace, trace_space
from solver.support import Floats, Progress, in_parallel, use_kernels


@dataclass(frozen=True, eq=False)
class Discretisation:
    """The `system` for the trace of u − `level`. In `space`, the functions with `fixed_values` come last."""

    data: Data
    method: Method
    space: TraceSpace
    boundary: BoundaryTerms  # of u itself
    level: float
    floating: Floating | None
    fixed_values: Floats
    system: TraceSystem

    @property
    def unknowns(self) -> int:
        """The trace values that are not Dirichlet data."""
        return len(self.system.rhs) + (len(self.floating.pinned_facets) if self.floating else 0)

    def solve(self, linear_solver: str, progress: Progress) -> tuple[Floats, LinearReport]:
        """All values of the trace, the fixed ones included."""
        system, dirichlet = self.system, self.boundary.facets[self.boundary.dirichlet]
        free, report = solve_trace(system.matrix, system.rhs, self.space, dirichlet, linear_solver, progress)
        return np.concatenate([free, self.fixed_values]), report


def discretise(data: Data, method: Method, progress: Progress) -> tuple[Discretisation, list[Recovery]]:
    """Eliminate σ_h and u_h on each cell and add up what is left; and the way back from the trace to both."""
    space = trace_space(data.mesh, method, progress)
    boundary = boundary_terms(data, space)
    level = boundary.level(data)
    terms = boundary.less(level)
    floating = floating_parts(data, space, method, terms, progress)
    space, fixed_values = _with_fixed_last(space, terms, floating)

    compiled = use_kernels(estimate(data.mesh, method).entries)
    batches, (boundary_dofs, *natural) = chunks(data, space, method, progress, compiled=compiled), terms.natural(space)
    assembler: Any
    if compiled:
        from solver.scheme.compiled_assembly import BundlingAssembler

        beside = data.mesh.face_cells[data.mesh.facets.faces[terms.facets[~terms.dirichlet]], 0]
        assembler = BundlingAssembler(batches, boundary_dofs, beside, space, method)
    else:
        assembler = Assembler(batches, boundary_dofs, space, method)
    add = partial(assembler.condense, excess=floating.excess if floating else None)
    recoveries = in_parallel(add, range(len(batches)), progress, "Assembling")
    assembler.put(len(batches), *natural)
    system = assembler.finish(fixed_values, progress)
    return Discretisation(data, method, space, boundary, level, floating, fixed_values, system), recoveries


def _with_fixed_last(space: TraceSpace, terms: BoundaryTerms, floating: Floating | None) -> tuple[TraceSpace, Floats]:
    """The space renumbered, and the values of the Dirichlet functions and of one on each floating part, which is 0."""
    fixed, values = terms.dirichlet_values(space)
    if floating:
        fixed[space.dofs[floating.pinned_facets, 0]] = True
    return space.with_last(fixed), values[fixed]
