"""Files from other projects and from the formats' specifications, against what other readers find in them."""

import pytest

from tests.solver.mesh.readers.samples import read_here, sizes

PATCHES = {axis + end: 100 for axis in "xyz" for end in ("min", "max")}
# File → its cells, its measure, and the sizes of some regions and some boundary groups. None where it is not known.
FILES = {
    "abaqus_sections/cae.inp": (2, 2, {"Brick": 1, "Foam": 1}, {}),
    "abaqus_sections/2d_test_abaqus.inp": (75, None, {"Material-1": 25, "Material-2": 50}, {}),
    "boundary_id_array/square_with_ids.vtk": (16, 1, {}, {"1": 4}),
    "cgns_from_gmsh/wall2.cgns": (132, 2, {"brick": 66, "foam": 66}, {"hot": 5, "cold": 5}),
    "exodus_element_names/read_exodus_TET4.e": (None, 64, {}, {}),
    "exodus_element_names/fuel_wedge.e": (None, 2, {}, {}),
    "exodus_element_names/four-sidesets.e": (None, 50, {}, {}),
    "exodus_side_sets/SquareFaceSet.exo": (8, 1, {}, {"10": 2, "11": 2, "20": 2, "21": 2, "22": 4}),
    "exodus_side_sets/squaremotor-30.exo": (
        659, None, {"InnerBlock": 117, "OuterBlock": 542}, {"OuterBoundary": 108, "InnerBoundary": 12}
    ),
    "fluent_faces/malla_cuadrado_cuad.msh": (4, 1, {"surface_body": 4}, {"wall-surface_body": 8}),
    "fluent_faces/malla_cubo_hexa.msh": (8, 1, {}, {}),
    "fluent_faces/square.cas": (150, 1, {}, {"wall_0": 32}),
    "from_the_specs/gmsh_ghost_partition.msh": (None, 0.61328, {}, {}),
    "from_the_specs/gmsh_long_field_hexes.bdf": (40, 2, {}, {}),
    "from_the_specs/gmsh_quadratic_wedges.bdf": (40, 2, {}, {}),
    "from_the_specs/keyword_continued.inp": (2, 2, {"ALL": 2}, {}),
    "from_the_specs/mfem_linear_nodes.mesh": (1, 1, {}, {}),
    "from_the_specs/pde_toolbox_quadratic.mat": (2, 1, {}, {}),
    "from_the_specs/quad_theta.bdf": (2, 2, {}, {}),
    "from_the_specs/surface_free_faces.inp": (2, 2, {}, {"COOLED": 4}),
    "from_the_specs/two_parts_same_set_name.inp": (
        2, 2, {"steel": 1, "copper": 1}, {"Steel-1.Surf-1": 1, "Copper-1.Surf-1": 1}
    ),
    "med_group_names/Mesh_1.med": (
        603, None, {"left_volume": 308, "right_volume": 295}, {"left_boundary": 15, "right_boundary": 15}
    ),
    "med_polygons/cubeWithLocRefCubes.med": (176, 1, {}, {}),
    "med_polygons/meshCube.med": (None, 1, {}, {}),
    "med_polygons/squareWithHexagons.med": (255, None, {}, {"Left": 30, "Right": 30, "Top": 33, "Bottom": 33}),
    "mfem_v13/compass.mesh": (12, 8**0.5, {"Rose": 8}, {"Northern Boundary": 2}),
    "nastran_continuation/cantilevered_plate_3D.bdf": (125, 5e7, {}, {}),
    "nastran_continuation/cont.bdf": (1, 1, {}, {}),
    "nastran_continuation/plate_py.dat": (200, 2, {}, {}),
    "nastran_cylindrical/ring.bdf": (12, 2.32937, {}, {}),
    "nastran_include/main.bdf": (2, 2, {"1": 1, "2": 1}, {}),
    "openfoam/case.foam": (1000, 1000, {"one_mat": 1000}, PATCHES),
    "tecplot_two_zones/two_zones.dat": (2, 2, {"brick": 1, "foam": 1}, {}),
    "xdmf_meshtags/tags.xdmf": (4, 2, {"11": 2, "12": 2}, {"21": 1, "22": 1}),
}  # fmt: skip


@pytest.fixture
def reported(public_meshes):
    if not (folder := public_meshes.parent / "reports" / "files").is_dir():
        pytest.skip("the reported files are not beside this checkout")
    return lambda name: read_here(folder / name)


@pytest.mark.parametrize("name", FILES)
def test_file_has_its_cells_and_groups(name, reported):
    mesh, (cells, measure, regions, boundaries) = reported(name), FILES[name]
    assert cells is None or mesh.n_cells == cells
    assert measure is None or mesh.measure == pytest.approx(measure, rel=1e-5)
    assert {group: len(mesh.regions[group]) for group in regions} == regions
    assert {group: len(mesh.boundaries[group]) for group in boundaries} == boundaries


def test_side_set_wins_over_the_side_of_its_name(reported):
    mesh = reported("exodus_side_sets/brick.e")
    assert sizes(mesh, "left")[:3] == pytest.approx([3, 0, -1])
    assert sizes(mesh, "back")[:3] == pytest.approx([6, -0.5, 0])


def test_what_is_not_applied_is_known(reported):
    assert "$Periodic is not applied" in reported("gmsh_periodic/periodic.msh").notes[0]
    assert "electrode" in reported("interior_electrode/electrode.msh").interior_groups
