"""Arrays of cell data: their values, and the groups that they give."""

import meshio
import numpy as np
import pytest
import pyvista

from solver import Boundary, InputError, Method, Problem, solve
from solver.mesh.editing.uniform import refine
from tests.solver.mesh.readers.samples import FOLDER, read_here, sizes

POINTS = np.array([[0, 0, 0], [1, 0, 0], [2, 0, 0], [2, 1, 0], [1, 1, 0], [0, 1, 0]], dtype=float)


def vtu(folder, fields=None, **arrays):
    """The lines on x = 0 and x = 2, and then two squares."""
    grid = pyvista.UnstructuredGrid([2, 5, 0, 2, 2, 3, 4, 0, 1, 4, 5, 4, 1, 2, 3, 4], [3, 3, 9, 9], POINTS)
    grid.cell_data.update(arrays)
    grid.field_data.update(fields or {})
    grid.save(folder / "a.vtu")
    return read_here(folder / "a.vtu")


def assert_conductivity(mesh):
    np.testing.assert_array_equal(mesh.cell_data["k"], np.where(mesh.cell_centroids[:, 0] < 1, 50, 400))


@pytest.mark.parametrize(
    "name", ["bar.e", "bar.med", "plate.avs", "plate.exo", "plate.mdpa", "plate.med", "plate.xdmf", "plate_tecplot.dat"]
)
def test_values_stay_with_their_cells_through_repair_and_refinement(name):
    assert_conductivity(mesh := read_here(FOLDER / name))
    assert_conductivity(refine(mesh, 2))


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["gmsh22", "gmsh"])
def test_gmsh_element_data(version, binary, tmp_path):
    data = {"k": [[400.0, 50.0]], "flow": [np.ones((2, 3))]}
    mesh = meshio.Mesh(POINTS, [("quad", [[1, 2, 3, 4], [0, 1, 4, 5]])], cell_data=data)
    with np.printoptions(legacy="1.25"):
        meshio.write(tmp_path / "a.msh", mesh, file_format=version, binary=binary)
    assert_conductivity(read := read_here(tmp_path / "a.msh"))
    assert list(read.cell_data) == ["k"]


def test_cell_without_a_value_has_nan(tmp_path):
    text = (FOLDER / "gmsh_plate_40.msh").read_text()
    last = text.partition("$EndElements")[0].split("\n")[-2].split()[0]
    (tmp_path / "a.msh").write_text(f'{text}$ElementData\n1\n"k"\n1\n0\n3\n0\n1\n1\n{last} 2.5\n$EndElementData\n')
    np.testing.assert_array_equal(read_here(tmp_path / "a.msh").cell_data["k"], [np.nan] * 3 + [2.5])


def test_vtk_values_on_faces_and_vectors_are_no_cell_data(tmp_path):
    mesh = vtu(tmp_path, k=[np.nan, 0, 50, 400], flow=np.ones((4, 3)))
    assert_conductivity(mesh)
    assert list(mesh.cell_data) == ["k"]


@pytest.mark.parametrize(
    ("arrays", "fields", "region", "boundary"),
    [
        ({"MaterialID": [0, 0, 1, 2], "Boundary ID": [4.0, 5, 0, 0]}, None, "2", "4"),
        ({"MaterialID": [4, 5, 1, 2], "bc": [7.0, 8, 0, 0]}, None, "2", "4"),
        ({"MaterialID": [4, 5, 1, 2], "bc": [7.0, 8, 0, 0]}, None, "2", "bc=7"),
        ({"region:a: b": [0, 0, 0, 1], "boundary:a: b": [1, 0, 0, 0], "rank": [0, 0, 1, 1]}, None, "a: b", "a: b"),
        ({"region": [2, 5, 1, 2]}, {"copper": [2, 2], "inlet": [2, 1]}, "copper", "inlet"),
        ({"name": ["inlet", "", "steel", "copper"]}, None, "copper", "inlet"),
    ],
)
def test_arrays_name_regions_and_boundaries(arrays, fields, region, boundary, tmp_path):
    mesh = vtu(tmp_path, fields, **arrays)
    assert mesh.regions[region].tolist() == [1]
    np.testing.assert_allclose(sizes(mesh, boundary), [1, 0, 0.5])


def test_rule_on_an_interior_group_is_told_so_also_after_refinement():
    mesh = refine(read_here(FOLDER / "plate_freefem.msh"))
    with pytest.raises(InputError, match="the group '9' is interior"):
        solve(mesh, Problem(boundary=(Boundary(group="9", value="1"),)), Method())
