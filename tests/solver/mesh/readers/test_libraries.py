"""The formats that VTK, SciPy and meshio read, and the process that they run in."""

import os
import re
import time
from pathlib import Path

import meshio
import numpy as np
import pytest
import pyvista
from pyvista import examples
from scipy.io import savemat

from solver.mesh.readers import apart, choice, read_mesh
from solver.support.errors import Cancelled, InputError
from solver.support.progress import silent
from tests.solver.mesh.readers.samples import FOLDER, assert_is_sample, copied, read_here

PLATE = np.array([[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1]], dtype=float)
TRIANGLES = np.array([[1, 2, 5], [1, 5, 6], [2, 3, 4], [2, 4, 5]], dtype=np.uint8)
CORNER = np.vstack([np.zeros(3), np.eye(3)])


def cell_array(*entries):
    array = np.empty((len(entries), 1), dtype=object)
    for row, entry in enumerate(entries):
        array[row, 0] = np.array(entry)
    return array


POLYGONS = cell_array([1, 2, 5, 6], [2, 3, 4], [2, 4, 5])
MATLAB = {
    "mvem": ({"node": PLATE, "elem": POLYGONS}, 3, 2),
    "polymesher": ({"Node": PLATE, "Element": POLYGONS.T, "Supp": np.eye(3)}, 3, 2),
    "matrix": ({"node": PLATE, "elem": TRIANGLES}, 4, 2),
    "padded": ({"mesh": {"vertices": PLATE, "faces": [[1, 2, 5, 6], [2, 3, 4, np.nan], [2, 4, 5, np.nan]]}}, 3, 2),
    "quads in 3d": ({"node": np.column_stack([PLATE, np.ones(6)]), "elem": [[1, 2, 5, 6], [2, 3, 4, 5]]}, 2, 2),
    "tetrahedra": ({"node": CORNER, "elem": [[1, 2, 3, 4]]}, 1, 1 / 6),
    "polyhedra": (
        {"node3": CORNER, "elem3": cell_array(cell_array([1, 2, 3], [1, 2, 4], [1, 3, 4], [2, 3, 4]))},
        1,
        1 / 6,
    ),
}


@pytest.mark.parametrize("layout", MATLAB)
def test_matlab_layouts_give_their_cells(layout, tmp_path):
    variables, cells, measure = MATLAB[layout]
    savemat(tmp_path / "m.mat", variables)
    mesh = read_here(tmp_path / "m.mat")
    assert (mesh.n_cells, mesh.measure) == (cells, pytest.approx(measure))


def test_lymph_and_the_pde_toolbox_keep_their_groups(tmp_path):
    region = {"coord": PLATE, "connectivity": POLYGONS, "id": [1, 2, 2], "connectivity_bc": [[6, 1]], "bc_tag": [4]}
    savemat(tmp_path / "lymph.mat", {"region": region})
    assert_is_sample(read_here(tmp_path / "lymph.mat"), "plate_medit.mesh")
    toolbox = {"p": PLATE.T, "t": np.vstack([TRIANGLES.T, [0, 0, 7, 7]]), "e": np.c_[[6, 1, 0, 1, 4, 1, 0]]}
    savemat(tmp_path / "toolbox.mat", toolbox)
    assert_is_sample(read_here(tmp_path / "toolbox.mat"), "plate_freefem.msh")


def test_matlab_file_without_a_mesh_or_of_version_7_3_is_explained(tmp_path):
    savemat(tmp_path / "m.mat", {"stiffness": np.eye(2)})
    with pytest.raises(InputError, match="it has: stiffness"):
        read_here(tmp_path / "m.mat")
    (tmp_path / "m.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(400))
    with pytest.raises(InputError, match="-v7"):
        read_here(tmp_path / "m.mat")


@pytest.mark.parametrize(
    ("name", "grid", "cells", "measure"),
    [
        ("voxels.vti", pyvista.ImageData(dimensions=(3, 4, 2)), 6, 6),
        ("pixels.vtk", pyvista.ImageData(dimensions=(3, 1, 4)), 6, 6),
        ("graded.vtr", pyvista.RectilinearGrid([0, 1, 3], [0, 2]), 2, 6),
        ("plane.vtp", pyvista.Plane(direction=(1, 2, 3), i_resolution=3, j_resolution=2), 6, 1),
    ],
)
def test_structured_and_polygonal_vtk_data_open(name, grid, cells, measure, tmp_path):
    grid.save(tmp_path / name)
    mesh = read_here(tmp_path / name)
    assert (mesh.n_cells, mesh.measure) == (cells, pytest.approx(measure))


@pytest.mark.parametrize(
    "name",
    ["QuadraticTriangle", "BiQuadraticQuadrilateral", "QuadraticTetrahedron",
     "QuadraticWedge", "TriQuadraticHexahedron", "PentagonalPrism", "HexagonalPrism", "Polyhedron", "Pyramid"],
)  # fmt: skip
def test_vtk_cell_has_the_size_that_vtk_gives_it(name, tmp_path):
    grid = getattr(examples.cells, name)()
    grid.save(tmp_path / "cell.vtu")
    sizes = grid.compute_cell_sizes()
    assert read_here(tmp_path / "cell.vtu").measure == pytest.approx(
        abs(sizes["Area"][0] + sizes["Volume"][0]), rel=1e-6
    )


@pytest.mark.parametrize(("name", "measure"), [("QuadraticPolygon", 4), ("QuadraticPyramid", 1 / 3)])
def test_curved_vtk_cell_is_reduced_to_its_corners(name, measure, tmp_path):
    getattr(examples.cells, name)().save(tmp_path / "cell.vtu")
    assert read_here(tmp_path / "cell.vtu").measure == pytest.approx(measure)


def test_mesh_comes_back_from_the_other_process_with_its_groups():
    assert_is_sample(read_mesh(FOLDER / "bar.vtk"), "bar.vtk")


def test_ghost_cells_are_left_out(tmp_path):
    grid = pyvista.ImageData(dimensions=(4, 2, 2)).cast_to_unstructured_grid()
    grid.cell_data["vtkGhostType"] = np.array([0, 0, 1], dtype=np.uint8)
    grid.save(tmp_path / "part.vtu")
    assert read_here(tmp_path / "part.vtu").measure == pytest.approx(2)


def test_xml_that_declares_its_encoding_opens(tmp_path):
    path = copied(
        "bar.vtu", tmp_path, lambda data: data.decode().replace("?>", ' encoding="UTF-16"?>').encode("utf-16")
    )
    assert_is_sample(read_here(path), "bar.vtu")


def test_vtu_keeps_the_order_of_its_points():
    path = FOLDER.parent / "reference" / "voronoi3d.vtu"
    np.testing.assert_array_equal(read_here(path).points, pyvista.read(path).points)


@pytest.mark.parametrize("suffix", [".avs", ".mdpa", ".meshb", ".msh", ".nas", ".ply", ".post", ".stl", ".tec", ".xml"])
def test_meshio_format_opens_and_is_refused_when_cut(suffix, tmp_path):
    path = tmp_path / f"plate{suffix}"
    written = meshio.Mesh(np.column_stack([PLATE, np.zeros(6)]), [("triangle", TRIANGLES.astype(np.int32) - 1)])
    meshio.write(path, written, file_format="ansys" if suffix == ".msh" else None)
    assert read_here(path).measure == pytest.approx(2)
    data = path.read_bytes()
    for share in (0.3, 0.6, 0.85):
        path.write_bytes(data[: int(share * len(data))])
        # `read_apart` turns whatever meshio raises into an InputError.
        with pytest.raises(Exception):  # noqa: B017
            read_here(path)


@pytest.mark.parametrize("name", ["bar.vtk", "bar.vtu"])
def test_vtk_file_cut_in_its_cells_is_refused(name, tmp_path):
    data = (FOLDER / name).read_bytes()
    for size in range(1, data.index(b"8\nCELL_DATA") if name == "bar.vtk" else len(data) - 1, 13):
        (tmp_path / name).write_bytes(data[:size])
        with pytest.raises(InputError):
            read_here(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "old", "new"), [("bar.f3grid", b"G 2 1", b"G 2 x"), ("bar.vtk", b"CELLS 4 28", b"CELLS 4 99999999999999")]
)
def test_damaged_file_is_refused_by_name_and_nothing_is_printed(name, old, new, tmp_path, capfd):
    with pytest.raises(InputError, match=f"^mesh.file: {name}: .*damaged"):
        read_mesh(copied(name, tmp_path, lambda data: data.replace(old, new)))
    assert capfd.readouterr() == ("", "")


class Misbehaving:
    """A reader that the other process meets as the call of a function, when it unpacks the request."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def test_reader_that_exits_gives_a_message():
    with pytest.raises(InputError, match="its reader failed"):
        apart.read_apart(Misbehaving(os._exit, 3), FOLDER, 1, True, silent)


def test_reader_that_never_ends_is_stopped(monkeypatch):
    monkeypatch.setattr(apart, "_SECONDS", 0.01)
    with pytest.raises(InputError, match="does not come to an end"):
        apart.read_apart(Misbehaving(time.sleep, 600), FOLDER, 1, True, silent)


def test_time_of_the_imports_does_not_count(monkeypatch, tmp_path):
    (tmp_path / "slow.py").write_text("import time\nwhile time.process_time() < 0.7:\n    pass\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(apart, "_SECONDS", 0.4)
    modules = ["slow", choice.OFF.module_name]
    assert_is_sample(apart.read_apart(choice.OFF, FOLDER / "plate.off", 1, True, silent, modules), "plate.off")


def test_no_reader_imports_while_its_time_runs():
    for file in Path(apart.__file__).parent.glob("*/**/*.py"):
        assert not re.search(r"(?m)^ +(from \S+ )?import ", file.read_text(encoding="utf-8")), file


def test_library_that_does_not_load_is_not_the_fault_of_the_file():
    with pytest.raises(InputError, match=r"library .* does not load .*absent"):
        apart.read_apart(choice.OFF, FOLDER / "plate.off", 1, True, silent, ["absent"])


def test_reading_in_another_process_can_be_cancelled():
    def cancel(stage, fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        apart.read_apart(Misbehaving(time.sleep, 600), FOLDER, 1, True, cancel)
