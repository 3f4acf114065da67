"""The material penalty gives the same answer in any units, and the default is the usual one only where that suits."""

import pickle
from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from solver import Boundary, Domain, MeshSpec, Method, Problem, Region, solve, study
from solver.support.notes import remedy
from tests.solver.problems import METHODS, polynomial_problem, sine_problem

SQUARE = MeshSpec("quads", 4).build()
# From the independent solver: 144 Voronoi cells, u = sin πx sin πy, k = 1.
TABLE = {
    "edg": (2.743096e-4, 6.533734e-3),
    "hdg": (2.765302e-4, 6.508932e-3),
    "hdg-reduced": (2.768784e-4, 6.505102e-3),
}


@pytest.mark.parametrize("conductivity", ["1e-15", "1e-8", "1", "100", "1e9"])
@pytest.mark.parametrize("name", TABLE)
def test_the_material_penalty_has_the_reference_errors_at_any_conductivity(name, conductivity):
    problem = sine_problem(2, c=None, conductivity=conductivity)
    solution = solve(MeshSpec("voronoi", 12).build(), problem, Method(name, 1, "material"))
    assert (solution.errors.relative_u, solution.errors.relative_sigma) == pytest.approx(TABLE[name], rel=1e-5)
    assert solution.notes == ()


@cache
def in_units(kind, name, conductivity, length):
    """One problem with a varying tensor and a Robin side, on a square or a cube of any size."""
    spec = MeshSpec(kind, 4 if kind in ("triangles", "voronoi") else 2, Domain(size=(length, length), height=length))
    x, y, z = (f"({axis}/{length!r})" for axis in "xyz")
    tensor = [[f"2 + {x}", "0.5", "0"], ["0.5", "1", "0.2"], ["0", "0.2", "1.5"]]
    problem = Problem(
        exact=f"exp({x})*sin(2*{y})" + f"*cos({z})" * (spec.dim == 3),
        conductivity=[[f"{conductivity!r}*({entry})" for entry in row[: spec.dim]] for row in tensor[: spec.dim]],
        boundary=[Boundary(group="left", robin=repr(conductivity / length), flux="exact")],
    )
    return solve(spec.build(), problem, Method(name, 1, "material"))


@pytest.mark.parametrize("name", METHODS)
@settings(max_examples=8)
@given(st.sampled_from(["triangles", "voronoi", "tetrahedra", "voronoi3d"]), st.floats(-15, 9), st.floats(-6, 6))
@example("voronoi", -15, 6)
@example("voronoi", 9, -6)
@example("voronoi3d", -15, -6)
@example("tetrahedra", 9, 6)
def test_relative_errors_do_not_depend_on_the_units(name, kind, log_conductivity, log_length):
    unit, scaled = in_units(kind, name, 1.0, 1.0), in_units(kind, name, 10.0**log_conductivity, 10.0**log_length)
    assert scaled.errors.relative_u == pytest.approx(unit.errors.relative_u, rel=1e-3)
    assert scaled.errors.relative_sigma == pytest.approx(unit.errors.relative_sigma, rel=1e-3)
    assert scaled.notes == ()


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"c": "4"}, "cell"),
        ({"conductivity": "4"}, "cell"),
        ({"c": "1 + 3x"}, "cell"),
        ({"c": "4.01"}, "material"),
        ({"c": "1 + 3.01x"}, "material"),
        ({"conductivity": "4.01"}, "material"),
        ({"c": [["2", "1.7"], ["1.7", "2"]]}, "cell"),
        ({"c": [["2", "1.8"], ["1.8", "2"]]}, "material"),
        ({"region": [Region(where="x < 0.5", conductivity="10")]}, "material"),
        ({"c": "100", "region": [Region(where="true", c="1")]}, "cell"),
    ],
)
def test_the_default_is_the_usual_penalty_while_all_eigenvalues_of_c_are_within_a_factor_4_of_1(given, expected):
    solution = solve(SQUARE, Problem(f="1", **given))
    assert (solution.penalty, solution.method, solution.notes) == (expected, Method(), ())
    assert solution.method.label == "EDG, k = 1" + ", material penalty" * (expected == "material")
    assert solution.integral_u == solve(SQUARE, solution.problem, Method(penalty=expected)).integral_u


@pytest.mark.parametrize(
    ("side", "expected"), [(0.17, "material"), (0.18, "constant"), (2.8, "constant"), (2.9, "material")]
)
def test_the_constant_penalty_also_needs_a_domain_of_diameter_near_1(side, expected):
    mesh = MeshSpec("quads", 2, Domain(size=(side, side))).build()
    assert [solve(mesh, Problem(), Method(name)).penalty for name in ("hdg-equal", "hdg")] == [expected, "cell"]


def test_the_diameter_of_a_disc_is_not_that_of_its_box():
    assert MeshSpec("triangles", 16, Domain(shape="disc", radius=1.9)).build().diameter == pytest.approx(3.8, rel=1e-2)


def test_the_method_of_one_solution_decides_afresh_for_another_problem():
    method = solve(SQUARE, Problem()).method
    assert solve(SQUARE, Problem(conductivity="400"), method).penalty == "material"


@pytest.mark.parametrize("penalty", ["cell", "face", "constant"])
def test_a_named_penalty_is_obeyed_with_a_note_if_it_does_not_suit(penalty):
    solution = solve(SQUARE, Problem(f="1", conductivity="400"), Method(penalty=penalty))
    (note,) = pickle.loads(pickle.dumps(solution.notes))
    assert (solution.penalty, remedy(note)) == (penalty, "material")
    assert "c, which is 0.0025" in note


@pytest.mark.parametrize("name", METHODS)
def test_the_factor_multiplies_the_penalty(name):
    """On equal squares of diameter h, 1/h_T is a constant. With c = 2, the material penalty is 5 over a length."""
    h, problem = 2**0.5 / 4, sine_problem(2, c="2")
    material = 5 / (2**0.5 if name.endswith("equal") else h)
    factors = {"constant": 3, "cell": 3 * h, "face": 3 / 4, "material": 3 / material}
    errors = [solve(SQUARE, problem, Method(name, 1, *pair)).errors.u for pair in factors.items()]
    assert errors == pytest.approx([errors[0]] * 4, rel=1e-9)
    assert solve(SQUARE, problem, Method(name, 1, "constant")).errors.u != pytest.approx(errors[0], rel=0.01)
    assert Method(name, 1, "face", 0.75).label.endswith(", 0.75 × face penalty")


def test_the_material_penalty_takes_the_conductivity_along_each_normal():
    problem = Problem(conductivity=[["100", "0"], ["0", "3"]])
    alpha = solve(SQUARE, problem, Method(penalty="material")).skeleton.penalties[:, 0]
    assert alpha == pytest.approx(10 * np.where(np.abs(SQUARE.facets.normals[:, 0]) > 0.5, 100, 3) / (2**0.5 / 4))


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("kind", ["voronoi", "voronoi3d"])
def test_polynomials_are_exact_and_cells_balance_with_the_material_penalty(kind, name):
    mesh, method = MeshSpec(kind, 2).build(), Method(name, 2, "material")
    assert solve(mesh, polynomial_problem(mesh.dim, method.u_degree), method).errors.relative_u < 1e-10
    skeleton = solve(mesh, sine_problem(mesh.dim, c="0.01 + x^2"), method).skeleton
    assert [sum(skeleton.cell_balance(cell)) for cell in range(4)] == pytest.approx([0] * 4, abs=1e-9)


def test_a_study_decides_once_for_all_its_levels():
    """The conductor holds no centroid of the first mesh once the second rule has taken its share."""
    regions = [Region(where="x < 0.5", conductivity="50"), Region(where="0.13 < x < 0.5", conductivity="1")]
    problem = Problem(exact="y", region=regions)
    meshes = [MeshSpec("quads", n).build() for n in (2, 8)]
    assert [solve(mesh, problem).penalty for mesh in meshes] == ["cell", "material"]
    rows = list(study(meshes, problem, Method()))
    assert [(row.method, row.penalty) for row in rows] == [(Method(), "material")] * 2
