"""Fluent's binary sections, adapted meshes, and cells that are known only by their faces."""

import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.mesh.readers.parsing.by_faces import add_cells_between
from solver.mesh.readers.raw import RawMesh
from solver.support.errors import InputError
from solver.support.ragged import Ragged
from tests.solver.mesh.readers.samples import FOLDER, assert_is_sample, copied, read_here, sizes, written


def binary(index, header, values, kind):
    return b"(%d (%b)\n(%b)\nEnd of Binary Section   %d)\n" % (index, header, np.array(values, kind).tobytes(), index)


@pytest.mark.parametrize(("order", "precision", "real"), [("<", 2000, "f4"), ("<", 3000, "f8"), (">", 3000, "f8")])
def test_binary_sections_give_the_same_mesh(order, precision, real, tmp_path):
    text, whole = (FOLDER / "plate.cas").read_bytes(), order + "i4"
    walls = [[2, 1, 2, 1, 0], [2, 2, 3, 2, 0], [2, 3, 4, 2, 0], [2, 4, 5, 3, 0], [2, 5, 6, 1, 0]]
    parts = [
        b"(4 (%d 0 0 1 2 4 4 4 8 4 4))\n(2 2)\n" % (60 if order == "<" else 23),
        binary(precision + 10, b"1 1 6 1 2", [0, 0, 1, 0, 2, 0, 2, 1, 1, 1, 0, 1], order + real),
        binary(precision + 41, b"1 1 1", np.frombuffer(b"\n(13 (9 9 9 3 2)(1 4 1 0))", "u1"), "u1"),
        b"(12 (2 1 1 1 3))\n" + binary(precision + 12, b"a 2 3 1 0", [1, 1], whole),
        binary(precision + 13, b"3 1 2 2 2", [2, 5, 1, 3, 2, 4, 3, 2], whole),
        binary(precision + 13, b"b 3 3 a 2", [6, 1, 1, 0], whole),
        binary(precision + 13, b"5 4 8 3 0", walls, whole),
        text[text.index(b"(39") :],
    ]
    (tmp_path / "plate.cas.gz").write_bytes(gzip.compress(b"".join(parts)))
    assert_is_sample(read_here(tmp_path / "plate.cas.gz"), "plate.cas")


def test_adapted_mesh_has_the_children_and_not_their_parent(tmp_path):
    """The right square, cell 4, is split at y = 1/2 into cells 2 and 3."""
    mesh = written(
        tmp_path / "adapted.cas",
        "(2 2)\n(10 (1 1 8 1 2)(0 0 1 0 2 0 2 1 1 1 0 1 1 .5 2 .5))\n(12 (2 1 3 1 3))\n(12 (9 4 4 20 3))\n"
        "(13 (3 1 3 2 2)(2 7 1 2  7 5 1 3  7 8 3 2))\n"
        "(13 (4 4 a 3 2)(1 2 1 0  5 6 1 0  6 1 1 0  2 3 2 0  3 8 2 0  8 4 3 0  4 5 3 0))\n"
        "(13 (5 b c 1f 2)(2 5 1 4  3 4 4 0))\n(58 (4 4 9 2)(2 2 3))\n(59 (b c 5 3)(2 1 2  2 8 9))\n"
        "(45 (4 wall walls)())\n",
    )
    np.testing.assert_allclose(mesh.cell_measures, [1, 0.5, 0.5])
    assert (list(mesh.boundaries), mesh.boundary_measure) == (["walls"], pytest.approx(6))
    np.testing.assert_allclose(sizes(mesh, "walls"), [6, 1, 0.5])


def test_zones_answer_to_their_numbers_and_periodicity_is_noted(tmp_path):
    mesh = read_here(copied("plate.cas", tmp_path, lambda data: data + b"(18 (1 1 b 5)(3 6))\n"))
    assert mesh.aliases["boundaries"] == {"5": "walls", "11": "inlet"}
    assert len(mesh.notes) == 1 and "periodicity" in mesh.notes[0]


def test_mesh_of_a_boundary_alone_is_explained(tmp_path):
    with pytest.raises(InputError, match="mesh of a boundary"):
        written(tmp_path / "a.msh", "(10 (1 1 3 1 3)(0 0 0 1 0 0 0 1 0))\n(13 (2 1 1 3 3)(1 2 3 0 0))\n")


@given(st.integers(3, 12).flatmap(lambda n: st.permutations(range(n))), st.randoms(use_true_random=False))
def test_edges_in_any_order_and_direction_chain_into_their_polygon(order, random):
    edges = np.array([random.sample([i, (i + 1) % len(order)], 2) for i in order])
    raw = RawMesh(np.zeros((len(order), 2)))
    add_cells_between(raw, Ragged.from_rows(edges), np.tile([0, -1], (len(order), 1)))
    assert set(np.diff(raw.listed(2)[0].values) % len(order)) in ({1}, {len(order) - 1})


def test_cell_with_a_hole_is_refused():
    edges = Ragged.from_rows([[0, 1], [1, 2], [2, 0], [3, 4], [4, 5], [5, 3]])
    with pytest.raises(InputError, match="one loop"):
        add_cells_between(RawMesh(np.zeros((6, 2))), edges, np.tile([0, -1], (6, 1)))


def test_interior_zone_is_known_as_such_and_an_axisymmetric_case_is_noted(tmp_path):
    mesh = read_here(copied("plate.cas", tmp_path, lambda data: data.replace(b"rp-seg?", b"rp-axi?")))
    assert mesh.interior_groups == ("inside", "3") and "axisymmetric" in mesh.notes[0]
