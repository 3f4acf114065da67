import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from solver.mesh.geometry import signed_measures
from solver.mesh.geometry.convex_pieces import tetrahedralize
from tests.solver.mesh.solids import L_SHAPE, U_SHAPE, prism


def surface(mesh):
    return mesh.points[mesh.facets.vertices]


def moments(tetrahedra):
    """The integrals of all monomials up to degree 2, as a symmetric matrix."""
    corners = np.concatenate([tetrahedra, np.ones_like(tetrahedra[..., :1])], axis=2)
    sums = corners.sum(axis=1)
    products = np.einsum("tki,tkj->tij", corners, corners) + np.einsum("ti,tj->tij", sums, sums)
    return np.tensordot(signed_measures(tetrahedra), products, 1) / 20


def assert_filled(triangles):
    """Signed cones integrate polynomials exactly over any closed surface."""
    tetrahedra = tetrahedralize(triangles)
    assert signed_measures(tetrahedra).min() > 0
    cones = np.concatenate([np.broadcast_to(triangles[0, 0], (len(triangles), 1, 3)), triangles], axis=1)
    assert moments(tetrahedra) == pytest.approx(moments(cones), abs=1e-9 * np.abs(moments(cones)).max())


@pytest.mark.parametrize("polygon", [L_SHAPE, U_SHAPE])
@settings(max_examples=15)
@given(seed=st.integers(0, 2**31), height=st.sampled_from([1e-3, 1, 100]), shift=st.sampled_from([0, 100]))
def test_prisms_are_filled_in_any_position(polygon, seed, height, shift):
    assert_filled(surface(prism(polygon, height)) @ Rotation.random(random_state=seed).as_matrix() + shift)


def test_nothing_lies_in_the_gap_of_a_u():
    x, y, _ = tetrahedralize(surface(prism(U_SHAPE))).mean(axis=1).T
    assert not ((x > 1) & (x < 2) & (y > 1)).any()


@pytest.mark.parametrize("twist", [0.5, 0.9])
def test_schoenhardts_twisted_prism_is_filled(twist):
    angles = 2 * np.pi * np.arange(6) / 3 + np.repeat([0, twist], 3)
    points = np.stack([np.cos(angles), np.sin(angles), np.repeat([0, 1], 3)], axis=1)
    walls = [wall for i, j in ((0, 1), (1, 2), (2, 0)) for wall in ((i, j, j + 3), (i, j + 3, i + 3))]
    assert_filled(points[np.array([(0, 2, 1), (3, 4, 5), *walls])])


def test_a_ring_is_filled():
    around, across = np.meshgrid(2 * np.pi * np.arange(8) / 8, 2 * np.pi * np.arange(4) / 4, indexing="ij")
    radii = 2 + np.cos(across + around)
    a = np.stack([radii * np.cos(around), radii * np.sin(around), np.sin(across + around)], axis=-1)
    b, c, d = np.roll(a, -1, 0), np.roll(a, (-1, -1), (0, 1)), np.roll(a, -1, 1)
    assert_filled(np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3))
