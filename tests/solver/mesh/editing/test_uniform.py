import numpy as np
import pytest

from solver.mesh.description import Domain
from solver.mesh.editing.uniform import refine
from solver.mesh.generators import KINDS
from solver.mesh.geometry import sums_by
from solver.mesh.geometry.shapes import face_loops
from solver.mesh.mesh import Mesh
from solver.mesh.quality import star_ratio
from solver.mesh.sides import name_sides
from solver.mesh.spec import MeshSpec
from solver.support.errors import InputError
from tests.solver.mesh.generators.checks import AWKWARD, assert_fills, assert_passes_patch_test, side_measures
from tests.solver.mesh.solids import L_SHAPE, U_SHAPE, prism


def u_with_its_plug():
    return Mesh.from_polygons(U_SHAPE, [range(8), [3, 4, 5, 6]])


def hanging_node():
    points = [(0, 0), (2, 0), (2, 1), (2, 2), (0, 2), (3, 0), (3, 1), (3, 2)]
    return Mesh.from_polygons(points, [range(5), [1, 5, 6, 2], [2, 6, 7, 3]])


def pyramid_and_tetrahedron():
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0.5, 0.5, 1), (0.5, -1, 0.5)]
    pyramid, tetrahedron = face_loops("pyramid", np.arange(5)[None]), face_loops("tetra", np.array([[0, 1, 4, 5]]))
    return Mesh.from_polyhedra(points, [*pyramid[0], *tetrahedron[0]], [0] * 5 + [1] * 4)


MESHES = {
    **{kind: MeshSpec(kind, 2, distortion=0.3, lloyd=1).build for kind in KINDS},
    "polygons round holes": MeshSpec("voronoi", 3, AWKWARD).build,
    "polyhedra pierced by holes": MeshSpec("voronoi3d", 2, AWKWARD).build,
    "polyhedra round a corner": MeshSpec("voronoi3d", 2, Domain(shape="fichera")).build,
    "a U": u_with_its_plug,
    "a hanging node": hanging_node,
    "L-shaped prisms": lambda: prism(L_SHAPE, layers=2),
    "U-shaped prisms": lambda: prism(U_SHAPE, layers=2),
    "mixed solids": pyramid_and_tetrahedron,
}


@pytest.mark.parametrize("name", MESHES)
def test_children_fill_their_parents_and_keep_their_groups(name):
    coarse = name_sides(MESHES[name]())
    regions = {str(cell): np.array([cell]) for cell in range(coarse.n_cells)}
    coarse = coarse.named(regions=regions, notes=["mended"], aliases={"regions": {"7": "0"}})
    fine = refine(coarse, 2)
    assert_fills(fine, coarse.measure, coarse.boundary_measure)
    assert side_measures(fine) == pytest.approx(side_measures(coarse), rel=1e-12)
    measures = [fine.cell_measures[cells].sum() for cells in fine.regions.values()]
    assert measures == pytest.approx(coarse.cell_measures, rel=1e-11)
    assert (fine.notes, fine.aliases) == (coarse.notes, coarse.aliases)
    assert fine.h < 0.65 * coarse.h
    if name != "hexahedra":
        parents = np.concatenate([np.full(len(cells), int(name)) for name, cells in fine.regions.items()])
        moments = (fine.cell_centroids * fine.cell_measures[:, None])[np.concatenate(list(fine.regions.values()))]
        centroids = sums_by(parents, moments, coarse.n_cells) / coarse.cell_measures[:, None]
        assert centroids == pytest.approx(coarse.cell_centroids, abs=1e-11)


@pytest.mark.parametrize("name", MESHES)
def test_quadratic_is_exact_on_refined_meshes(name):
    assert_passes_patch_test(refine(MESHES[name]()))


@pytest.mark.parametrize("kind", ["triangles", "quads", "tetrahedra", "hexahedra"])
def test_a_refined_grid_has_the_cells_of_a_finer_grid(kind):
    refined, finer = MeshSpec(kind, 1, refine=2).build(), MeshSpec(kind, 4).build()
    assert refined.n_cells == finer.n_cells
    assert refined.h == pytest.approx(finer.h)
    assert star_ratio(refined) == pytest.approx(star_ratio(finer))


@pytest.mark.parametrize(
    ("layers", "cells", "faces", "squares"),
    [(1, 12, 164, 6.23318579), (3, 38, 471, 21.56176254)],
)
def test_cells_that_no_point_sees_whole_are_sliced_as_the_first_release_did(layers, cells, faces, squares):
    fine = refine(prism(U_SHAPE, layers=layers))
    assert (fine.n_cells, fine.n_faces, (fine.cell_measures**2).sum()) == (cells, faces, pytest.approx(squares))


def test_warped_hexahedra_stay_hexahedra():
    fine = MeshSpec("hexahedra", 2, distortion=0.3, refine=2).build()
    assert (fine.n_cells, len(np.unique(fine.face_origins))) == (8**3, 3 * 8 * 8 * 9)


def test_groups_may_overlap_or_be_empty():
    coarse = MeshSpec("quads", 1).build()
    groups = {"all": coarse.boundary_faces, "left": coarse.boundaries["left"], "none": np.empty(0, np.int64)}
    assert side_measures(refine(coarse.named(boundaries=groups))) == {"all": 4, "left": 1, "none": 0}


def test_too_many_refinements_are_refused():
    with pytest.raises(InputError, match="the limit is"):
        refine(MeshSpec("hexahedra", 1).build(), 9)
