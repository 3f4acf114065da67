"""OpenFOAM's folders, and the forms of its lists."""

import gzip
import shutil

import numpy as np
import pytest

from solver.mesh.readers import read_mesh
from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import FOLDER, assert_is_sample, copied


@pytest.mark.parametrize("part", ["", "case.foam", "constant", "constant/polyMesh", "constant/polyMesh/points"])
def test_case_opens_by_any_of_its_names(part):
    assert_is_sample(read_mesh(FOLDER / "bar_foam" / part), "bar_foam")


def test_compressed_lists_open(tmp_path):
    for file in list(copied("bar_foam_binary", tmp_path, gzip.compress).glob("*/*/*")):
        file.rename(f"{file}.gz")
    assert_is_sample(read_mesh(tmp_path / "bar_foam_binary"), "bar_foam")


def test_long_labels_uniform_lists_and_face_zones(tmp_path):
    folder = copied("bar_foam", tmp_path) / "constant" / "polyMesh"
    owners = np.array([0] * 6 + [1] * 5, ">i8").tobytes()
    (folder / "owner").write_bytes(b'FoamFile {format binary; arch "MSB;label=64;scalar=64";}\n11\n(%b)\n' % owners)
    (folder / "neighbour").write_text("1{1}")
    (folder / "faceZones").write_text("1(joint {type faceZone; faceLabels List<label> 1(0); flipMap List<bool> 1{0};})")
    mesh = read_mesh(folder)
    assert_is_sample(mesh, "bar_foam")
    assert mesh.interior_groups == ("joint",)


@pytest.mark.parametrize(
    ("kind", "note"), [("cyclicAMI", "periodicity"), ("empty", "zero flux"), ("processor", "part")]
)
def test_patch_that_is_no_wall_of_the_domain_is_noted(kind, note, tmp_path):
    path = copied("bar_foam", tmp_path, lambda data: data.replace(b" patch;", f" {kind};".encode()))
    assert note in " ".join(read_mesh(path).notes)


def test_mesh_of_a_later_time_is_noted(tmp_path):
    (copied("bar_foam", tmp_path) / "2" / "polyMesh").mkdir(parents=True)
    assert "meshes of the times 2" in read_mesh(tmp_path / "bar_foam").notes[0]


@pytest.mark.parametrize(
    ("places", "cause"),
    [
        (["constant/air/polyMesh", "constant/wall/polyMesh"], "for each of air, wall"),
        (["processor0/constant/polyMesh"], "reconstructParMesh"),
        (["system/old"], "blockMesh"),
        ([], "no OpenFOAM case"),
    ],
)
def test_folder_without_one_mesh_is_explained(places, cause, tmp_path):
    for place in places:
        shutil.copytree(FOLDER / "bar_foam" / "constant" / "polyMesh", tmp_path / place)
    with pytest.raises(InputError, match=cause):
        read_mesh(tmp_path)
