"""σ* is conservative, and the constants of the bound hold."""

import contextlib

import numpy as np
import pytest

from solver import Boundary, Cancelled, MeshSpec, Problem, Source, solve
from solver.results.bound.modes import mode_derivatives
from solver.results.bound.samples import poincare
from solver.spaces import dimension, simplex_rule


@pytest.fixture(scope="module", params=["voronoi", "hexahedra"])
def solution(request):
    mesh = MeshSpec(request.param, 3).build()
    return solve(mesh, Problem(f="1 + 2x", c="1 + y", g="x y", boundary=[Boundary(where="x < 1e-9", flux="y^2")]))


def normal_flux(solution, side):
    """σ*·n (facets, q) from one side, the points, and the weights."""
    mesh, facets = solution.mesh, solution.mesh.facets
    rule = simplex_rule(mesh.dim - 1, 4)
    points = rule.nodes @ mesh.points[facets.vertices]
    flux = solution.balanced_flux(points, mesh.face_cells[facets.faces, side])
    return np.einsum("mqd,md->mq", flux, facets.normals), points, facets.measures[:, None] * rule.weights


def test_normal_component_is_continuous_and_has_the_given_values(solution):
    (first, points, _), (second, _, _) = normal_flux(solution, 0), normal_flux(solution, 1)
    inner, left = np.isfinite(second).all(axis=1), (points[..., 0] < 1e-9).all(axis=1)
    assert inner.any() and left.any()
    assert first[inner] == pytest.approx(second[inner], abs=1e-11)
    assert first[left] == pytest.approx(points[left, :, 1] ** 2, abs=1e-11)


def test_every_cell_balances(solution):
    mesh, (flux, _, weights) = solution.mesh, normal_flux(solution, 0)
    outflow = mesh.cell_facets.sum((flux * weights).sum(axis=1)[mesh.cell_facets.values] * mesh.cell_facet_signs)
    assert outflow == pytest.approx(-(1 + 2 * mesh.cell_centroids[:, 0]) * mesh.cell_measures, abs=1e-12)


def test_point_sources_are_carried_off_and_void_the_guarantee():
    mesh, wells = MeshSpec("quads", 3).build(), [Source(at=(0.1, 0.2), strength="2"), Source(at=(1, 1), strength="-2")]
    solution = solve(mesh, Problem(source=wells, boundary=[Boundary(where="true", flux="0")]))
    flux, _, weights = normal_flux(solution, 0)
    outflow = mesh.cell_facets.sum((flux * weights).sum(axis=1)[mesh.cell_facets.values] * mesh.cell_facet_signs)
    assert outflow == pytest.approx(np.bincount(mesh.locate([[0.1, 0.2], [0.9, 0.9]]), [-2, 2], 9), abs=1e-12)
    assert ["point source" in doubt for doubt in solution.bound().doubts] == [True]


def test_it_is_nan_outside_the_mesh(solution):
    inside, outside = solution.balanced_flux(np.array([[0.3] * 3, [2.0] * 3])[:, : solution.mesh.dim])
    assert np.isfinite(inside).all() and np.isnan(outside).all()


def test_a_cancelled_bound_can_be_asked_for_again():
    solution, stages = solve(MeshSpec("quads", 4).build(), Problem(f="1")), set()

    def cancel(stage, fraction):
        if stage not in stages:
            stages.add(stage)
            raise Cancelled

    while solution.known_bound is None:
        with contextlib.suppress(Cancelled):
            solution.bound(cancel)
    assert len(stages) >= 4
    assert solution.bound() is solution.known_bound
    assert solution.error_bound == pytest.approx(solve(solution.mesh, solution.problem).error_bound)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("degree", [1, 2, 4])
def test_poincare_constant_is_above_that_of_random_simplices(dim, degree):
    slopes, low = mode_derivatives(dim, 8), dimension(dim, degree)
    for corners in np.random.default_rng(0).random((10, dim + 1, dim)):
        gradients = np.einsum("ab,iam->ibm", np.linalg.inv(corners[1:] - corners[0]).T, slopes).reshape(len(slopes), -1)
        worst = np.linalg.eigvalsh(np.linalg.inv(gradients[1:] @ gradients[1:].T)[low - 1 :, low - 1 :]).max()
        diameter = np.linalg.norm(corners[:, None] - corners, axis=2).max()
        assert 0.2 < np.sqrt(worst) / (diameter * poincare(dim, degree)) <= 1
