import numpy as np
import pytest

from solver import (
    Domain,
    InputError,
    Mesh,
    MeshSpec,
    Method,
    Problem,
    Region,
    agglomerate,
    merge_cells,
    refine_cells,
    solve,
)
from solver.mesh.quality import shape_ratio
from tests.solver.mesh.editing.samples import SPECS, assert_is_exact, assert_keeps, sample, shifted
from tests.solver.problems import KINDS_2D, KINDS_3D

RING = Problem(f="1", region=[Region(where="abs(hypot(x - 0.5, y - 0.5) - 0.3) < 0.06", conductivity="50")])


def assert_reopens(mesh):
    """From bare loops, as from a file: that refuses pinched and hollow cells."""
    if mesh.dim == 2:
        again = Mesh.from_polygons(mesh.points, mesh.cell_vertices)
    else:
        again = Mesh.from_polyhedra(mesh.points, mesh.faces.take(mesh.cells.values), mesh.cells.rows)
    assert again.cell_measures == pytest.approx(mesh.cell_measures)


@pytest.mark.parametrize("name", SPECS)
def test_agglomeration_keeps_the_boundary_and_the_regions(name):
    mesh = sample(name)
    coarse = agglomerate(mesh, mesh.n_cells // 2)
    assert_keeps(coarse, mesh)
    assert len(coarse.boundary_faces) == len(mesh.boundary_faces)
    assert_is_exact(coarse)


@pytest.mark.parametrize("kind", [*KINDS_2D, *KINDS_3D])
def test_the_cells_are_as_many_as_asked_and_compact(kind):
    mesh = MeshSpec(
        kind, 20 if kind in KINDS_2D else 6, Domain(shape="rectangle" if kind == "trapezoids" else "lshape")
    ).build()
    for count in (5, 23, mesh.n_cells // 3, 2 * mesh.n_cells // 3):
        coarse = agglomerate(mesh, count)
        assert coarse.n_cells == pytest.approx(count, rel=0.2)
        assert np.median(shape_ratio(coarse)) < 1.5 * max({2: 2, 3: 8}[mesh.dim], np.median(shape_ratio(mesh)))
        assert_reopens(coarse)


@pytest.mark.parametrize(("kind", "n", "count"), [("quads", 12, 9), ("triangles", 12, 16), ("hexahedra", 4, 8)])
def test_a_grid_gives_the_coarser_grid(kind, n, count):
    coarse = agglomerate(MeshSpec(kind, n).build(), count)
    assert coarse.cell_measures == pytest.approx(1 / count)
    assert coarse.h == pytest.approx(np.sqrt(coarse.dim) * count ** (-1 / coarse.dim))


@pytest.mark.parametrize("kind", [*KINDS_2D, *KINDS_3D])
def test_rounding_decides_nothing(kind):
    mesh = MeshSpec(kind, 12 if kind in KINDS_2D else 4).build()
    for count in (7, 20):
        here, there = agglomerate(mesh, count), agglomerate(shifted(mesh, 0.3, 0.7), count)
        assert there.cell_centroids == pytest.approx(0.3 * here.cell_centroids + 0.7, abs=1e-10)


def test_no_cell_goes_round_a_hole_and_a_note_says_so():
    mesh = MeshSpec("triangles", 10, Domain(shape="annulus")).build()
    coarse = agglomerate(mesh, 1)
    assert_keeps(coarse, mesh)
    assert coarse.n_cells == 2 and "left 2 cells, not 1" in coarse.notes[0]


@pytest.mark.parametrize("count", [1, 7, 9])
def test_no_cell_bridges_a_slit(count):
    coarse = agglomerate(MeshSpec("triangles", 10, Domain(shape="sector", angle=360)).build(), count)
    assert all(len(np.unique(coarse.points[loop], axis=0)) == len(loop) for loop in coarse.cell_vertices)
    with pytest.raises(InputError, match="both sides of a slit"):
        merge_cells(coarse, range(coarse.n_cells))


def test_no_cell_encloses_another():
    mesh = MeshSpec("hexahedra", 3).build()
    coarse = agglomerate(mesh.named(regions={"core": mesh.locate([(0.5, 0.5, 0.5)])}), 2)
    assert coarse.n_cells == 3
    assert_reopens(coarse)


@pytest.mark.parametrize("count", [3, 8, 30])
def test_every_cell_keeps_its_material(count):
    """Half a ring has its centroid outside the ring, and a rule looks at that."""
    mesh = MeshSpec("voronoi", 24).build()
    areas = []
    for own in (mesh, agglomerate(mesh, count, RING)):
        radii = np.hypot(*(own.cell_centroids - 0.5).T)
        areas.append(own.cell_measures[abs(radii - 0.3) < 0.06].sum())
    assert areas[1] == pytest.approx(areas[0], rel=1e-12)


def test_unknowns_fall_with_the_length_of_the_skeleton():
    """16 × 16 squares in 4 × 4 blocks leave 6 lines of 16 edges, which cross 9 times."""
    coarse = agglomerate(MeshSpec("quads", 16).build(), 16)
    unknowns = [solve(coarse, Problem(f="1"), Method(name, 1)).unknowns for name in ("edg", "hdg")]
    assert unknowns == [6 * 15 - 9 + 6 * 16, 3 * 6 * 16]


@pytest.mark.parametrize("count", [0, 2.5, True, 17])
def test_an_impossible_count_is_refused(count):
    with pytest.raises(InputError, match="cells"):
        agglomerate(MeshSpec("quads", 4).build(), count)


@pytest.mark.parametrize("name", SPECS)
def test_two_neighbours_become_one_cell(name):
    mesh = sample(name)
    pair = next(
        p for p in mesh.face_cells if p[1] >= 0 and all(np.isin(p, r).sum() != 1 for r in mesh.regions.values())
    )
    merged = merge_cells(mesh, pair)
    assert merged.n_cells == mesh.n_cells - 1
    assert merged.cell_measures[pair.min()] == pytest.approx(mesh.cell_measures[pair].sum(), abs=0, rel=1e-12)
    assert_keeps(merged, mesh)
    assert_is_exact(merged)


@pytest.mark.parametrize(
    ("picture", "cause"),
    [
        ("#.. ... ...", "at least two"),
        ("#.. .#. ...", "do not hang together"),
        ("### #.# ###", "a hole"),
        ("### #.# ##.", r"touch itself at \(0.666667, 0.666667"),
    ],
)
def test_cells_that_make_no_polygon_are_not_merged(picture, cause):
    mesh = MeshSpec("quads", 3).build()
    points = np.argwhere([[sign == "#" for sign in row] for row in picture.split()]) / 3 + 1 / 6
    with pytest.raises(InputError, match=cause):
        merge_cells(mesh, mesh.locate(points))


def test_solids_that_would_touch_at_a_vertex_are_not_merged():
    mesh = MeshSpec("hexahedra", 2).build()
    with pytest.raises(InputError, match=r"touch itself at \(0.5, 0.5, 0.5"):
        merge_cells(mesh, np.delete(np.arange(8), mesh.locate([(0.1, 0.1, 0.1), (0.9, 0.9, 0.9)])))


def test_cells_of_two_materials_are_not_merged():
    with pytest.raises(InputError, match="different regions or materials"):
        merge_cells(MeshSpec("quads", 2).build(), range(4), Problem(region=[Region(where="x < 0.5", c="2")]))


def test_a_merged_cell_has_the_mean_of_cell_data_and_children_inherit_it():
    mesh = Mesh.from_polygons([(0, 0), (1, 0), (4, 0), (4, 1), (1, 1), (0, 1)], [[0, 1, 4, 5], [1, 2, 3, 4]])
    mesh = mesh.named(cell_data={"k": np.array([10.0, 2.0])})
    assert list(merge_cells(mesh, [0, 1]).cell_data["k"]) == [4]
    assert list(refine_cells(mesh, [0]).cell_data["k"]) == [10] * 4 + [2]
