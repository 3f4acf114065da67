import numpy as np
import pytest

from solver import Domain, InputError, Mesh, MeshSpec, agglomerate, refine_cells
from solver.mesh.editing.local.refinement import too_small
from solver.mesh.quality import shape_ratio, star_ratio
from tests.solver.mesh.editing.samples import DENTED, SPECS, assert_is_exact, assert_keeps, sample, shifted
from tests.solver.mesh.solids import prism
from tests.solver.problems import KINDS_2D, KINDS_3D


def everywhere(mesh):
    return refine_cells(mesh, np.arange(mesh.n_cells))


@pytest.mark.parametrize("name", [*SPECS, *DENTED])
def test_only_the_chosen_cells_are_split_and_all_is_kept(name):
    mesh = sample(name)
    mesh = mesh.named(regions={**mesh.regions, **{str(cell): np.array([cell]) for cell in range(mesh.n_cells)}})
    fine = refine_cells(mesh, np.arange(mesh.n_cells) % 3 == 0)
    assert_keeps(fine, mesh)
    for cell in range(mesh.n_cells):
        assert len(fine.regions[str(cell)]) >= 2**mesh.dim if cell % 3 == 0 else len(fine.regions[str(cell)]) == 1
    assert_is_exact(fine)


@pytest.mark.parametrize("kind", ["triangles", "quads", "tetrahedra", "hexahedra"])
def test_a_grid_refined_piece_by_piece_is_the_finer_grid(kind):
    """So every hanging vertex has served as a midpoint."""
    mesh, finer = MeshSpec(kind, 1).build(), MeshSpec(kind, 4).build()
    random = np.random.default_rng(1)
    while len(large := np.flatnonzero(mesh.cell_measures > 1.5 * finer.cell_measures[0])):
        mesh = refine_cells(mesh, random.choice(large, 1 + len(large) // 2))
    assert (mesh.n_cells, mesh.n_faces, len(mesh.points)) == (finer.n_cells, finer.n_faces, len(finer.points))
    assert star_ratio(mesh) == pytest.approx(star_ratio(finer))


def test_a_triangular_prism_gives_eight_like_itself():
    fine = everywhere(prism([(0, 0), (2, 0), (0.3, 1)]))
    assert (list(fine.cells.sizes), fine.cell_measures) == ([5] * 8, pytest.approx(1 / 8))


def test_a_neighbour_gains_a_vertex_and_in_3d_its_face_is_quartered():
    assert sorted(refine_cells(MeshSpec("quads", 2).build(), [0]).cells.sizes) == [4] * 5 + [5] * 2
    assert sorted(refine_cells(MeshSpec("hexahedra", 2).build(), [0]).cells.sizes) == [6] * 12 + [9] * 3


@pytest.mark.parametrize("name", [*KINDS_2D, "tetrahedra", "voronoi3d", "a U", "L-shaped prisms", "agglomerated"])
def test_twenty_rounds_at_a_point_leave_well_shaped_cells(name):
    mesh = coarse = agglomerate(MeshSpec("voronoi", 9).build(), 6) if name == "agglomerated" else sample(name)
    points = [coarse.points[3], 0.31 * coarse.bounds[1] + 0.01 * np.arange(coarse.dim)]
    for _ in range(20):
        mesh = refine_cells(mesh, mesh.locate(points))
    assert mesh.cell_diameters[mesh.locate(points)].max() < 1e-5 * coarse.h
    # The right triangle has 4, and the tetrahedron of a cube 31.
    assert shape_ratio(mesh).max() < max(1.5 * shape_ratio(coarse).max(), {2: 8, 3: 45}[mesh.dim])
    assert_keeps(mesh, coarse)
    assert_is_exact(mesh)


@pytest.mark.parametrize("kind", [*KINDS_2D, *KINDS_3D])
def test_rounding_decides_nothing(kind):
    mesh = MeshSpec(kind, 4 if kind in KINDS_2D else 2).build()
    here, there = (
        everywhere(everywhere(agglomerate(own, 3)) if own.dim == 2 else own) for own in (mesh, shifted(mesh, 0.3, 0.7))
    )
    assert there.cell_centroids == pytest.approx(0.3 * here.cell_centroids + 0.7, abs=1e-10)


def test_a_spiral_is_split():
    angles = np.linspace(0, 6 * np.pi, 70)
    inner, outer = (np.column_stack([np.cos(angles), np.sin(angles)]) * (start + angles)[:, None] for start in (2, 3))
    mesh = Mesh.from_polygons(np.vstack([outer, inner[::-1]]), [range(140)])
    fine = everywhere(mesh)
    assert (fine.n_cells, fine.simplices.measures.min() > 0) == (4, True)
    assert fine.simplices.measures.sum() == pytest.approx(mesh.measure)


def test_a_cell_round_a_hole_is_split():
    mesh = agglomerate(MeshSpec("hexahedra", 6, Domain(shape="annulus", hole=0.5, height=0.2)).build(), 1)
    assert_keeps(everywhere(mesh), mesh)


def test_refinement_ends_before_the_digits_do():
    mesh = MeshSpec("quads", 1).build()
    with pytest.raises(InputError, match="too small to split"):
        for _ in range(60):
            mesh = refine_cells(mesh, mesh.locate([(0.3, 0.7)]))
    assert too_small(mesh).sum() == 4


@pytest.mark.parametrize("cells", [[4], [-1], [0.5], [True, False], "all"])
def test_cells_that_are_not_in_the_mesh_are_refused(cells):
    with pytest.raises(InputError, match="from 0 to 3"):
        refine_cells(MeshSpec("quads", 2).build(), cells)
