"""The bound against the true error: never below it, and not far above."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import (
    Boundary,
    Domain,
    Mesh,
    MeshSpec,
    Method,
    Problem,
    Region,
    agglomerate,
    read_mesh,
    refine_cells,
    solve,
)
from tests.solver.problems import KINDS_2D, KINDS_3D, METHODS, TENSORS, polynomial_problem, sine_problem

MIXED = [Boundary(where="x < 1e-9", flux="exact"), Boundary(where="y < 1e-9", flux="exact", robin="2 + x")]


def ratio(mesh, problem, method=None):
    solution = solve(mesh, problem, method)
    assert solution.bound().doubts == ()
    return solution.error_bound / solution.errors.energy


def test_energy_error_is_the_norm_that_c_weights():
    mesh = MeshSpec("voronoi", 4).build()
    errors = solve(mesh, sine_problem(2, c="400")).errors
    assert errors.energy == pytest.approx(20 * errors.sigma)
    # With one cell and k = 0, σ_h is the mean of σ = (x, 0) · 2/5, and the error is √5 · 2/5 · 1/√12.
    cell, problem = MeshSpec("quads", 1).build(), Problem(exact="x^2", c=[["5", "0"], ["0", "7"]])
    assert solve(cell, problem, Method("hdg", 0)).errors.energy == pytest.approx(2 / math.sqrt(60))


@pytest.mark.parametrize("kind", KINDS_2D + KINDS_3D)
def test_bound_is_within_a_half_of_the_error_on_every_kind(kind):
    mesh = MeshSpec(kind, 6 if kind in KINDS_2D else 2).build()
    for method in (Method("edg", 0), Method("edg", 1), Method("hdg", 1), Method("hdg", 2)):
        assert 1 <= ratio(mesh, sine_problem(mesh.dim), method) <= 1.5


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("kind", ["voronoi", "prisms"])
def test_every_method_with_a_tensor_and_all_three_conditions(kind, name):
    mesh = MeshSpec(kind, 5 if kind in KINDS_2D else 2).build()
    c = [[f"{entry} * (1 + x/2)" for entry in row] for row in TENSORS[mesh.dim]]
    problem = Problem(exact="exp(x) cos(3y)" + " cos(z)" * (mesh.dim == 3), c=c, boundary=MIXED)
    assert 1 <= ratio(mesh, problem, Method(name, 1)) <= 1.5


@pytest.mark.parametrize(("kind", "k"), [("quads", 5), ("tetrahedra", 3)])
def test_highest_degrees(kind, k):
    mesh = MeshSpec(kind, 2).build()
    assert 1 <= ratio(mesh, Problem(exact="exp(x) cos(3y)"), Method("edg", k)) <= 1.5


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("kind", ["triangles", "quads", "voronoi"])
def test_at_a_reentrant_corner(kind, name):
    mesh = MeshSpec(kind, 4, Domain(shape="lshape")).build()
    assert 1 <= ratio(mesh, Problem(exact="hypot(x, y)^(2/3) sin(2 theta/3)"), Method(name)) <= 1.5


@pytest.mark.parametrize("kind", ["triangles", "hexahedra"])
def test_with_boundary_values_that_are_singular(kind):
    solution = solve(MeshSpec(kind, 2).build(), Problem(exact="hypot(x, y)^(2/3) cos(2 theta/3)"))
    assert 1 <= solution.error_bound / solution.errors.energy <= 3


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("contrast", [1e-4, 1e4])
@pytest.mark.parametrize("kind", ["triangles", "quads"])
def test_across_a_jump_of_c(kind, contrast, name):
    problem = Problem(
        exact=f"sin(2 pi x) cos(2y) * where(x < 0.5, 1, {contrast})", region=[Region(where="x > 0.5", c=str(contrast))]
    )
    assert 1 <= ratio(MeshSpec(kind, 8).build(), problem, Method(name)) <= 1.5


def test_beside_the_slivers_that_a_fit_leaves():
    problem = Problem(exact="sin(2 pi x) cos(2y) * where(x < 0.5, 1, 1e4)", region=[Region(where="x > 0.5", c="1e4")])
    assert 1 <= ratio(MeshSpec("prisms", 4, fit=True).build(problem=problem), problem) <= 1.5


@pytest.mark.parametrize("beta", ["0", "1e-6", "1", "1e4"])
def test_with_no_dirichlet_part(beta):
    problem = Problem(exact="exp(x) cos(3y)", boundary=[Boundary(where="true", flux="exact", robin=beta)])
    assert 1 <= ratio(MeshSpec("trapezoids", 6).build(), problem, Method("hdg")) <= 1.5


def test_on_hanging_nodes_warped_faces_and_agglomerates():
    meshes = [
        refine_cells(refine_cells(MeshSpec("quads", 4).build(), [5]), [5, 6]),
        refine_cells(MeshSpec("hexahedra", 2, distortion=0.2).build(), [0]),
        agglomerate(MeshSpec("voronoi", 12).build(), 12),
        agglomerate(MeshSpec("tetrahedra", 4).build(), 12),
    ]
    for mesh in meshes:
        assert 1 <= ratio(mesh, Problem(exact="exp(x) cos(3y)", boundary=MIXED)) <= 1.5


def test_on_a_polyhedron_that_no_point_sees_whole():
    outline = [(0, 0), (3, 0), (3, 2), (2, 2), (2, 1), (1, 1), (1, 2), (0, 2)]
    points = [(x / 3, y / 3, z) for z in (0, 0.3) for x, y in outline]
    sides = [(i, (i + 1) % 8, (i + 1) % 8 + 8, i + 8) for i in range(8)]
    mesh = Mesh.from_polyhedra(points, [range(8), range(8, 16), *sides], [0] * 10)
    assert 1 <= ratio(mesh, Problem(exact="exp(x + z) cos(y)", boundary=MIXED)) <= 1.5


@pytest.mark.parametrize("file", ["fvca5_kershaw.typ2", "vem_ulike.off", "fvca6_checkerboard.msh"])
def test_on_public_meshes(public_meshes, file):
    assert 1 <= ratio(read_mesh(public_meshes / file), Problem(exact="exp(x) cos(3y)")) <= 1.5


def test_relative_bound_is_the_same_in_any_units():
    unit = MeshSpec("voronoi", 5).build()

    def relative(size, conductivity):
        mesh = Mesh.from_polygons(size * unit.points, unit.cell_vertices)
        rule = Boundary(where=f"x < {1e-9 * size}", flux="exact", robin=str(conductivity / size))
        problem = Problem(exact=f"300 + exp(x/{size}) cos(3y/{size})", conductivity=str(conductivity), boundary=[rule])
        return solve(mesh, problem, Method(penalty="material")).relative_error_bound

    others = [relative(size, conductivity) for size in (1e-6, 1e6) for conductivity in (400, 1e-12)]
    assert others == pytest.approx([relative(1, 1)] * 4, rel=1e-3)


@pytest.mark.parametrize("kind", ["voronoi", "hexahedra"])
def test_bound_is_rounding_where_the_method_is_exact(kind):
    mesh = MeshSpec(kind, 3).build()
    solution = solve(mesh, polynomial_problem(mesh.dim, 2, boundary=MIXED[:1]))
    assert solution.bound().guaranteed
    assert solution.errors.energy <= solution.error_bound < 1e-9


def test_no_flux_has_no_relative_bound():
    bound = solve(MeshSpec("quads", 2).build(), Problem()).bound()
    assert (bound.value, bound.relative, bound.guaranteed) == (0, None, True)
    level = Problem(exact="300", boundary=MIXED)
    assert solve(MeshSpec("trapezoids", 2).build(), level).relative_error_bound is None


@settings(max_examples=20)
@given(
    st.sampled_from(KINDS_2D),
    st.integers(1, 4),
    st.sampled_from(METHODS),
    st.integers(0, 2),
    st.tuples(*[st.integers(-5, 5)] * 4),
    st.lists(st.sampled_from(MIXED), unique=True),
)
def test_bound_is_never_below_the_error(kind, n, name, k, numbers, rules):
    a, b, tilt, scale = numbers
    c = [[f"{10.0**scale} * ({entry})" for entry in row] for row in (["1 + x", tilt / 6], [tilt / 6, "1"])]
    problem = Problem(exact=f"sin({a} x + y) exp({b} x y / 2)", c=c, boundary=rules)
    solution = solve(MeshSpec(kind, n).build(), problem, Method(name, max(k, int(name == "edg-equal"))))
    bound = solution.bound()
    assert bound.value >= solution.errors.energy
    assert np.linalg.norm(bound.cells) == pytest.approx(bound.value)
