"""Boundary conditions, materials and fluxes against closed forms."""

import numpy as np
import pytest

from solver import Boundary, Mesh, MeshSpec, Method, Problem, Region, solve
from tests.solver.problems import METHODS, sine_problem

INSULATED = Boundary(where="x > -1", flux="0")
ALONG = np.column_stack([np.linspace(0.03, 0.97, 9), np.full(9, 0.37)])
X = ALONG[:, 0]
every_method = pytest.mark.parametrize("method", [Method(name, 2) for name in METHODS], ids=METHODS)


def test_the_torsion_integral_of_the_unit_square():
    solution = solve(MeshSpec("quads", 16).build(), Problem(f="1"), Method("edg", 3))
    assert solution.integral_u == pytest.approx(0.0351443, abs=5e-8)
    assert solution.errors is None
    assert solution.balance.parts == pytest.approx(dict.fromkeys(["left", "right", "bottom", "top"], -0.25))


@every_method
def test_two_layers_conduct_in_series(method):
    ends = [INSULATED, Boundary(group="left", value="0"), Boundary(where="x > 0.999", value="1")]
    problem = Problem(conductivity="2", boundary=ends, region=[Region(where="x < 0.5", c="100")])
    solution = solve(MeshSpec("triangles", 4).build(), problem, method)
    flux = 1 / (0.5 * 100 + 0.5 / 2)
    assert solution.u(ALONG) == pytest.approx(np.where(X < 0.5, 100 * flux * X, 1 - flux * (1 - X) / 2), abs=1e-10)
    assert solution.balance.parts["x > 0.999"] == pytest.approx(flux)
    assert [solution.balance.parts[side] for side in ("left", "top")] == pytest.approx([-flux, 0], abs=1e-12)


@every_method
def test_a_heated_slab_cools_through_a_robin_side(method):
    """−u″ = 1, u′(0) = 0 and u′ + 2u = 3 at x = 1."""
    problem = Problem(f="1", boundary=[INSULATED, Boundary(group="right", robin="2", flux="3")])
    solution = solve(MeshSpec("voronoi", 4).build(), problem, method)
    assert solution.u(ALONG) == pytest.approx(2.5 - X**2 / 2, abs=1e-10)
    assert solution.balance.parts["right"] == pytest.approx(-1)


@every_method
@pytest.mark.parametrize("linear_solver", ["direct", "iterative"])
def test_a_pure_neumann_problem_has_the_solution_of_mean_zero(method, linear_solver):
    problem = Problem(f="1", boundary=[INSULATED, Boundary(group="right", flux="-1")])
    solution = solve(MeshSpec("voronoi", 4).build(), problem, method, linear_solver=linear_solver)
    assert solution.u(ALONG) == pytest.approx(1 / 6 - X**2 / 2, abs=1e-10)
    points, values, _ = solution.skeleton.nodes()
    assert values == pytest.approx(1 / 6 - points[:, 0] ** 2 / 2, abs=1e-10)


def test_errors_of_a_pure_neumann_problem_ignore_the_constant():
    problem = Problem(exact="5 + x*y + z^2", boundary=[Boundary(where="x > -1", flux="exact")])
    solution = solve(MeshSpec("prisms", 2).build(), problem)
    assert solution.errors.u < 1e-11
    assert "less its mean" in solution.notes[-1]


def test_a_separate_piece_without_a_value_floats_alone():
    squares = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0], [3, 0], [3, 1], [2, 1]]
    mesh = Mesh.from_polygons(squares, [[0, 1, 2, 3], [4, 5, 6, 7]])
    solution = solve(mesh, Problem(exact="x", boundary=[Boundary(where="x > 1.5", flux="exact")]))
    assert solution.u([[0.2, 0.5], [2.2, 0.5]]) == pytest.approx([0.2, -0.3])


def test_a_later_region_keeps_what_it_does_not_set():
    regions = [Region(where="x > -1", conductivity=[["4", "0"], ["0", "9"]]), Region(where="x > -1", f="8")]
    ends = [INSULATED, Boundary(where="x < 0.001 or x > 0.999", value="0")]
    solution = solve(MeshSpec("quads", 2).build(), Problem(f="1", region=regions, boundary=ends))
    assert solution.u(ALONG) == pytest.approx(X * (1 - X))


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("kind", ["voronoi", "voronoi3d"])
def test_fluxes_balance_the_source_in_each_cell_and_in_all(kind, name):
    mesh = MeshSpec(kind, 3).build()
    problem = Problem(f="6*x*y", g="x^3", c="1 + x", boundary=[Boundary(group="left", robin="1 + y", flux="y")])
    solution = solve(mesh, problem, Method(name, 1))
    assert solution.balance.source == pytest.approx(1.5)
    assert sum(solution.balance.parts.values()) == pytest.approx(-1.5, abs=1e-11)
    assert [sum(solution.skeleton.cell_balance(cell)) for cell in range(5)] == pytest.approx([0] * 5, abs=1e-12)
    jumps = np.abs(solution.skeleton.flux_jump(mesh.facet_centres, np.arange(len(mesh.facets.faces)))).max()
    assert jumps > 1e-3 if name.startswith("edg") else jumps < 1e-9


def test_the_flux_through_a_dirichlet_side_converges_to_the_exact_one():
    solution = solve(MeshSpec("voronoi", 16).build(), sine_problem(2, c="1"), Method("edg", 2))
    assert list(solution.balance.parts.values()) == pytest.approx([-2] * 4, rel=1e-5)
