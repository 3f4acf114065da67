"""The whole scheme: condense each cell, solve for the trace, recover the fields, measure the errors."""

import operator
import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.assembly import Assembler, TraceSystem
from solver.boundary import BoundaryTerms, boundary_terms
from solver.cautions import cautions
from solver.chunks import chunks
from solver.condensation import Recovery, condense, operator_arrays
from solver.cost import estimate
from solver.data import Data
from solver.errors import InputError, unknown
from solver.fields import facet_penalties, recover
from solver.floating import Floating, floating_parts
from solver.limits import require_memory
from solver.linear import LINEAR_SOLVERS, solve_trace
from solver.mesh.mesh import Mesh
from solver.methods import Method
from solver.norms import exact_errors, integrate
from solver.penalties import penalty_notes, with_default_penalty
from solver.problem import Problem
from solver.progress import Progress, silent
from solver.quadrature import simplex_rule
from solver.skeleton import Skeleton
from solver.solution import Solution
from solver.threads import in_parallel, serial_blas
from solver.traces import TraceSpace, trace_space


def solve(
    mesh: Mesh,
    problem: Problem,
    method: Method | None = None,
    *,
    linear_solver: str = "auto",
    progress: Progress = silent,
) -> Solution:
    """Solve `problem` on `mesh`, by default with EDG and k = 1. Bad input raises `InputError`.

    `linear_solver` is "direct", "iterative" (which falls back to the direct one if it does not converge) or "auto".
    `progress` is called with a stage and the fraction of it that is done, and may raise `Cancelled`.
    """
    method = method or Method()
    method.check(mesh.dim)
    if linear_solver not in LINEAR_SOLVERS:
        raise InputError(unknown("linear solver", linear_solver, LINEAR_SOLVERS))
    cost = estimate(mesh, method)
    require_memory(cost.bytes, f"{method.label}, with about {cost.unknowns:,} unknowns on this mesh,", "mesh")
    _load_libraries(mesh.dim, iterative=cost.unknowns > 2000 or linear_solver != "auto")
    with serial_blas():
        return _solve(mesh, problem, method, linear_solver, progress)


def _load_libraries(dim: int, iterative: bool) -> None:
    """They load on first use, for a quick launch. Loaded on the clock, they would make the first method look slow."""
    simplex_rule(dim, 1)
    import_module("pyamg" if iterative else "scipy.sparse.linalg")


def _solve(mesh: Mesh, problem: Problem, method: Method, linear_solver: str, progress: Progress) -> Solution:
    times = [time.perf_counter()]
    # Geometry is computed on first use: here that overlaps with the rest, and is done before threads share it.
    jobs: list[Callable[[], Any]] = [
        lambda: (mesh.simplices, mesh.cell_centroids),
        lambda: Data(mesh, problem),
        lambda: trace_space(mesh, method),
    ]
    _, data, space = in_parallel(operator.call, jobs, progress, "Preparing")
    method = with_default_penalty(method, data)
    terms = boundary_terms(data, space)
    floating = floating_parts(data, space, method, terms, progress)
    fixed, values = terms.dirichlet_values(space)
    unknowns = int((~fixed).sum())
    if floating:
        fixed[space.dofs[floating.pinned_facets, 0]] = True
    space, order = space.with_last(fixed)
    values = values[order]
    free = int((~fixed).sum())
    system, recoveries = _assemble(data, space, method, terms, floating, values[free:], progress)
    times.append(time.perf_counter())

    values[:free], linear = solve_trace(
        system.matrix, system.rhs, space, terms.facets[terms.dirichlet], linear_solver, progress
    )
    times.append(time.perf_counter())

    fields = recover(mesh, method, recoveries, values, progress)
    alpha = facet_penalties(mesh, recoveries)
    del recoveries
    if not (np.isfinite(fields.u).all() and np.isfinite(fields.sigma).all()):
        raise InputError("the solution overflows. Choose units in which the data are nearer to 1.", "problem")
    if floating:
        means = floating.means(fields.u_integrals, mesh.cell_measures)
        fields.u[:, 0, 0] -= means
        fields.u_integrals[:] -= means * mesh.cell_measures
        levels = np.zeros(space.size)
        levels[space.dofs] = means[mesh.face_cells[mesh.facets.faces, :1]]
        values -= levels * space.one
    times.append(time.perf_counter())

    notes = [*(floating.notes if floating else ()), *penalty_notes(method, data), *cautions(data), *linear.notes]
    exact_means = _exact_means(data, floating, method) if floating and data.exact else None
    if exact_means is not None:
        notes.append("Errors are taken against the exact solution less its mean.")
    skeleton = Skeleton(space, values, fields, method, alpha)
    solution = Solution(
        mesh, problem, method, unknowns, linear, tuple(notes), data, fields, skeleton, system, terms, exact_means
    )
    errors = exact_errors(solution, progress) if data.exact else None
    times.append(time.perf_counter())
    seconds = dict(zip(("assemble", "solve", "recover", "errors"), np.diff(times).tolist(), strict=True))
    return replace(solution, errors=errors, seconds=seconds)


def _assemble(
    data: Data,
    space: TraceSpace,
    method: Method,
    terms: BoundaryTerms,
    floating: Floating | None,
    fixed_values: Floats,
    progress: Progress,
) -> tuple[TraceSystem, list[Recovery]]:
    excess = floating.excess if floating else None
    batches, (boundary_dofs, *natural) = chunks(data, space, method, progress), terms.natural(space)
    assembler = Assembler([*(chunk.dofs for chunk in batches), boundary_dofs], space.size)
    assembler.put(len(batches), *natural)
    operators = operator_arrays(batches, method)

    def add(block: int) -> Recovery:
        matrices, loads, recovery = condense(batches[block], space, method, excess, operators[block])
        assembler.put(block, matrices, loads)
        return recovery

    recoveries = in_parallel(add, range(len(batches)), progress, "Assembling")
    return assembler.finish(fixed_values, progress), recoveries


def _exact_means(data: Data, floating: Floating, method: Method) -> Floats:
    mesh, exact = data.mesh, data.exact
    assert exact is not None
    integrals = integrate(mesh, lambda coords, _: exact(coords)[None], 2 * method.u_degree + 4)[0]
    return floating.means(mesh.simplices.of_cell.sum(integrals), mesh.cell_measures)
