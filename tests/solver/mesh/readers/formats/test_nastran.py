"""Nastran's coordinate systems, included files and numbers."""

import numpy as np
import pytest

from solver.mesh.readers import input_size
from solver.mesh.readers.formats.nastran.cards import Card
from solver.mesh.readers.formats.nastran.reader import read_nastran
from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import FOLDER, assert_is_sample, written

# System 1 has its origin at (1, 2, 3), and its axes x, y, z along y, z, x.
TURNED = "CORD2R,1,,1.,2.,3.,2.,2.,3.\n,1.,3.,3.\n"


@pytest.mark.parametrize(
    ("cards", "point"),
    [
        ("GRID,9,1,1.,2.,4.\n", [5, 3, 5]),
        ("GRID*,9,1,1.,2.,4.\n", [5, 3, 5]),
        ("GRID*,9,1,1.,2.,+1\n*1,4.\n", [5, 3, 5]),
        ("GRDSET,,1\nGRID,9,,1.,2.,4.\n", [5, 3, 5]),
        ("GRDSET,,1\nGRID,9,0,1.,2.,4.\n", [1, 2, 4]),
        ("CORD2C,2,1,0.,0.,1.,0.,0.,2.\n,1.,0.,1.\nGRID,9,2,2.,90.,1.\n", [3, 2, 5]),
        ("CORD2S,2,,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\nGRID,9,2,2.,60.,90.\n", [0, 3**0.5, 1]),
        ("CORD1R,3,1,3,2,2,1,2,3\nGRID,1,1\nGRID,2,1,0.,0.,1.\nGRID,3,1,1.\nGRID,9,2,1.,2.,4.\n", [5, 3, 5]),
    ],
)
def test_point_is_moved_out_of_its_system(cards, point, tmp_path):
    (tmp_path / "a.bdf").write_text(f"{TURNED}{cards}ENDDATA\n")
    np.testing.assert_allclose(read_nastran(tmp_path / "a.bdf").points[-1], point, atol=1e-14)


@pytest.mark.parametrize(("word", "value"), [("1.5-3", 1.5e-3), ("-.7+1", -7), ("7.D-1", 0.7), ("", 0), ("+2.", 2)])
def test_real_may_go_without_its_letter(word, value):
    assert Card(["GRID", word]).real(1) == value


def test_included_files_may_nest_and_their_names_run_over_lines(tmp_path):
    head, _, bulk = (FOLDER / "plate.bdf").read_text().partition("BEGIN BULK\n")
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "Bulk.blk").write_text(bulk.replace("ENDDATA\n", ""))
    (tmp_path / "parts" / "all.blk").write_text("INCLUDE Bulk.blk")
    text = f"{head}BEGIN BULK\ninclude 'parts\\\n   all.blk'\nENDDATA\n"
    assert_is_sample(written(tmp_path / "job.dat", text), "plate.bdf")


def test_axisymmetric_triangle_lists_its_corners_between_the_other_nodes(tmp_path):
    text = "GRID,1,,1.\nGRID,2,,2.\nGRID,3,,3.\nGRID,4,,1.,,1.\nCTRIAX6,1,1,1,2,3,,4\nENDDATA\n"
    mesh = written(tmp_path / "a.nas", text)
    assert mesh.measure == pytest.approx(1) and "axisymmetric" in mesh.notes[0]


def test_part_without_enddata_opens_with_a_note(tmp_path):
    mesh = written(tmp_path / "a.bdf", (FOLDER / "plate.bdf").read_text().replace("ENDDATA\n", ""))
    assert_is_sample(mesh, "plate.bdf")
    assert "does not end with ENDDATA" in " ".join(mesh.notes)


def test_file_included_far_down_counts_towards_the_limits_of_the_reader(tmp_path):
    (tmp_path / "bulk.blk").write_bytes(bytes(50_000))
    (tmp_path / "a.bdf").write_text("$ comment\n" * 1000 + "INCLUDE 'bulk.blk'\n")
    assert input_size(tmp_path / "a.bdf") > 50_000


@pytest.mark.parametrize(
    ("cards", "cause"),
    [
        ("GRID,1,5", "system 5, which no"),
        ("CORD1R,5,1,1,1\nGRID,1,5", "through itself"),
        ("GRID,1\n=,*1", "repeats cards"),
        ("CIHEX1,1", "'CIHEX1' cards, which are not read"),
        ("GRID 1 0 0. 0. 0.", "out of their columns"),
        ("INCLUDE 'gone.bdf'", "'gone.bdf', which is not there"),
        ("INCLUDE '../up.bdf'", "outside its folder"),
        ("BEGIN SUPER=1", "numbers of their own"),
        ("CHEXA,1,1,1,2,3,4,5,6,+A\n+B,7,8", "does not follow its card"),
    ],
)
def test_what_is_not_read_is_refused_for_what_it_is(cards, cause, tmp_path):
    with pytest.raises(InputError, match=cause) as refusal:
        written(tmp_path / "a.bdf", f"BEGIN BULK\n{cards}\nENDDATA\n")
    assert "damaged" not in str(refusal.value)
