import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, MeshSpec, agglomerate, farthest_place, move_vertex
from solver.mesh.editing.moving import nearest_vertex
from tests.solver.mesh.editing.samples import assert_is_exact, assert_keeps, sample
from tests.solver.problems import KINDS_2D

SQUARES = MeshSpec("quads", 2).build()
JAGGED = agglomerate(MeshSpec("triangles", 6, distortion=0.2).build(), 7)


def reached(mesh, start, end):
    return tuple(farthest_place(mesh, nearest_vertex(mesh, start), end))


@pytest.mark.parametrize("name", [*KINDS_2D, "holes", "microns", "plane file", "a U"])
def test_moves_keep_the_domain_and_its_regions(name):
    moved = mesh = sample(name)
    random = np.random.default_rng(0)
    for vertex in random.permutation(len(mesh.points))[:12]:
        moved = move_vertex(moved, vertex, mesh.points[vertex] + mesh.h * random.normal(size=2))
    assert (moved.points != mesh.points).any() or name == "a U"
    assert_keeps(moved, mesh)
    assert_is_exact(moved)


def test_a_vertex_goes_just_where_it_is_put_even_if_that_dents_a_cell():
    assert reached(SQUARES, (0.5, 0.5), (0.1, 0.15)) == (0.1, 0.15)


def test_a_move_that_would_fold_a_cell_stops_a_tenth_short():
    assert reached(SQUARES, (0.5, 0.5), (3, 0.5)) == pytest.approx((0.95, 0.5))
    assert reached(SQUARES, (0.5, 0.5), (-1, -1)) == pytest.approx((0.05, 0.05))


def test_a_vertex_slides_along_a_border_and_a_corner_stays():
    assert reached(SQUARES, (0.5, 0), (0.7, 0.2)) == pytest.approx((0.7, 0))
    assert reached(SQUARES, (0, 0), (0.1, 0.1)) == (0, 0)
    halves = SQUARES.named(regions={"west": np.flatnonzero(SQUARES.cell_centroids[:, 0] < 0.5)})
    assert reached(halves, (0.5, 0.5), (0.7, 0.6)) == pytest.approx((0.5, 0.6))
    inlet = SQUARES.named(boundaries={"inlet": np.flatnonzero((SQUARES.face_centroids == (0.25, 0)).all(axis=1))})
    assert reached(inlet, (0.5, 0), (0.7, 0)) == (0.5, 0)


@given(st.integers(0, len(JAGGED.points) - 1), st.floats(-1, 2), st.floats(-1, 2))
def test_no_move_folds_a_cell(vertex, x, y):
    moved = move_vertex(JAGGED, vertex, (x, y))
    polygons = [shapely.Polygon(moved.points[loop]) for loop in moved.cell_vertices]
    assert shapely.is_valid(polygons).all() and shapely.area(polygons).sum() == pytest.approx(1)
    # The window stores the place that was reached, and a replay must get there too.
    assert farthest_place(JAGGED, vertex, moved.points[vertex]) == pytest.approx(moved.points[vertex], abs=1e-9)


def test_bad_moves_are_refused():
    for mesh, vertex, to, cause in (
        (sample("hexahedra"), 0, (0, 0), "only in 2D"),
        (SQUARES, 9, (0, 0), "not the number of a vertex"),
        (SQUARES, 4, (0, np.nan), "two finite numbers"),
    ):
        with pytest.raises(InputError, match=cause):
            move_vertex(mesh, vertex, to)
