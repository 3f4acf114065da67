"""What spoils a result gets a note that names it, and a sound case gets none."""

import numpy as np
import pytest

from solver import Boundary, Domain, MeshSpec, Method, Problem, Region, solve
from solver.support.notes import remedy
from tests.solver.problems import KINDS_2D, KINDS_3D, sine_problem

GRID, CUBE = MeshSpec("triangles", 16).build(), MeshSpec("hexahedra", 4).build()
INSULATED = Boundary(where="true", flux="0")
# The square without its upper right quadrant: on the side y = 0, theta is 2π.
NOTCHED = Domain(shape="polygon", outline=((-1, -1), (1, -1), (1, 0), (0, 0), (0, 1), (-1, 1)))


def peak(width, squared="(x - 0.3)^2 + (y - 0.4)^2", dim=2):
    """A Gaussian of integral 1."""
    return f"exp(-({squared})/(2*{width}^2))/(2*pi*{width}^2)^({dim}/2)"


@pytest.mark.parametrize(
    ("mesh", "given", "name"),
    [
        (GRID, {"f": peak(1e-3)}, "problem.f"),
        (GRID, {"f": "1 + " + peak(1e-6)}, "problem.f"),
        (GRID, {"f": "1e8*(hypot(x - 0.3, y - 0.4) < 1e-4)"}, "problem.f"),
        (GRID, {"f": "sin(700x)"}, "problem.f"),
        (GRID, {"region": [Region(where="x < 0.5", f=peak(1e-4))]}, "problem.region[1].f"),
        (GRID, {"exact": "exp(-((x - 0.3)^2 + (y - 0.4)^2)/1e-7)"}, "the source f of problem.exact"),
        (GRID, {"c": "1 + 1e4*(abs(x - 0.3) < 1e-4)"}, "problem.c"),
        (GRID, {"conductivity": "1.01 + sin(900x)"}, "problem.conductivity"),
        (GRID, {"g": "exp(-(x - 0.3)^2/1e-8)"}, "problem.g"),
        (GRID, {"boundary": [Boundary(group="top", flux=peak(1e-4, "(x - 0.3)^2", 1))]}, "problem.boundary[1].flux"),
        (CUBE, {"f": peak(1e-3, "(x - 0.3)^2 + (y - 0.4)^2 + (z - 0.6)^2", 3)}, "problem.f"),
        (CUBE, {"boundary": [Boundary(group="top", robin=peak(1e-3))]}, "problem.boundary[1].robin"),
    ],
)
def test_data_that_quadrature_misses_get_a_note(mesh, given, name):
    assert f"does not resolve {name}:" in " ".join(solve(mesh, Problem(**given)).notes)


def test_a_narrow_source_is_found_among_many_cells_and_the_note_says_where():
    (note,) = solve(MeshSpec("triangles", 100).build(), Problem(f="sin(9x) + " + peak(1e-6)), Method(k=0)).notes
    place = [float(x) for x in note.partition("(")[2].partition(")")[0].split(",")]
    assert place == pytest.approx([0.3, 0.4], abs=0.01)


@pytest.mark.parametrize("width", np.geomspace(1e-5, 0.05, 12).tolist())
def test_the_source_is_either_integrated_right_or_noted(width):
    solution = solve(GRID, Problem(f=peak(width)))
    assert solution.notes or solution.balance.source == pytest.approx(1, rel=5e-3)
    assert not solution.notes or width < 0.02


@pytest.mark.parametrize("n", [4, 16, 100])
def test_an_error_norm_whose_quadrature_has_not_converged_gets_a_note(n):
    notes = solve(MeshSpec("triangles", n).build(), Problem(exact="x^0.6")).notes
    assert "quadrature of the errors has not converged" in notes[-1]


@pytest.mark.parametrize(
    ("mesh", "given", "finding"),
    [
        (GRID, {"region": [Region(where="x < 0.52", c="2")]}, "region[1] cuts through 32 cells"),
        (GRID, {"region": [Region(where="x > 0.5 or y < 0.002", c="2")]}, "region[1] cuts through 16 cells"),
        (GRID, {"region": [Region(where="y < 0.5", c="2"), Region(where="r < 0.3", f="1")]}, "region[2] cuts"),
        (GRID, {"boundary": [Boundary(where="y == 1 and x < 0.3", flux="1")]}, "cuts through 1 boundary face,"),
        (CUBE, {"region": [Region(where="z < 0.6", c="2")]}, "region[1] cuts through 16 cells"),
        (CUBE, {"boundary": [Boundary(group="top", where="x < 0.3", flux="1")]}, "cuts through 4 boundary faces"),
    ],
)
def test_a_rule_that_cuts_through_cells_or_faces_gets_a_note(mesh, given, finding):
    (note,) = solve(mesh, Problem(**given)).notes
    assert finding in note
    assert remedy(note) == "fit"


@pytest.mark.parametrize("conductor", ["x < 0.25 or x > 0.75", "0.25 < x < 0.75"])
def test_fluxes_that_rounding_spoils_get_a_note(conductor):
    ends = [INSULATED, Boundary(group="left", value="1"), Boundary(group="right", value="0")]
    problem = Problem(f="1", region=[Region(where=conductor, conductivity="1e13")], boundary=ends)
    assert "rounding spoils" in " ".join(solve(GRID, problem).notes)


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("linear_solver", ["direct", "iterative"])
@pytest.mark.parametrize("right", [{"value": "2^30 + 2^-4"}, {"robin": "1", "flux": "2^30 + 2^-3"}])
def test_a_small_drop_in_a_large_pressure_keeps_its_flux(right, linear_solver, name):
    ends = [INSULATED, Boundary(group="left", value="2^30"), Boundary(group="right", **right)]
    solution = solve(GRID, Problem(boundary=ends), Method(name), linear_solver=linear_solver)
    assert solution.balance.parts["right"] == pytest.approx(2**-4, rel=1e-4)
    assert solution.notes == ()


SOUND = [
    {"f": "1"},
    {"g": "293.15", "conductivity": "400"},
    {"f": "2 pi^2 sin(pi x) sin(pi y)", "g": "sin(pi x) sin(pi y)"},
    {"exact": "exp(x) sin(y)"},
    {"exact": "x^2 - y", "c": "3"},
    {"exact": "r^(2/3) sin(2 theta/3)"},
    {"f": "exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.1)", "conductivity": "exp(3x)"},
    {"f": "1", "boundary": [Boundary(where="x > 0.99", flux="1"), Boundary(where="x <= 0", robin="2 + y")]},
    {"g": "y >= 1"},
]


@pytest.mark.parametrize("kind", [kind for kind in (*KINDS_2D, *KINDS_3D) if kind != "trapezoids"])
def test_sound_cases_get_no_note(kind):
    mesh = MeshSpec(kind, 7 if kind in KINDS_2D else 3).build()
    problems = [Problem(**given) for given in SOUND if mesh.dim == 2 or "theta" not in str(given)]
    for problem in (*problems, sine_problem(mesh.dim)):
        assert solve(mesh, problem).notes == (), problem


@pytest.mark.parametrize(
    "given",
    [
        {"f": "x < 0.5", "c": "where(y < 0.25, 1, 100)"},
        {"region": [Region(where="x < 0.52", c="2"), Region(where="x > 0.25", c="3")]},
        {"region": [Region(where="y < x", c="2")]},
    ],
)
def test_jumps_along_faces_and_borders_that_a_later_rule_hides_get_no_note(given):
    assert solve(GRID, Problem(**given)).notes == ()


@pytest.mark.parametrize(
    "given",
    [
        {"exact": "theta"},
        {"g": "theta"},
        {"g": "mod(atan2(y, x), 2pi)"},
        {"g": "theta", "boundary": [Boundary(where="theta > 6.283", value="2pi")]},
        {"g": "theta", "boundary": [Boundary(where="y == 0", robin="theta", flux="theta^2 + 1/x")]},
    ],
)
def test_boundary_formulas_take_the_branch_of_the_cell_inside(given):
    """u = theta, on a rectangle below the positive x axis."""
    mesh = MeshSpec("triangles", 8, Domain(shape="polygon", outline=((1, -1), (2, -1), (2, 0), (1, 0)))).build()
    solution = solve(mesh, Problem(**given), Method(k=2))
    assert solution.u([[1.5, -0.1]])[0] == pytest.approx(2 * np.pi - np.arctan(0.1 / 1.5), abs=1e-5)


def test_a_comparison_that_divides_the_domain_is_taken_from_inside():
    solution = solve(MeshSpec("triangles", 8, NOTCHED).build(), Problem(g="where(y < 0, 2pi, 0) + atan2(y, x)"))
    assert solution.u([[0.9, -1e-3]])[0] == pytest.approx(2 * np.pi, abs=0.01)


@pytest.mark.parametrize("lid", ["y >= 1", "y == 1", "where(y < 1, 0, 1)", "floor(y)"])
def test_a_test_that_holds_only_on_the_boundary_still_singles_out_its_side(lid):
    """By symmetry the centre of the square has a quarter of the lid's value."""
    assert solve(GRID, Problem(g=lid), Method("hdg")).u([[0.5, 0.5]])[0] == pytest.approx(0.25, abs=1e-3)


def test_the_exact_solution_on_the_boundary_is_that_of_the_cell():
    solution = solve(MeshSpec("triangles", 4, NOTCHED).build(), Problem(exact="r*theta"))
    cells = solution.mesh.locate([[0.8, -1e-3]])
    assert solution.exact_u([[0.8, 0.0]], cells) == pytest.approx([0.8 * 2 * np.pi])


def test_a_note_follows_a_parameter_from_one_solve_to_the_next_on_one_mesh():
    mesh = MeshSpec("triangles", 4).build()
    for width in (0.5, 0.002, 0.5, 0.002):
        problem = Problem(f="exp(-((x - 0.43)^2 + (y - 0.52)^2) / w^2)", parameters={"w": width})
        assert any("does not resolve" in note for note in solve(mesh, problem).notes) == (width < 0.1)
