"""The whole scheme: condense each cell, solve for the trace, recover the fields, measure the errors."""

import operator
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import import_module
from itertools import combinations
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.assembly import Assembler, TraceSystem
from solver.balance import balance
from solver.borders import cutting_rules
from solver.boundary import BoundaryTerms, boundary_terms, facet_rule
from solver.cautions import cautions
from solver.chunks import cell_rule, chunks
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
from solver.problem import Boundary, Problem
from solver.progress import Progress, silent
from solver.resolution import unresolved_data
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
    undecided = replace(method or Method(), default_penalty=None)
    return solve_as_decided(mesh, problem, undecided, linear_solver=linear_solver, progress=progress)


def solve_as_decided(
    mesh: Mesh, problem: Problem, method: Method, *, linear_solver: str = "auto", progress: Progress = silent
) -> Solution:
    """As `solve`, but a `default_penalty` of the method is kept: a run of many solves decides it once."""
    method.check(mesh.dim)
    if linear_solver not in LINEAR_SOLVERS:
        raise InputError(unknown("linear solver", linear_solver, LINEAR_SOLVERS))
    cost = estimate(mesh, method)
    require_memory(cost.bytes, f"{method.label}, with about {cost.unknowns:,} unknowns on this mesh,", "mesh")
    with serial_blas():
        _warm_up(mesh.dim, method.name, method.k)
        if cost.unknowns > 2000 or linear_solver != "auto":
            import_module("pyamg")
        return _solve(mesh, problem, method, linear_solver, progress)


@cache
def _warm_up(dim: int, name: str, k: int) -> None:
    """Libraries and tables load on first use. On the clock, that would make whichever method runs first look slow."""
    corners = np.vstack([np.zeros(dim), np.eye(dim)])
    sides = list(combinations(range(dim + 1), dim))
    cell = Mesh.from_polygons(corners, [range(3)]) if dim == 2 else Mesh.from_polyhedra(corners, sides, [0] * 4)
    _solve(cell, Problem(f="1", boundary=[Boundary(where="true", robin="1")]), Method(name, k), "direct", silent)


def _solve(mesh: Mesh, problem: Problem, method: Method, linear_solver: str, progress: Progress) -> Solution:
    times = [time.perf_counter()]
    # What all methods share is on no method's clock. Geometry is computed on first use, here before threads share it.
    jobs: list[Callable[[], Any]] = [
        lambda: (mesh.simplices, mesh.cell_centroids, mesh.cell_diameters, mesh.cell_facet_signs),
        lambda: Data(mesh, problem),
    ]
    _, data = in_parallel(operator.call, jobs, progress, "Preparing")
    method = method if method.default_penalty else with_default_penalty(method, data)
    rules = cell_rule(mesh, method), facet_rule(mesh.dim, method.u_degree)
    times.append(time.perf_counter())

    space = trace_space(mesh, method)
    given = boundary_terms(data, space)
    level = given.level(data)
    terms = given.less(level)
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
    skeleton = Skeleton(space, values, fields, method, facet_penalties(mesh, recoveries))
    del recoveries
    if not (np.isfinite(fields.u).all() and np.isfinite(fields.sigma).all()):
        raise InputError("the solution is too large for floating point (over 1e308). Check the data.", "problem")
    times.append(time.perf_counter())

    fluxes = balance(problem, data.face_conditions - 1, skeleton, terms, system)
    levels = np.full(mesh.n_cells, level)
    if floating:
        levels = np.where(floating.cell_parts < 0, level, -floating.means(fields.u_integrals, mesh.cell_measures))
    skeleton.add(levels)
    notes = [
        *(floating.notes if floating else ()),
        *penalty_notes(method, data),
        *cutting_rules(mesh, problem),
        *unresolved_data(data, *rules),
        *cautions(data),
        *fluxes.notes,
        *linear.notes,
    ]
    exact_means = _exact_means(data, floating, method) if floating and data.exact else None
    if exact_means is not None:
        notes.append("Errors are taken against the exact solution less its mean.")
    solution = Solution(
        mesh, problem, method, unknowns, linear, (), data, fields, skeleton, system, given, fluxes, exact_means
    )
    errors = exact_errors(solution, progress) if data.exact else None
    times.append(time.perf_counter())
    shared, *phases = np.diff(times).tolist()
    seconds = dict(zip(("assemble", "solve", "recover", "errors"), phases, strict=True))
    notes += errors.notes if errors else ()
    return replace(solution, notes=tuple(notes), errors=errors, seconds=seconds, shared_seconds=shared)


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
