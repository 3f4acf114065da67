"""The mesh type: topology, geometry, subdivision and finding points."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, Mesh, MeshSpec
from solver.mesh.geometry import signed_measures
from solver.mesh.geometry.shapes import face_loops
from solver.mesh.geometry.triangulation import triangulate
from solver.support.ragged import Ragged

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
CUBE = np.array([[x, y, z] for z in (0.0, 1.0) for x, y in SQUARE])
CUBE_LOOPS, CUBE_CELLS = face_loops("hexahedron", np.arange(8)[None])

# Towers of whole-number heights side by side: not convex, often not star-shaped, and full of hanging nodes.
skylines = st.lists(st.integers(1, 4), min_size=1, max_size=7)


def skyline(heights):
    roof = [(x + side, height) for x, height in enumerate(heights) for side in (0, 1)]
    return np.array([*((x, 0) for x in range(len(heights) + 1)), *dict.fromkeys(reversed(roof))], dtype=float)


@given(skylines, st.floats(0, 6), st.booleans())
def test_any_polygon_has_its_area_and_centroid_and_holds_its_points(heights, angle, clockwise):
    points = skyline(heights) @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    mesh, polygon = Mesh.from_polygons(points, [range(len(points))[:: -1 if clockwise else 1]]), shapely.Polygon(points)
    assert (mesh.measure, mesh.boundary_measure) == pytest.approx((sum(heights), polygon.length))
    assert mesh.cell_centroids[0] == pytest.approx(polygon.centroid.coords[0])
    assert np.abs(signed_measures(mesh.simplices.points[mesh.simplices.vertices])).sum() == pytest.approx(sum(heights))
    probes = np.random.default_rng(0).uniform(*mesh.bounds, size=(50, 2))
    assert list(mesh.locate(probes) == 0) == list(shapely.contains_xy(polygon, *probes.T))


@given(skylines)
def test_a_triangulation_uses_every_vertex_and_has_no_flat_triangle(heights):
    points = skyline(heights)
    triangles, _ = triangulate(points, Ragged.from_rows([range(len(points))]))
    assert set(triangles.ravel()) == set(range(len(points)))
    assert signed_measures(points[triangles]).min() >= 0.5
    assert signed_measures(points[triangles]).sum() == sum(heights)


@given(st.lists(st.booleans(), min_size=6, max_size=6))
def test_faces_are_turned_outwards_whichever_way_they_come(flips):
    mesh = Mesh.from_polyhedra(CUBE, CUBE_LOOPS.reversed_where(flips), CUBE_CELLS)
    assert (mesh.measure, mesh.h) == pytest.approx((1, np.sqrt(3)))
    assert mesh.face_normals == pytest.approx(2 * mesh.face_centroids - 1)


def test_a_warped_face_becomes_four_triangles_and_keeps_its_four_edges():
    lifted = CUBE + np.outer(np.arange(8) == 6, [0, 0, 0.2])
    mesh = Mesh.from_polyhedra(lifted, CUBE_LOOPS, CUBE_CELLS)
    assert (mesh.n_faces, len(mesh.face_edges[0])) == (9, 24)
    assert mesh.measure == pytest.approx(1.05)
    assert len(mesh.find_faces([[7, 6, 5, 4], [0, 1, 6]])[1]) == 4


def test_a_point_is_found_in_the_voronoi_cell_of_its_own_centroid():
    mesh = MeshSpec("voronoi3d", 4).build()
    assert list(mesh.locate(mesh.cell_centroids)) == list(range(64))
    assert mesh.locate(mesh.points).min() >= 0
    assert list(mesh.locate([[2, 0, 0], [np.nan, 0, 0]])) == [-1, -1]


@pytest.mark.parametrize(
    ("points", "loops", "cause"),
    [
        ([[0, 0], [1, 1], [2, 2]], [[0, 1, 2]], "is flat"),
        (SQUARE, [[0, 1, 2], [0, 1, 3]], "overlap"),
        ([*SQUARE, [0, -1]], [[0, 1, 2], [0, 1, 3], [0, 1, 4]], "more than two cells"),
        (SQUARE, [[0, 1, 7]], "not among the 4 points"),
        (SQUARE, [[0, 1, 1, 2]], "twice"),
        (SQUARE, [], "no cells"),
        ([[0, 0], [1, 0], [np.nan, 1]], [[0, 1, 2]], "not a finite number"),
        ([[0, 0], [3, 0], [0, 1], [1, 1]], [[0, 1, 2, 3]], "crosses itself"),
    ],
)
def test_bad_polygons_are_refused_with_the_cause(points, loops, cause):
    with pytest.raises(InputError, match=cause):
        Mesh.from_polygons(points, loops)


@pytest.mark.parametrize("oriented", [False, True])
def test_an_open_polyhedron_is_refused(oriented):
    with pytest.raises(InputError, match="not closed"):
        Mesh.from_polyhedra(CUBE, CUBE_LOOPS.take(np.arange(5)), CUBE_CELLS[:5], oriented=oriented)
