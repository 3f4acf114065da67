"""Reading values from a solution."""

import numpy as np
import pytest

import solver
from solver import InputError, MeshSpec, Method, Problem, solve


@pytest.mark.parametrize("name", ["edg", "hdg"])
@pytest.mark.parametrize("kind", ["voronoi", "voronoi3d"])
def test_fields_and_trace_equal_a_polynomial_solution_everywhere(kind, name):
    mesh = MeshSpec(kind, 3).build()
    solution = solve(mesh, Problem(exact="x*y", c="2"), Method(name))
    points = np.random.default_rng(0).random((40, mesh.dim))
    assert solution.u(points) == pytest.approx(points[:, 0] * points[:, 1])
    assert solution.exact_u(points) == pytest.approx(points[:, 0] * points[:, 1])
    assert solution.sigma(points)[:, :2] == pytest.approx(points[:, 1::-1] / 2)
    assert solution.exact_sigma(points)[:, :2] == pytest.approx(points[:, 1::-1] / 2)
    corners, facets = mesh.points[mesh.facets.vertices], np.arange(len(mesh.facets.faces))
    assert solution.skeleton.trace(corners, facets) == pytest.approx(corners[..., 0] * corners[..., 1], abs=1e-10)
    assert np.abs(solution.skeleton.jump(corners, facets)).max() < 1e-10
    normal_flux = (corners[..., 1::-1] * mesh.facets.normals[:, None, :2]).sum(axis=2) / 2
    assert solution.skeleton.flux(corners, facets) == pytest.approx(normal_flux, abs=1e-9)


def test_a_point_outside_has_no_value_and_a_point_of_another_dimension_is_refused():
    solution = solve(MeshSpec("quads", 2).build(), Problem(exact="x"))
    assert solution.u([[1.0, 1.0], [1.1, 0.5]]) == pytest.approx([1, np.nan], nan_ok=True)
    assert solution.u([0.25, 0.5]) == pytest.approx(0.25)
    with pytest.raises(InputError, match="2 coordinates"):
        solution.u([[0.5, 0.5, 0.5]])


def test_the_public_interface_keeps_its_names():
    released = "Boundary Cancelled Domain InputError Mesh MeshSpec Method Problem Region Solution read_mesh solve study"
    assert set(released.split()) <= {name for name in solver.__all__ if callable(getattr(solver, name))}
