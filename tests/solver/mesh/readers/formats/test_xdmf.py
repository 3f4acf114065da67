"""XDMF's grids, collections and kinds of array."""

import h5py
import meshio
import numpy as np
import pytest

from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import read_here, sizes, written

POINTS = np.array([[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1]], dtype=float)


def item(values, kind="Float"):
    shape, text = (" ".join(map(str, each)) for each in (np.shape(values), np.ravel(values)))
    return f'<DataItem Dimensions="{shape}" NumberType="{kind}">{text}</DataItem>'


def grid(name, kind, cells, points, more=""):
    topology = f'<Topology TopologyType="{kind}">{item(cells, "Int")}</Topology>'
    geometry = f'<Geometry Type="{"XYZ"[: len(points[0])]}">{item(points)}</Geometry>'
    return f'<Grid Name="{name}">{topology}{geometry}{more}</Grid>'


def read(folder, grids):
    return written(
        folder / "a.xmf", f'<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain>{grids}</Domain></Xdmf>'
    )


@pytest.mark.parametrize("form", ["HDF", "Binary", "XML"])
def test_file_written_by_meshio_keeps_its_groups_and_data(form, tmp_path):
    cells = [("quad", [[0, 1, 4, 5]]), ("triangle", [[1, 2, 3], [1, 3, 4]]), ("line", [[5, 0]])]
    data = {"gmsh:physical": [[1], [2, 2], [4]], "k": [[0.5], [1.5, 2.5], [0.0]]}
    meshio.write(tmp_path / "a.xdmf", meshio.Mesh(POINTS, cells, cell_data=data), data_format=form)
    mesh = read_here(tmp_path / "a.xdmf")
    assert (mesh.regions["2"].tolist(), mesh.cell_data["k"].tolist()) == ([1, 2], [0.5, 1.5, 2.5])
    np.testing.assert_allclose(sizes(mesh, "4"), [1, 0, 0.5])


def test_collection_of_grids_with_their_own_points_is_one_mesh(tmp_path):
    parts = [grid(name, "Quadrilateral", [[0, 1, 2, 3]], POINTS[[0, 1, 4, 5]] + [x, 0]) for x, name in enumerate("ab")]
    inlet = grid("inlet", "Polyline", [[0, 1]], POINTS[[0, 5]])
    mesh = read(tmp_path, f'<Grid GridType="Collection" CollectionType="Spatial">{"".join(parts)}{inlet}</Grid>')
    assert (mesh.boundary_measure, mesh.regions["b"].tolist()) == (pytest.approx(6), [1])
    np.testing.assert_allclose(sizes(mesh, "inlet"), [1, 0, 0.5])


def test_time_series_gives_its_first_step_on_the_mesh_that_it_includes(tmp_path):
    include = "<xi:include xpointer=\"xpointer(//Grid[@Name='m']/*[self::Topology or self::Geometry])\"/>"
    steps = "".join(f'<Grid>{include}<Attribute Name="k" Center="Cell">{item([k])}</Attribute></Grid>' for k in (3, 4))
    sets = f'<Set Name="inlet" SetType="Node">{item([0, 5], "Int")}</Set>'
    first = grid("m", "Polygon", [range(6)], POINTS, sets)
    mesh = read(tmp_path, f'{first}<Grid GridType="Collection" CollectionType="Temporal">{steps}</Grid>')
    assert (mesh.measure, mesh.cell_data["k"].tolist(), sizes(mesh, "inlet")[0]) == (2, [3], 1)
    assert "time steps" in mesh.notes[0]


def test_polyhedron_and_structured_grid(tmp_path):
    tetrahedron = [16, 4, 3, 0, 2, 1, 3, 0, 1, 3, 3, 1, 2, 3, 3, 2, 0, 3]
    assert read(tmp_path, grid("m", "Mixed", tetrahedron, 6 * np.eye(4, 3))).measure == pytest.approx(36)
    geometry = f'<Geometry Type="ORIGIN_DXDYDZ">{item([3, 2, 1])}{item([1, 1, 0.5])}</Geometry>'
    mesh = read(tmp_path, f'<Grid><Topology Type="3DCoRectMesh" Dimensions="2 3 4"/>{geometry}</Grid>')
    np.testing.assert_allclose(mesh.bounds, [[1, 2, 3], [2.5, 4, 4]])


def test_missing_data_file_or_array_is_named(tmp_path):
    text = grid("m", "Polygon", [range(6)], POINTS).replace(item(POINTS), '<DataItem Format="HDF">m.h5:/p</DataItem>')
    with pytest.raises(InputError, match=r"m\.h5 is not beside it"):
        read(tmp_path, text)
    h5py.File(tmp_path / "m.h5", "w").close()
    with pytest.raises(InputError, match="has no array /p"):
        read(tmp_path, text)
