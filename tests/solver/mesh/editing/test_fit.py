"""Fitting a mesh to conditions. Expected measures are those of the shapes themselves."""

import math

import numpy as np
import pytest

from solver import Boundary, Domain, InputError, MeshSpec, Method, Problem, Region, refine_cells, solve
from solver.formula import evaluator, parse_condition
from solver.mesh.editing.cuts.fitting import fit
from solver.mesh.editing.cuts.rules import Rule
from solver.results import summarize
from solver.results.cautions.borders import cutting_rules
from tests.solver.mesh.editing.samples import DENTED, SPECS, assert_is_exact, assert_keeps, sample
from tests.solver.mesh.generators.checks import assert_fills
from tests.solver.problems import KINDS_2D, KINDS_3D

STRAIGHT = {
    "x + 0.37y < 0.61": 0.425,
    "0.21 < x < 0.63 and not (y <= 0.33 or y >= 0.71)": 0.42 * 0.38,
    "0.41 < x < 0.42 and 0.51 < y < 0.53": 2e-4,
    "abs(y - 0.41) < 1e-5": 2e-5,
    "(y - 0.41)^2 < 1e-6": 2e-3,
    "(x < 0.5 and mod(y - 0.05, 0.2) < 0.1) or (x > 0.5 and mod(y, 0.2) < 0.1)": 0.5,
    "(x - 0.37)*(y - 0.41) > 0": 0.37 * 0.41 + 0.63 * 0.59,
    "(x - 0.5)^2 > 4(y - 0.5)^2": 0.25,
    "0.2 < theta < 0.5": (math.tan(0.5) - math.tan(0.2)) / 2,
    "max(abs(x - 0.5), abs(y - 0.5)) < 0.21": 0.42**2,
    "abs(x - 0.5) + abs(y - 0.5) < 0.25": 0.125,
    "mod(floor(3x) + floor(3y), 2) == 0": 5 / 9,
    "sin(3pi*x)*cos(1.5pi*y) > 0": 4 / 9,
    "y < where(x < 0.3, 0.2, x)": 0.06 + 0.455,
    "y/(x + 1) < 0.3": 0.45,
}


def inside(mesh, condition, points=None):
    return evaluator([parse_condition(condition, mesh.dim)])((mesh.cell_centroids if points is None else points).T)[0]


def measure(mesh, condition):
    return mesh.cell_measures[inside(mesh, condition)].sum()


def cut_notes(mesh, region=(), boundary=()):
    rules = {
        "region": [Region(where=w, c="2") for w in region],
        "boundary": [Boundary(where=w, flux="1") for w in boundary],
    }
    return cutting_rules(mesh, Problem(**rules))


def interface(dim, offset):
    """A kink at contrast 50, with a slope along the interface too."""
    s = f"(x + 0.5y{' - 0.25z' * (dim == 3)} - {offset!r})"
    exact = f"where({s} < 0, {s}, {s}/50) + y - 0.5x"
    return Problem(exact=exact, region=[Region(where=f"{s} > 0", conductivity="50")])


@pytest.mark.parametrize("name", [*SPECS, *DENTED])
def test_fitting_keeps_measures_groups_and_the_patch_test(name):
    mesh = sample(name)
    low, high = mesh.bounds
    x, y, *z = (f"(({axis} - {a})/{b - a})" for axis, a, b in zip("xyz", low, high, strict=False))
    regions = [f"{x} + 0.37*{y} < 0.61", f"{y} > 0.4 + 0.3*{(z or [x])[0]}^2 or abs({x} - 0.8) < 0.001"]
    boundaries = [f"{x} > 0.27 and {y} < 0.83"]
    fitted = fit(mesh, regions, boundaries)
    assert not cut_notes(fitted, regions, boundaries)
    assert_keeps(fitted, mesh)
    assert_is_exact(fitted)


@pytest.mark.parametrize("kind", ["quads", "voronoi", "tetrahedra"])
@pytest.mark.parametrize("condition", STRAIGHT)
def test_straight_borders_are_followed_exactly(kind, condition):
    fitted = fit(MeshSpec(kind, 2 if kind in KINDS_3D else 4).build(), [condition])
    assert measure(fitted, condition) == pytest.approx(STRAIGHT[condition], rel=1e-10)
    assert not fitted.notes


@pytest.mark.parametrize("kind", KINDS_2D + KINDS_3D)
def test_a_kink_across_an_oblique_interface_is_exact(kind):
    spec = MeshSpec(kind, 5 if kind in KINDS_2D else 2)
    problem = interface(spec.dim, 0.613)
    mesh = fit(spec.build(), [problem.region[0].where])
    for name in ("edg", "hdg"):
        solution = solve(mesh, problem, Method(name, 0))
        assert max(solution.errors.relative_u, solution.errors.relative_sigma) < 1e-10
        assert not solution.notes


@pytest.mark.parametrize("kind", ["triangles", "hexahedra"])
@pytest.mark.parametrize("miss", [0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3])
def test_a_border_that_nearly_hits_vertices_leaves_no_sliver(kind, miss):
    mesh = MeshSpec(kind, 4 if kind in KINDS_2D else 2).build()
    problem = interface(mesh.dim, 0.625 + miss)
    fitted = fit(mesh, [problem.region[0].where])
    assert_fills(fitted, 1, 2 * mesh.dim)
    assert fitted.face_diameters.min() > 1e-5
    assert solve(fitted, problem, Method("edg", 0)).errors.relative_sigma < 1e-9


def test_a_vertex_between_two_groups_is_not_moved():
    mesh = MeshSpec("quads", 2).build()
    west = np.flatnonzero(mesh.cell_centroids[:, 0] < 0.5)
    fitted = fit(mesh.named(regions={"west": west}), ["x < 0.500001"])
    assert fitted.cell_measures[fitted.regions["west"]].sum() == pytest.approx(0.5, rel=1e-14)
    assert measure(fitted, "x < 0.500001") == pytest.approx(0.500001, rel=1e-14)


def test_only_cells_that_a_true_border_crosses_change():
    mesh = MeshSpec("quads", 8).build()
    fitted = fit(mesh, ["0.3 < x < 0.7 and 0.3 < y < 0.7"])
    whole = fitted.cell_centroids[np.isclose(fitted.cell_measures, 1 / 64)]
    rings = np.abs(whole - 0.5).max(axis=1) * 16
    assert sorted(rings.round()) == [1] * 4 + [5] * 20 + [7] * 28
    assert fit(mesh, ["x < 0.5 or y > 2"], ["x == 1"]) is mesh


def test_a_rule_with_a_group_cuts_only_there():
    mesh = MeshSpec("quads", 4).build()
    fitted = fit(mesh, [Rule("y < 0.3", np.array([4]))], [Rule("x < 0.6", mesh.boundaries["top"])])
    assert fitted.n_cells == 17
    assert {name: len(faces) for name, faces in fitted.boundaries.items()} == {
        "left": 5,
        "right": 4,
        "bottom": 4,
        "top": 5,
    }


@pytest.mark.parametrize("kind", ["voronoi", "voronoi3d"])
def test_boundary_faces_are_cut_and_cells_are_not(kind):
    mesh = MeshSpec(kind, 3).build()
    patch = "y == 1 and 0.31 < x < 0.37" + " and z < x" * (mesh.dim == 3)
    fitted = fit(mesh, boundaries=[patch])
    faces = fitted.boundary_faces[inside(fitted, patch, fitted.face_centroids[fitted.boundary_faces])]
    assert fitted.face_measures[faces].sum() == pytest.approx(0.06 * (0.34 if mesh.dim == 3 else 1), rel=1e-12)
    np.testing.assert_allclose(fitted.cell_measures, mesh.cell_measures, rtol=1e-12)


@pytest.mark.parametrize(("kind", "n"), [("triangles", 16), ("voronoi", 16), ("hexahedra", 6)])
def test_curves_are_followed_to_second_order(kind, n):
    coarse, fine = (fit(MeshSpec(kind, each).build(), ["r < 0.7"]) for each in (n, 2 * n))
    exact = math.pi * 0.7**2 / 4 if fine.dim == 2 else math.pi * 0.7**3 / 6
    errors = [1 - measure(mesh, "r < 0.7") / exact for mesh in (coarse, fine)]
    assert 0 < errors[1] < min(errors[0] / 3, 1 / (2 * n) ** 2)
    assert not cut_notes(coarse, ["r < 0.7"]) and cut_notes(coarse, ["r < 0.69"])
    assert not cut_notes(refine_cells(coarse, coarse.cell_centroids[:, 0] < 0.2), ["r < 0.7"])


@pytest.mark.parametrize(
    ("kind", "condition", "exact"),
    [
        ("quads", "hypot(x - 0.43, y - 0.52) < 1e-4", math.pi * 1e-8),
        ("voronoi", "exp(-((x - 0.43)^2 + (y - 0.52)^2)/1e-5) > 1/e", math.pi * 1e-5),
        ("triangles", "0.3 < hypot(x - 0.5, y - 0.5) < 0.303", math.pi * (0.303**2 - 0.3**2)),
        ("quads", "r < 0.5 + 0.1sin(8theta)", math.pi * (0.25 + 0.005) / 4),
        ("hexahedra", "hypot(x - 0.43, y - 0.52) < 0.01", math.pi * 1e-4),
        ("hexahedra", "(x - 0.3)^2 + (y - 0.3)^2 + (z - 0.3)^2 < 0.05^2", 4 * math.pi * 0.05**3 / 3),
    ],
)
def test_an_inclusion_or_a_shell_finer_than_the_cells_is_caught(kind, condition, exact):
    fitted = fit(MeshSpec(kind, 2).build(), [condition])
    assert measure(fitted, condition) == pytest.approx(exact, rel=0.07 * (fitted.dim - 1))
    assert not fitted.notes


@pytest.mark.parametrize("condition", ["hypot(x - 0.43, y - 0.52) < 1e-9", "x < 0.1 or abs(y - 0.4) < 1e-11"])
def test_what_is_too_fine_to_catch_gets_a_note(condition):
    (note,) = fit(MeshSpec("quads", 2).build(), [condition]).notes
    assert "too fine to fit" in note


@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_units_and_a_far_origin_do_not_matter(size):
    mesh = MeshSpec("voronoi", 4, Domain(size=(size, size), origin=(1000 * size, 0))).build()
    box = f"{1000.2 * size} < x < {1000.5 * size} and y < {0.001 * size}"
    assert measure(fit(mesh, [box]), box) == pytest.approx(3e-4 * size**2, rel=1e-9, abs=0)


def test_too_many_borders_or_pieces_are_refused():
    cube = MeshSpec("hexahedra", 1).build()
    with pytest.raises(InputError, match="borders to follow"):
        fit(cube, ["mod(x, 1e-6) < 5e-7"])
    with pytest.raises(InputError, match="the limit is"):
        fit(cube, [f"mod({axis}, 0.005) < 0.002" for axis in "xyz"])


@pytest.mark.parametrize(("where", "guaranteed"), [("x + y < 0.7", True), ("r < 0.7", False)])
def test_the_error_bound_is_no_guarantee_where_chords_stand_for_a_curve(where, guaranteed):
    problem = Problem(f="1", region=[Region(where=where, conductivity="8")])
    solution = solve(MeshSpec("quads", 4, fit=True).build(problem=problem), problem, Method("edg", 1))
    assert summarize(solution, bound=True).bound_guaranteed == guaranteed
