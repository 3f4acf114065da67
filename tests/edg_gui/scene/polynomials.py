"""Problems that k = 1 solves exactly, so that every drawn value is known from a formula."""

from functools import cache

import numpy as np

from edg_gui.model.case import Case
from edg_gui.model.result import Result, solve_case
from solver.mesh.mesh import Mesh
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.runs.solving import solve
from solver.spaces.methods import Method

PROBLEMS = {
    2: Problem(exact="1 + x^2 - 3*x*y + 2*y", c="2"),
    3: Problem(exact="1 + x^2 - 3*x*y + 2*y + z^2", c="2"),
}
MESHES = {2: MeshSpec("voronoi", 4), 3: MeshSpec("voronoi3d", 3)}


def u(points):
    x, y, *z = np.moveaxis(np.asarray(points), -1, 0)
    return 1 + x**2 - 3 * x * y + 2 * y + sum(np.square(z))


def sigma(points):
    x, y, *z = np.moveaxis(np.asarray(points), -1, 0)
    return np.stack([2 * x - 3 * y, 2 - 3 * x, *(2 * each for each in z)], axis=-1) / 2


def case(dim, mesh=None, k=1):
    return Case(mesh=mesh or MESHES[dim], problem=PROBLEMS[dim], method=Method("edg", k), compare=Method("hdg", k))


@cache
def solved(dim, mesh=None, k=1):
    """EDG and HDG side by side; exact for k = 1 and not for k = 0."""
    return solve_case(case(dim, mesh, k))


def on_mesh(mesh: Mesh):
    return Result(case(mesh.dim), mesh, 0.0, (solve(mesh, PROBLEMS[mesh.dim], Method()),))


def layer(pane, role="field"):
    return next(each for each in pane.layers if each.role == role)


def measures(drawn):
    """The length or the area of each element of a layer."""
    sides = drawn.points[drawn.elements[:, 1:]] - drawn.points[drawn.elements[:, :1]]
    if sides.shape[1] == 1:
        return np.linalg.norm(sides[:, 0], axis=1)
    return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2
