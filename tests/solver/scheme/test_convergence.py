"""Orders of convergence, and the size of the error."""

import numpy as np
import pytest

from solver import Domain, MeshSpec, Method, Problem, solve
from solver.results.norms import errors_against
from tests.solver.problems import KINDS_2D, KINDS_3D, sine_problem

CORNER = Problem(exact="r^(2/3)*sin(2*theta/3)")


def rates(meshes, problem, method):
    coarse, fine = (solve(mesh, problem, method).errors for mesh in meshes)
    steps = np.log(meshes[0].mean_size / meshes[1].mean_size)
    return np.log(coarse.u / fine.u) / steps, np.log(coarse.sigma / fine.sigma) / steps, fine


@pytest.mark.parametrize("kind", KINDS_2D + KINDS_3D)
def test_rates_are_k_plus_2_and_k_plus_1(kind):
    dim = 2 if kind in KINDS_2D else 3
    # Fine enough for the rate to have set in, and at high degrees coarse enough to stay above rounding.
    levels = [(12, 32)] * 5 + [(12, 24)] if dim == 2 else [(7, 10), (4, 7), (3, 6), (2, 4)]
    for k, pair in enumerate(levels):
        meshes = [MeshSpec(kind, n).build() for n in pair]
        for name in ("edg", "hdg"):
            rate_u, rate_sigma, errors = rates(meshes, sine_problem(dim), Method(name, k))
            assert rate_u == pytest.approx(k + 2, abs=0.3), (name, k)
            assert rate_sigma == pytest.approx(k + 1, abs=0.3), (name, k)
            assert errors.relative_u < (np.pi * meshes[1].h) ** (k + 2)


def test_the_older_edg_loses_an_order_in_sigma_that_the_new_one_keeps():
    meshes = [MeshSpec("triangles", n).build() for n in (16, 32)]
    for k in (1, 2):
        assert rates(meshes, sine_problem(2), Method("edg-equal", k))[:2] == pytest.approx((k + 1, k), abs=0.15)
        assert rates(meshes, sine_problem(2), Method("hdg-equal", k))[:2] == pytest.approx((k + 1, k + 1), abs=0.15)
        assert rates(meshes, sine_problem(2), Method("edg", k))[:2] == pytest.approx((k + 2, k + 1), abs=0.15)


@pytest.mark.parametrize("name", ["edg", "hdg"])
def test_the_l_shape_has_rate_two_thirds_in_sigma(name):
    meshes = [MeshSpec("triangles", n, Domain(shape="lshape")).build() for n in (8, 16)]
    assert rates(meshes, CORNER, Method(name, 1))[1] == pytest.approx(2 / 3, abs=0.03)


def test_the_norm_of_a_singular_field_is_integrated_accurately():
    """With f = g = 0 the solution is zero, so the error is ‖∇u‖² = ∫ (4/9) r^(−2/3) = 2 ∫ sec^(4/3) over (0, π/4)."""
    angles, weights = np.polynomial.legendre.leggauss(20)
    expected = np.sqrt(2 * np.pi / 8 * weights @ np.cos((angles + 1) * np.pi / 8) ** (-4 / 3))
    mesh = MeshSpec("triangles", 2, Domain(shape="lshape")).build()
    assert solve(mesh, Problem(exact=CORNER.exact, f="0", g="0")).errors.sigma == pytest.approx(expected, rel=1e-4)


def test_errors_against_a_much_finer_solution_are_the_true_ones():
    coarse = solve(MeshSpec("voronoi", 5).build(), sine_problem(2))
    fine = solve(MeshSpec("triangles", 24).build(), sine_problem(2), Method("edg", 2))
    errors = errors_against(coarse.fields, fine.fields)
    assert (errors.u, errors.sigma) == pytest.approx((coarse.errors.u, coarse.errors.sigma), rel=0.01)
    assert np.linalg.norm(coarse.errors.cell_u) == pytest.approx(coarse.errors.u)
