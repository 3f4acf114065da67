import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.mesh.description import Domain
from solver.mesh.generators import seeds as seeding
from solver.mesh.generators import voronoi
from solver.mesh.generators.border import plane_border
from solver.mesh.generators.diagram import clipped_diagram
from solver.mesh.generators.layout import Layout
from solver.mesh.spec import MeshSpec
from solver.support.progress import silent
from tests.solver.mesh.generators.checks import assert_fills, corner_angles


def with_seeds(monkeypatch, seeds, kind, domain):
    monkeypatch.setattr(voronoi, "scattered", lambda *_: np.array(seeds, dtype=float))
    return MeshSpec(kind, 4, domain, lloyd=0).build()


@pytest.mark.parametrize("kind", ["voronoi", "prisms", "voronoi3d"])
@settings(max_examples=15)
@given(n=st.integers(1, 5), seed=st.integers(0, 2**63 - 1), lloyd=st.sampled_from([0, 1, 4]))
def test_unit_box_gets_exactly_n_cells_a_side_with_planar_faces(kind, n, seed, lloyd):
    mesh = MeshSpec(kind, n, seed=seed, lloyd=lloyd).build()
    assert mesh.n_cells == n**mesh.dim
    assert_fills(mesh, 1, 2 * mesh.dim)
    loops = mesh.faces
    heights = (mesh.points[loops.values] - mesh.face_centroids[loops.rows]) * mesh.face_normals[loops.rows]
    assert np.abs(heights.sum(axis=1)).max() < 1e-13
    assert len(np.unique(mesh.face_origins)) == mesh.n_faces


def test_points_of_one_polyhedron_share_their_nearest_seed(monkeypatch):
    random = np.random.default_rng(1)
    seeds, points = random.uniform(-1, 1, (60, 3)), random.uniform(-1, 1, (2000, 3))
    cells = with_seeds(monkeypatch, seeds, "voronoi3d", Domain(shape="fichera")).locate(points)
    assert np.array_equal(cells < 0, (points > 0).all(axis=1))
    nearest = np.linalg.norm(points[:, None] - seeds, axis=2).argmin(axis=1)
    assert len(set(zip(cells[cells >= 0], nearest[cells >= 0], strict=True))) == len(set(cells[cells >= 0]))


def test_centroids_are_those_of_the_points_nearest_to_each_seed():
    seeds = np.random.default_rng(2).uniform(-1, 0.2, (12, 2))
    points = np.stack(np.meshgrid(*[np.arange(-0.9975, 1, 0.005)] * 2), axis=-1).reshape(-1, 2)
    points = points[(points[:, 0] < 0) | (points[:, 1] > 0)]
    nearest = np.linalg.norm(points[:, None] - seeds, axis=2).argmin(axis=1)
    centroids = clipped_diagram(seeds, plane_border(Layout(Domain(shape="lshape"), 4, 2).outline)).centroids()
    assert centroids == pytest.approx(np.array([points[nearest == seed].mean(axis=0) for seed in range(12)]), abs=2e-3)


@pytest.mark.parametrize(
    ("kind", "shape", "measures"),
    [("voronoi", "lshape", (3, 8)), ("voronoi3d", "fichera", (7, 24))],
)
def test_seeds_on_a_grid_where_every_vertex_is_degenerate_still_give_a_mesh(monkeypatch, kind, shape, measures):
    dim = 2 + (kind == "voronoi3d")
    seeds = np.stack(np.meshgrid(*[[-0.75, -0.25, 0.25, 0.75]] * dim), axis=-1).reshape(-1, dim)
    assert_fills(with_seeds(monkeypatch, seeds, kind, Domain(shape=shape)), *measures)


@pytest.mark.parametrize("kind", ["voronoi", "voronoi3d"])
def test_lloyd_steps_converge_to_equal_cells(kind):
    mesh = MeshSpec(kind, 2, lloyd=120).build()
    assert mesh.cell_measures == pytest.approx(1 / 2**mesh.dim, rel=0.01)
    assert_fills(mesh, 1, 2 * mesh.dim)


def test_smoothing_in_tiles_equals_smoothing_at_once(monkeypatch):
    border = plane_border(Layout(Domain(shape="lshape"), 30, 2).outline)
    seeds = seeding.scattered(border, 675, np.random.default_rng(0), silent)
    at_once = seeding.smoothed(seeds, border, 2 / 30, 2, silent)
    monkeypatch.setitem(seeding._TILE, 2, 8)
    assert seeding.smoothed(seeds, border, 2 / 30, 2, silent) == pytest.approx(at_once, abs=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_polygons_are_convex_and_have_no_short_edges(seed):
    mesh = MeshSpec("voronoi", 32, seed=seed).build()
    assert corner_angles(mesh).max() < 180
    assert (mesh.face_measures[mesh.cells.values] / mesh.cell_diameters[mesh.cells.rows]).min() > 0.05


@pytest.mark.parametrize("kind", ["voronoi", "voronoi3d"])
def test_the_seed_decides_the_mesh(kind):
    first, again, other = (MeshSpec(kind, 3, seed=seed).build() for seed in (7, 7, 8))
    assert np.array_equal(first.points, again.points) and np.array_equal(first.faces.values, again.faces.values)
    assert not np.allclose(first.cell_centroids, other.cell_centroids)


@pytest.mark.parametrize(("kind", "n"), [("voronoi", 30), ("voronoi3d", 8)])
def test_cells_and_points_next_in_number_are_near_in_space(kind, n):
    mesh = MeshSpec(kind, n, lloyd=1).build()
    for places in (mesh.points, mesh.cell_centroids):
        assert np.linalg.norm(np.diff(places, axis=0), axis=1).mean() < 2 / n
