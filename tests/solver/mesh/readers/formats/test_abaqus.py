"""Abaqus's surfaces, sections, and names that are local to a part."""

import numpy as np
import pytest

from tests.solver.mesh.readers.samples import sizes, written

PLATE = """*Node
1, 0, 0
2, 1, 0
3, 2, 0
4, 2, 1
5, 1, 1
6, 0, 1
*Element, type=DC2D4, elset=A
1, 1, 2, 5, 6
*Element, type=DC2D4, elset=B
2, 2, 3, 4, 5
*Surface, name=low
A, S1
B, S1
*Surface, name=round
A,
"""


@pytest.mark.parametrize(
    ("cards", "expected"),
    [
        ("\nA,\nB, S2", [4, 0.75, 0.5]),
        (", type=NODE\n3, 1.\n4,", [1, 2, 0.5]),
        (", combine=UNION\nlow, round", [4, 0.625, 0.375]),
        (", combine=INTERSECTION\nlow, round", [1, 0.5, 0]),
        (",\n combine=DIFFERENCE\nlow, round", [1, 1.5, 0]),
    ],
)
def test_surface_has_its_faces(cards, expected, tmp_path):
    mesh = written(tmp_path / "a.inp", f"{PLATE}*Surface, name=S{cards}\n")
    np.testing.assert_allclose(sizes(mesh, "S"), expected)
    assert not any("inside" in note for note in mesh.notes)


def test_free_edges_of_shells_and_the_shells_themselves(tmp_path):
    mesh = written(tmp_path / "a.inp", PLATE.replace("DC2D4", "DS4") + "*Surface, name=rim\nB, EDGE\n")
    np.testing.assert_allclose(sizes(mesh, "rim"), [3, 5 / 3, 0.5])
    assert mesh.regions["round"].tolist() == [0]


def test_surfaces_and_sets_that_are_no_boundary_are_named(tmp_path):
    cards = "*Surface, name=die, type=SEGMENTS\nSTART, 0, 0\n*Surface, name=joint\nA, INTERIOR\n*Nset, nset=pin\n1\n"
    mesh = written(tmp_path / "a.inp", PLATE + cards)
    assert mesh.interior_groups == ("joint",)
    assert all(name in " ".join(mesh.notes) for name in ("die", "joint", "pin"))


def test_material_is_a_region_unless_a_set_has_its_name(tmp_path):
    cards = "*Solid Section, elset=A, material=Brick\n*Solid Section, elset=B, material=a\n"
    cards += "*Elset, elset=all,\ngenerate\n1,2\n"
    regions = written(tmp_path / "a.inp", PLATE + cards).regions
    expected = {"A": [0], "B": [1], "all": [0, 1], "Brick": [0], "material a": [1]}
    assert {name: cells.tolist() for name, cells in regions.items()} == expected


def test_names_are_local_to_an_instance(tmp_path):
    instances = "*Instance, name=Low, part=P\n*End Instance\n*Instance, name=High, part=P\n0, 2\n*End Instance\n"
    text = f"*Part, name=P\n{PLATE}*End Part\n*Assembly\n{instances}*Elset, elset=B\nHigh.A\n*End Assembly\n"
    mesh = written(tmp_path / "a.inp", text)
    np.testing.assert_allclose([sizes(mesh, name)[2] for name in ("Low.low", "High.low", "low")], [0, 2, 1])
    assert [mesh.regions[name].tolist() for name in ("Low.B", "High.B", "B")] == [[1], [3], [2]]
    assert "Several instances have a group A, low, round." in mesh.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("1, 0, 0\n2, 1, 0\n", "1\n2, 1\n", None),
        ("1, 1, 2, 5, 6\n", "1, 1, 2, 5, 6, 97, 98,\n", None),
        ("DC2D4", "DCAX4", "axisymmetric"),
        ("*Surface, name=low", "*Element, type=D\n3, 0, 1, 2\n*Surface, name=low", "elements of the type D"),
        ("*Surface, name=low", "*Elset, elset=B\n2, 29\n*Surface, name=low", "elements 29: they are not defined"),
    ],
)
def test_what_calculix_accepts_opens_and_what_is_lost_is_named(old, new, note, tmp_path):
    mesh = written(tmp_path / "a.inp", PLATE.replace(old, new))
    assert (mesh.measure, mesh.regions["B"].tolist()) == (2, [1])
    assert note is None or note in mesh.notes[0]
