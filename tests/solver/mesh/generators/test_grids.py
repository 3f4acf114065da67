import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.mesh.description import Domain
from solver.mesh.geometry import signed_measures
from solver.mesh.spec import MeshSpec
from tests.solver.mesh.generators.checks import assert_fills, corner_angles


@pytest.mark.parametrize(
    ("kind", "cells"), [("triangles", 18), ("quads", 9), ("trapezoids", 9), ("tetrahedra", 162), ("hexahedra", 27)]
)
def test_grids_have_n_cells_a_side(kind, cells):
    assert MeshSpec(kind, 3).build().n_cells == cells


@pytest.mark.parametrize("kind", ["triangles", "tetrahedra"])
def test_every_simplex_has_the_rising_diagonal_of_its_box(kind):
    mesh = MeshSpec(kind, 3).build()
    corners = mesh.points[mesh.cell_vertices.values.reshape(mesh.n_cells, -1)]
    assert np.ptp(corners.sum(axis=2), axis=1) == pytest.approx(mesh.dim / 3)
    assert mesh.cell_measures == pytest.approx(1 / mesh.n_cells)


def test_trapezoids_move_the_middle_row_by_a_quarter_at_the_sides():
    expected = [(0, 0), (0.5, 0), (1, 0), (0, 0.25), (0.5, 0.5), (1, 0.75), (0, 1), (0.5, 1), (1, 1)]
    assert MeshSpec("trapezoids", 2).build().points.tolist() == [list(point) for point in expected]


def test_n_counts_cells_along_the_longest_side():
    assert MeshSpec("hexahedra", 8, Domain(size=(1.0, 0.5), height=2.0)).build().n_cells == 4 * 2 * 8


@pytest.mark.parametrize("kind", ["triangles", "quads", "trapezoids", "tetrahedra", "hexahedra"])
@settings(max_examples=10)
@given(seed=st.integers(0, 2**32), distortion=st.sampled_from([0.1, 0.5]))
def test_distortion_moves_points_but_keeps_the_domain_and_folds_no_cell(kind, seed, distortion):
    plain, mesh = MeshSpec(kind, 4).build(), MeshSpec(kind, 4, seed=seed, distortion=distortion).build()
    assert_fills(mesh, 1, 2 * mesh.dim)
    moves = np.abs(mesh.points[: len(plain.points)] - plain.points)
    assert distortion / 20 < moves.max() <= distortion * plain.face_diameters.max()
    if mesh.dim == 2:
        assert corner_angles(mesh).max() < 180
    assert signed_measures(mesh.simplices.points[mesh.simplices.vertices]).min() > 0
