"""One solve: condense each cell, solve for the trace, recover the fields, measure the errors."""

import operator
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from solver.linear import LINEAR_SOLVERS
from solver.mesh import Mesh
from solver.problem import Data, Problem
from solver.results import Solution, completed, recovered
from solver.runs.warm_up import load_kernels, warm_up
from solver.scheme import (
    discretise,
    estimate,
    with_default_penalty,
)
from solver.spaces import Method
from solver.support import (
    InputError,
    Progress,
    Stopwatch,
    in_parallel,
    require_memory,
    serial_blas,
    silent,
    unknown,
    use_kernels,
)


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
    import_module("pyamg" if cost.unknowns > 2000 or linear_solver != "auto" else "scipy.sparse.linalg")
    with serial_blas():
        warm_up(mesh.dim, method.name, method.k)
        if use_kernels(cost.entries):
            progress("Loading compiled code", 0.0)
            load_kernels()
        return _solve(mesh, problem, method, linear_solver, progress)


def _solve(mesh: Mesh, problem: Problem, method: Method, linear_solver: str, progress: Progress) -> Solution:
    timed = Stopwatch()
    with timed("shared"):
        data = _laid_on(mesh, problem, progress)
        method = method if method.default_penalty else with_default_penalty(method, data)
    with timed("assemble"):
        discrete, recoveries = discretise(data, method, progress)
    with timed("solve"):
        trace, linear = discrete.solve(linear_solver, progress)
    with timed("recover"):
        skeleton = recovered(discrete.space, method, recoveries, trace, progress)
        del recoveries
    with timed("errors"):
        solution = completed(discrete, skeleton, linear, progress)
    return replace(solution, shared_seconds=timed.seconds.pop("shared"), seconds=timed.seconds)


def _laid_on(mesh: Mesh, problem: Problem, progress: Progress) -> Data:
    """Geometry is computed on first use: here that overlaps with the formulas, and is done before threads share it."""
    jobs: list[Callable[[], Any]] = [lambda: mesh.simplices, lambda: (mesh.cell_centroids, Data(mesh, problem))]
    data: Data = in_parallel(operator.call, jobs, progress, "Preparing")[1][1]
    return data
