"""Small solves that load libraries, tables and kernels. On the clock, loading would make the first method look slow."""

import os
from functools import cache
from itertools import combinations

import numpy as np

from solver.mesh import Mesh, MeshSpec
from solver.problem import Boundary, Data, Problem
from solver.results import Solution, completed, recovered
from solver.scheme import discretise
from solver.spaces import Method
from solver.support import forcing_kernels, mark_compiled, silent

_PROBLEM = Problem(f="1", boundary=[Boundary(where="true", robin="1")])


@cache
def warm_up(dim: int, name: str, k: int) -> None:
    corners = np.vstack([np.zeros(dim), np.eye(dim)])
    sides = list(combinations(range(dim + 1), dim))
    cell = Mesh.from_polygons(corners, [range(3)]) if dim == 2 else Mesh.from_polyhedra(corners, sides, [0] * 4)
    _exercise(cell, Method(name, k), "direct")


@cache
def load_kernels() -> None:
    """From numba's cache; what is not there is compiled."""
    with forcing_kernels(True):
        mesh = MeshSpec("voronoi", 2, lloyd=1).build()
        for linear_solver in ("direct", "iterative"):
            _exercise(mesh, Method("hdg"), linear_solver).system.matrix.tocsr()


def compile_kernels() -> None:
    """The work of the process that `use_kernels` starts, behind everything else that wants a core."""
    if hasattr(os, "nice"):
        os.nice(10)
    load_kernels()
    mark_compiled()


def _exercise(mesh: Mesh, method: Method, linear_solver: str) -> Solution:
    discrete, recoveries = discretise(Data(mesh, _PROBLEM), method, silent)
    trace, linear = discrete.solve(linear_solver, silent)
    return completed(discrete, recovered(discrete.space, method, recoveries, trace, silent), linear, silent)
