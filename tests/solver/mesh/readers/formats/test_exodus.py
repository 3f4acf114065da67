"""Exodus's names of elements, and how each numbers its sides."""

import numpy as np
import pytest
from scipy.io import netcdf_file

from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import FOLDER, read_here, sizes

SQUARE = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
TRIANGLE = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
# The corners, and those of each side, counted from 1 as in the table of the Exodus manual.
ELEMENTS = {
    "TETRA4": ([*TRIANGLE, [0, 0, 1]], "124 234 143 132"),
    "pyramid5": ([*SQUARE, [0, 0, 1]], "125 235 345 415 1432"),
    "WEDGE6": (TRIANGLE + [[x, y, 1] for x, y, _ in TRIANGLE], "1254 2365 1463 132 456"),
    "HEX": (SQUARE + [[x, y, 1] for x, y, _ in SQUARE], "1265 2376 3487 1584 1432 5678"),
    "QUAD4": (SQUARE, "12 23 34 41"),
    "SHELL4": (SQUARE, "- - 12 23 34 41"),
    "TRISHELL3": (TRIANGLE, "- - 12 23 31"),
    "TRI3": (TRIANGLE, "- - 12 23 31"),
    "TRI": (TRIANGLE, "12 23 31"),
    "nsided": (SQUARE, "12 23 34 41"),
}


def write(path, kind, **variables):
    with netcdf_file(path, "w") as file:
        for name, values in variables.items():
            dimensions = [f"{name}{axis}" for axis in range(np.ndim(values))]
            for dimension, size in zip(dimensions, np.shape(values), strict=True):
                file.createDimension(dimension, size)
            variable = file.createVariable(name, "d" if name == "coord" else "i", dimensions)
            variable[:], variable.elem_type = values, kind
    return read_here(path)


@pytest.mark.parametrize("kind", ELEMENTS)
def test_side_sets_select_the_sides_of_the_manual(kind, tmp_path):
    points, listing = ELEMENTS[kind]
    sides = {number: side for number, side in enumerate(listing.split(), 1) if side != "-"}
    variables = {"coord": np.transpose(points), "connect1": [np.arange(len(points)) + 1], "ss_prop1": list(sides)}
    for index, number in enumerate(sides, 1):
        variables |= {f"elem_ss{index}": [1], f"side_ss{index}": [number]}
    mesh = write(tmp_path / "a.e", kind, **variables, ebepecnt1=[4])
    for number, side in sides.items():
        assert set(mesh.faces.take(mesh.boundaries[str(number)]).values + 1) == set(map(int, side))


def test_polyhedron_by_its_faces_after_an_empty_block(tmp_path):
    points, listing = ELEMENTS["pyramid5"]
    faces = {"fa_prop1": [1], "fbconn1": list(map(int, listing.replace(" ", ""))), "fbepecnt1": [3, 3, 3, 3, 4]}
    cells = {"eb_prop1": [3, 7], "facconn2": [5, 1, 2, 3, 4], "ebepecnt2": [5]}
    mesh = write(tmp_path / "a.g", "nfaced", coord=np.transpose(points), **faces, **cells, elem_ss1=[1], side_ss1=[1])
    assert (mesh.measure, list(mesh.regions)) == (pytest.approx(1 / 3), ["7"])
    np.testing.assert_allclose(sizes(mesh, "1"), [1, 0.5, 0.5, 0])


def test_node_set_does_not_take_the_number_of_a_side_set_and_the_sides_keep_their_names(tmp_path):
    sets = {"ss_prop1": [1], "elem_ss1": [1], "side_ss1": [4], "ns_prop1": [1], "node_ns1": [2, 3]}
    mesh = write(tmp_path / "a.exo", "QUAD", coord=np.transpose(SQUARE), connect1=[[1, 2, 3, 4]], **sets)
    assert [sizes(mesh, name)[1] for name in ("1", "left", "node set 1", "right")] == [0, 0, 1, 1]


@pytest.mark.parametrize("name", ["plate.exo", "bar.e"])
def test_file_cut_short_is_told_so(name, tmp_path):
    (tmp_path / name).write_bytes((FOLDER / name).read_bytes()[:-300])
    with pytest.raises(InputError, match="cut short"):
        read_here(tmp_path / name)
