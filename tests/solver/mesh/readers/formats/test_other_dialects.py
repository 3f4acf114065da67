"""The less usual forms of Gmsh, MED, MFEM, MATLAB and the smaller formats."""

import struct

import h5py
import meshio
import numpy as np
import pytest
from scipy.io import savemat

from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import FOLDER, assert_is_sample, copied, read_here, sizes, written

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0], [1, 0.5], [0.5, 0.5], [0.5, 1], [0, 0.5]])


def test_gmsh_ghost_cells_are_left_out_and_periodicity_is_noted(tmp_path):
    """Surface 3 holds the ghosts, and curve 3 is none."""
    mesh = written(
        tmp_path / "a.msh",
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PartitionedEntities\n2\n1\n3 1\n0 1 1 0\n"
        "3 1 1 1 1 0 0 0 1 0 0 1 7 0\n2 2 1 1 1 0 0 0 1 1 0 1 5 0\n$EndPartitionedEntities\n"
        "$Nodes\n1 4 1 4\n2 2 0 4\n1 2 3 4\n0 0 0 1 0 0 1 1 0 0 1 0\n$EndNodes\n"
        "$Elements\n3 3 1 3\n1 3 1 1\n1 1 2\n2 2 2 1\n2 1 2 3\n2 3 2 1\n3 1 3 4\n$EndElements\n"
        "$Periodic\n1\n1 2 4\n0\n0\n$EndPeriodic\n",
    )
    assert (mesh.measure, len(mesh.boundaries["7"])) == (0.5, 1)
    assert "ghost cells" in mesh.notes[0] and "$Periodic is not applied" in mesh.notes[1]


def test_med_2_keeps_its_families_inside_the_mesh(tmp_path):
    with h5py.File(FOLDER / "bar.med") as new, h5py.File(tmp_path / "a.med", "w") as old:
        new.copy(next(iter(new["ENS_MAA/mesh"].values())), old, "ENS_MAA/mesh")
        new.copy("FAS/mesh", old, "ENS_MAA/mesh/FAS")
        old["ENS_MAA/mesh"].attrs["DIM"] = 3
        old["ENS_MAA/mesh"].create_group("FAC")
        old.move("ENS_MAA/mesh/MAI/QU4", "ENS_MAA/mesh/FAC/QU4")
        old.create_group("ENS_MAA/skin")
    mesh = read_here(tmp_path / "a.med")
    assert_is_sample(mesh, "bar.med")
    assert "Left out the meshes skin" in mesh.notes[0]


def test_med_group_has_all_of_its_families_and_a_family_keeps_its_number():
    mesh = read_here(FOLDER / "plate.med")
    assert len(mesh.regions["all"]) == 2
    with h5py.File(FOLDER / "plate.med") as file:
        (step,) = file["ENS_MAA/mesh"].values()
        assert mesh.aliases["regions"][str(step["MAI/QU4/FAM"][0])] == "steel"


def test_periodic_mfem_mesh_is_laid_open(tmp_path):
    nodes = "FiniteElementSpace\nFiniteElementCollection: L2_T1_2D_P1\nVDim: 2\nOrdering: 1\n"
    nodes += "".join(f"{x} 0 {x + 1} 0 {x} 1 {x + 1} 1\n" for x in range(3))
    cells = "elements\n3\n1 3 0 1 4 3\n1 3 1 2 5 4\n1 3 2 0 3 5\nboundary\n1\n7 1 2 0\n"
    mesh = written(tmp_path / "a.mesh", f"MFEM mesh v1.0\ndimension\n2\n{cells}vertices\n6\nnodes\n{nodes}")
    assert (mesh.measure, mesh.face_centroids[mesh.boundaries["7"]].tolist()) == (3, [[2.5, 0]])
    assert "periodicity" in mesh.notes[0]


@pytest.mark.parametrize(
    ("cells", "corners"),
    [([[1, 2, 3, 5, 6, 7], [1, 3, 4, 7, 8, 9]], 3), ([[1, 2, 3, 6, 7, 5], [1, 3, 4, 8, 9, 7]], 3),
     ([[1, 5, 2, 6, 3, 7], [1, 7, 3, 8, 4, 9]], 6), ([[1, 2, 3, 4, 5, 6, 8, 9]], 4)],
)  # fmt: skip
def test_matlab_cells_of_second_order_are_told_from_polygons(cells, corners, tmp_path):
    savemat(tmp_path / "m.mat", {"Nodes": SQUARE.T, "Elements": np.transpose(cells)})
    mesh = read_here(tmp_path / "m.mat")
    assert (mesh.measure, mesh.cells.sizes.max()) == (1, corners)


@pytest.mark.parametrize("nodes", ["1 5 2 6 3 7", "1 2 3 5 6 7"])
def test_permas_triangle_of_second_order_has_its_corners(nodes, tmp_path):
    points = "".join(f"{number} {x} {y}\n" for number, (x, y) in enumerate(SQUARE, 1))
    text = f"$ENTER COMPONENT\n$COOR\n{points}$ELEMENT TYPE=TRIMS6\n1 {nodes}\n$END STRUCTURE\n"
    assert written(tmp_path / "a.dat", text).measure == 0.5


def test_flac3d_groups_may_go_without_quotes_and_slots(tmp_path):
    def older(data):
        return data.replace(b'"steel" SLOT 1', b"steel").replace(b'ZGROUP "copper"', b'*GROUPS\nZGROUP "cu: 99%"')

    mesh = read_here(copied("bar.f3grid", tmp_path, older))
    assert {name: cells.tolist() for name, cells in mesh.regions.items()} == {"steel": [0], "cu: 99%": [1, 2]}


def test_ugrid_text_keeps_all_digits(tmp_path):
    path = copied("bar.ugrid", tmp_path, lambda data: data.replace(b"  2 ", b"  2.0000000123 "))
    assert read_here(path).bounds[1, 0] == 2.0000000123


def test_avs_solids_written_by_meshio(tmp_path):
    points = [[x, y, z] for z in (0, 1) for x, y in SQUARE[:4]]
    for shape, corners, volume in (("pyramid", range(5), 1 / 3), ("wedge", [0, 1, 2, 4, 5, 6], 1 / 2)):
        meshio.write(tmp_path / "a.avs", meshio.Mesh(points, [(shape, [list(corners)])]))
        assert read_here(tmp_path / "a.avs").measure == pytest.approx(volume)


def test_dolfin_takes_the_cell_markers_beside_it_and_names_those_of_faces(tmp_path):
    for name, dim, values in (("physical_region", 2, [5, 5, 6, 6]), ("facet_region", 1, [0] * 9)):
        entities = "".join(f'<entity index="{index}" value="{value}"/>' for index, value in enumerate(values))
        text = f'<dolfin><mesh_function type="uint" dim="{dim}">{entities}</mesh_function></dolfin>'
        (tmp_path / f"plate_dolfin_{name}.xml").write_text(text)
    mesh = read_here(copied("plate_dolfin.xml", tmp_path))
    assert mesh.regions["6"].tolist() == [2, 3] and "plate_dolfin_facet_region.xml" in mesh.notes[0]


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("a.unv", "    -1\n  2411\n", "Open it in Gmsh"),
        ("a.mphtxt", "# Created by COMSOL", "as a Nastran file"),
        ("a.cas.h5", "x", "cff-files"),
        ("a.dat", "#!TDV112", "binary formats are not read"),
        ("a.exo", "CDF\x05", "nccopy"),
        ("a.mesh", "MFEM NURBS mesh v1.0\n", "PrintVTU"),
        ("a.off", "OFF BINARY\n" + "\0\0\0\3" * 20, "as text"),
        ("a.avs", "\x07\0\0\0\3", "binary AVS"),
        ("a.ply", "ply\nformat ascii 1.0\nelement tristrips 0\nproperty list int int v\nend_header\n", "strips"),
        ("a.xml", "<svg/>", "no DOLFIN mesh"),
        ("a.wkt", "POLYGON ((0 0, 1 0, 0 1, 0 0))", "only a TIN"),
    ],
)
def test_sound_file_that_is_not_read_gets_advice_and_is_not_called_damaged(name, text, advice, tmp_path):
    with pytest.raises(InputError, match=advice) as refusal:
        written(tmp_path / name, text)
    assert "damaged" not in str(refusal.value)


def test_su2_zones_are_regions_and_may_be_of_second_order(tmp_path):
    def zone(number, shift):
        points = "".join(f"{x + shift} {y}\n" for x, y in SQUARE)
        markers = "NMARK= 1\nMARKER_TAG= floor\nMARKER_ELEMS= 1\n21 0 1 4\n"
        return f"IZONE= {number}\nNDIME= 2\nNELEM= 1\n23 0 1 2 3 4 5 7 8\nNPOIN= 9\n{points}{markers}"

    mesh = written(tmp_path / "a.su2", f"NZONE= 2\n{zone(1, 0)}{zone(2, 1)}")
    assert (mesh.boundary_measure, mesh.regions["zone 2"].tolist(), sizes(mesh, "floor")) == (6, [1], [2, 1, 0])
    with pytest.raises(InputError, match="cut short"):
        written(tmp_path / "a.su2", f"NZONE= 2\n{zone(1, 0)}")


@pytest.mark.parametrize(("order", "name"), [("<", "little"), (">", "big")])
def test_binary_ply_has_the_mesh_of_its_text(order, name, tmp_path):
    header, _, body = (FOLDER / "plate.ply").read_bytes().partition(b"end_header\n")
    layout = order + "18f" + "B4ih" + 2 * "B3ih" + "2ih"
    numbers = struct.pack(layout, *map(int, body.split()))
    header = header.replace(b"ascii", f"binary_{name}_endian".encode())
    (tmp_path / "a.ply").write_bytes(header + b"end_header\n" + numbers)
    assert_is_sample(read_here(tmp_path / "a.ply"), "plate.ply")


def test_binary_stl_may_start_like_a_text(tmp_path):
    facet = struct.pack("<12fH", 0, 0, 1, 0, 0, 0, 3, 0, 0, 0, 1, 0, 0)
    (tmp_path / "a.stl").write_bytes(b"solid".ljust(80, b"\0") + struct.pack("<I", 1) + facet)
    assert read_here(tmp_path / "a.stl").measure == 1.5


@pytest.mark.parametrize("text", ["TIN(((0 0,3e0 0,0 1,0 0)))", "SRID=1;TIN M (((0 0 7, 3 0 8, 0 1 5, 0 0 7)))"])
def test_wkt_points_may_have_no_height(text, tmp_path):
    assert written(tmp_path / "a.wkt", text).measure == 1.5
