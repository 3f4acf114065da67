"""With a constant c, a polynomial of the degree of u_h is reproduced to rounding."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Boundary, Mesh, MeshSpec, Method, Problem, solve
from tests.solver.problems import KINDS_2D, KINDS_3D, METHODS, polynomial_problem

U_SHAPE = [[0, 0], [3, 0], [3, 3], [2.9, 3], [2.9, 0.1], [0.1, 0.1], [0.1, 3], [0, 3], [0, 1.5]]
U_CELLS = [list(range(9)), [3, 4, 5, 6]]


def assert_exact(solution, tolerance=1e-10):
    assert solution.errors.relative_u < tolerance
    assert solution.errors.relative_sigma < tolerance


def extruded(points, loops):
    count = len(points)
    faces, cells = [], []
    for cell, loop in enumerate(loops):
        sides = [[a, b, b + count, a + count] for a, b in zip(loop, loop[1:] + loop[:1], strict=True)]
        faces += [loop, [a + count for a in loop], *sides]
        cells += [cell] * (len(loop) + 2)
    return Mesh.from_polyhedra([[x, y, z] for z in (0, 1) for x, y in points], faces, cells)


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("kind", KINDS_2D + KINDS_3D)
def test_every_degree_is_exact_on_every_kind_of_mesh(kind, name):
    mesh = MeshSpec(kind, 3 if kind in KINDS_2D else 2).build()
    for k in range(6 if mesh.dim == 2 else 4):
        assert_exact(solve(mesh, polynomial_problem(mesh.dim, k + 1), Method(name, k)))


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("penalty", ["cell", "face", "constant"])
@pytest.mark.parametrize("kind", ["quads", "hexahedra"])
def test_every_method_is_exact_on_distorted_cells_with_all_three_conditions(kind, penalty, name):
    mesh, method = MeshSpec(kind, 2, distortion=0.2).build(), Method(name, 2, penalty)
    rules = [Boundary(group="left", flux="exact"), Boundary(group="top", flux="exact", robin="2")]
    assert_exact(solve(mesh, polynomial_problem(mesh.dim, method.u_degree, boundary=rules), method))


@pytest.mark.parametrize("name", ["edg", "hdg"])
def test_a_cell_that_is_not_star_shaped_and_has_a_hanging_node_is_exact(name):
    assert_exact(solve(Mesh.from_polygons(U_SHAPE, U_CELLS), polynomial_problem(2, 6), Method(name, 5)))
    assert_exact(solve(extruded(U_SHAPE, U_CELLS), polynomial_problem(3, 3), Method(name, 2)))


def test_data_are_never_evaluated_outside_a_cell():
    mesh = Mesh.from_polygons(U_SHAPE, U_CELLS[:1])
    solution = solve(mesh, Problem(f="1 + 0*x + sqrt(max(abs(x - 1.5) - 1.4, 0.1 - y)) * 1e-30"))
    assert solution.balance.source == pytest.approx(9 - 2.8 * 2.9)


@settings(max_examples=20)
@given(st.floats(0, np.pi), st.integers(-3, 0), st.integers(-6, 6), st.sampled_from(["edg", "hdg"]))
def test_thin_turned_scaled_and_far_cells_are_exact(angle, thinness, magnitude, name):
    base, size = MeshSpec("voronoi", 3).build(), 10.0**magnitude
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    mesh = Mesh.from_polygons((base.points * [1, 10.0**thinness] @ turn + 1000) * size, base.cell_vertices)
    x, y = (f"({axis}/{size} - 1000)" for axis in "xy")
    assert_exact(solve(mesh, Problem(exact=f"1 + {x}^2 - 3*{x}*{y} + {y}"), Method(name, 1)), 1e-8)
