"""Every format gives its cells and its groups, however the text was saved."""

import gzip
import re
import shutil

import numpy as np
import pytest

from solver.mesh.readers import read_mesh
from solver.support.errors import InputError
from solver.support.text_files import is_text
from tests.solver.mesh.readers.samples import FOLDER, OWN, SAMPLES, assert_is_sample, copied, files_of, read_here

TEXTS = [name for name in SAMPLES if all(is_text(file.read_bytes()) for file in files_of(name))]
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16 and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "latin-1 and cr": lambda text: text.replace("\n", "\r").encode("latin-1"),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_has_its_cells_and_groups(name):
    assert_is_sample(read_here(FOLDER / name), name)


@pytest.mark.parametrize("name", TEXTS)
def test_encoding_line_ends_and_path_change_nothing(name, tmp_path):
    folder = tmp_path / "maillages d'été"
    folder.mkdir()
    for save in SAVED.values():
        assert_is_sample(read_here(copied(name, folder, lambda data, save=save: save(data.decode()))), name)


# Nastran's columns and OpenFOAM's letter case have a meaning.
@pytest.mark.parametrize("name", [n for n in TEXTS if (n in OWN or ".vtk" in n) and not n.endswith((".bdf", "_foam"))])
def test_letter_case_tabs_and_blank_lines_change_nothing(name, tmp_path):
    def retyped(data):
        return ("\n" + re.sub(r"(?<!\\)\n", " \n\n", data.decode().upper().replace(" ", " \t"))).encode()

    path = copied(name, tmp_path, retyped)
    assert_is_sample(read_here(path.rename(path.with_suffix(path.suffix.upper()))), name, str.upper)


@pytest.mark.parametrize("name", ["plate_22.msh", "gmsh_bar_41_binary.msh", "gmsh_plate_41_partitioned.msh"])
def test_gmsh_cell_is_in_all_of_its_groups_and_names_keep_their_numbers(name):
    mesh = read_mesh(FOLDER / name)
    np.testing.assert_array_equal(mesh.regions["5"], mesh.regions["steel"])
    assert mesh.aliases["regions"]["1"] == "steel"
    assert mesh.aliases["boundaries"] == {"1": "inlet"}


def test_gmsh_names_are_not_given_to_entities_of_the_same_number():
    mesh = read_mesh(FOLDER / "gmsh_plate_22_all.msh")
    assert "inlet" not in mesh.boundaries
    assert any("SaveAll" in note for note in mesh.notes)


def test_numbers_that_share_a_name_stay_groups_of_their_own():
    mesh = read_mesh(FOLDER / "netgen_plate.vol")
    assert mesh.face_measures[mesh.boundaries["wall"]].sum() == pytest.approx(4)
    np.testing.assert_allclose(mesh.face_centroids[mesh.boundaries["2"]], [[1.5, 0]])


def test_group_inside_the_domain_is_no_boundary():
    mesh = read_mesh(FOLDER / "plate_freefem.msh")
    assert "9" not in mesh.boundaries
    assert any("inside the domain" in note and "9" in note for note in mesh.notes)


def test_higher_order_cells_are_reported():
    assert any("2 higher-order cells" in note for note in read_mesh(FOLDER / "gmsh_bar_22_binary.msh").notes)


@pytest.mark.parametrize("name", ["bar.vol", "gmsh_bar_41_binary.msh", "foam_bar_fluent.msh"])
def test_compressed_file_opens(name, tmp_path):
    (tmp_path / f"{name}.gz").write_bytes(gzip.compress((FOLDER / name).read_bytes()))
    assert_is_sample(read_mesh(tmp_path / f"{name}.gz"), name)


def test_either_file_of_a_pair_opens_it_and_a_missing_one_is_named(tmp_path):
    assert_is_sample(read_mesh(FOLDER / "bar_rf.node"), "bar_rf.ele")
    with pytest.raises(InputError, match=r"bar_rf\.node, is not beside it"):
        read_mesh(shutil.copy(FOLDER / "bar_rf.ele", tmp_path))


def test_second_order_triangles_take_their_groups_from_the_poly_file(tmp_path):
    (tmp_path / "t.node").write_text("6 2 0 1\n1 0 0 1\n2 2 0 1\n3 0 2 1\n4 1.2 1.2 1\n5 0 1 1\n6 1 0 1\n")
    (tmp_path / "t.ele").write_text("1 6 1\n1 1 2 3 4 5 6 0.25\n")
    (tmp_path / "t.poly").write_text("0 2 0 1\n3 1\n1 1 2 5\n2 2 3 6\n3 3 1 5\n0\n")
    mesh = read_mesh(tmp_path / "t.ele")
    assert (mesh.measure, list(mesh.regions)) == (2, ["0.25"])
    assert {name: len(faces) for name, faces in mesh.boundaries.items()} == {"5": 2, "6": 1}


@pytest.mark.parametrize(
    "text",
    [
        "OFF 4 1 4\n0 0 0\n2 0 0\n2 1 0\n0 1 0\n4 0 1 2 3\n",
        "COFF\n4 1 0\n0 0 0 1 1 1 1\n2 0 0 1 1 1 1\n2 1 0 1 1 1 1\n0 1 0 1 1 1 1\n4 0 1 2 3\n",
        "4 1 0\n0 0 0 2 0 0\n2 1 0 0 1 0\n4 0 1\n2\n3\n",
        "nOFF\n2\n4 1 0\n0 0\n2 0\n2 1\n0 1\n4 0 1 2 3\n",
    ],
)
def test_variants_of_off_give_one_rectangle(text, tmp_path):
    (tmp_path / "r.off").write_text(text)
    assert read_mesh(tmp_path / "r.off").measure == 2


def test_abaqus_includes_files_only_from_its_own_folder(tmp_path):
    shutil.copy(FOLDER / "plate.inp", tmp_path)
    (tmp_path / "job.inp").write_text("*Include, input=plate.inp\n")
    assert_is_sample(read_mesh(tmp_path / "job.inp"), "plate.inp")
    (tmp_path / "below").mkdir()
    for name, cause in (("../plate.inp", "outside its folder"), ("job.inp", "includes itself")):
        (tmp_path / "below" / "job.inp").write_text(f"*Include, input={name}\n")
        with pytest.raises(InputError, match=cause):
            read_mesh(tmp_path / "below" / "job.inp")


def test_abaqus_node_set_of_a_side_is_a_boundary_and_that_of_all_nodes_is_not(tmp_path):
    path = copied("plate.inp", tmp_path, lambda data: data + b"*Elset, elset=inlet\n7\n")
    assert set(read_mesh(path).boundaries) == {"inlet", "right", "bottom", "top"}
