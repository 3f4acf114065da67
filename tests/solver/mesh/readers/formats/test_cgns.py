"""CGNS's structured zones, mixed sections and polyhedra, written here as its standard lays them out."""

import h5py
import meshio
import numpy as np
import pytest

from solver.mesh.geometry.shapes import FACES
from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import read_here, sizes

BAR = np.array([[x, y, z] for z in (0, 1) for y in (0, 1) for x in (0, 1, 2)], dtype=float)
CUBES = np.array([[1, 2, 5, 4, 7, 8, 11, 10], [2, 3, 6, 5, 8, 9, 12, 11]])
# All faces of the left cube, and those of the right but the shared one. The face on x = 0 is the sixth.
QUADS = np.vstack([CUBES[0][list(FACES["hexahedron"])], CUBES[1][list(FACES["hexahedron"][:5])]])


def node(parent, name, label, data=None, **arrays):
    group = parent.create_group(name)
    group.attrs["label"] = np.bytes_(label)
    if data is not None:
        group[" data"] = np.frombuffer(data.encode(), "i1") if isinstance(data, str) else data
    for key, values in arrays.items():
        node(group, key, "DataArray_t", values)
    return group


def zone(base, name, kind, counts, points, **more):
    group = node(base, name, "Zone_t", counts, ZoneType=kind)
    axes = {f"Coordinate{axis}": column for axis, column in zip("XYZ", points.T, strict=False)}
    node(group, "GridCoordinates", "GridCoordinates_t", **axes, **more)
    return group, node(group, "ZoneBC", "ZoneBC_t")


@pytest.mark.parametrize(
    "inlet",
    [
        {"PointRange": [[1, 3, 1], [1, 1, 2]]},
        {"PointRange": [[1, 1, 1], [1, 2, 1]], "GridLocation": "IFaceCenter"},
        {"PointRange": [[1, 1, 1], [1, 2, 1]], "GridLocation": "FaceCenter"},
        {"PointList": [[1, j, k] for j in (1, 2, 3) for k in (1, 2)]},
    ],
)
def test_structured_blocks_are_joined_with_their_conditions_and_without_their_rind(inlet, tmp_path):
    with h5py.File(tmp_path / "a.cgns", "w") as file:
        base = node(file, "Base", "CGNSBase_t", [3, 3])
        for name, xs, rind in (("steel", [0, 0.5, 1], 0), ("copper", [0.5, 1, 1.5, 2], 1)):
            points = np.array([[x, y, z] for z in (0, 1) for y in (0, 0.25, 1) for x in xs])
            counts = [[3, 3, 2], [2, 2, 1], [0, 0, 0]]
            block, conditions = zone(base, name, "Structured", counts, points, Rind=[rind, 0, 0, 0, 0, 0])
            node(block, "Solution", "FlowSolution_t", GridLocation="CellCenter", k=np.arange(4.0))
        node(base["steel/ZoneBC"], "inlet", "BC_t", "BCWall", **inlet)
        node(conditions, "outlet", "BC_t", "BCWall", PointRange=[[3, 1, 1], [3, 3, 2]])
    mesh = read_here(tmp_path / "a.cgns")
    assert (mesh.n_cells, mesh.measure, mesh.boundary_measure) == (8, pytest.approx(2), pytest.approx(10))
    np.testing.assert_allclose([sizes(mesh, "inlet"), sizes(mesh, "outlet")], [[1, 0, 0.5, 0.5], [1, 2, 0.5, 0.5]])
    assert (mesh.cell_centroids[mesh.regions["steel"], 0] < 1).all()
    x, y, _ = mesh.cell_centroids.T
    np.testing.assert_array_equal(mesh.cell_data["k"], (x % 1 > 0.5) + 2 * (y > 0.25))


def section(parent, name, kind, first, rows, offsets, **more):
    """Without `offsets`, as before version 4."""
    if offsets:
        more["ElementStartOffset"] = np.cumsum([0, *map(len, rows)])
    elif kind != 20:
        rows = [[len(row), *row] for row in rows]
    span = [first, first + len(rows) - 1]
    node(parent, name, "Elements_t", [kind, 0], ElementRange=span, ElementConnectivity=np.concatenate(rows), **more)


@pytest.mark.parametrize("offsets", [False, True])
@pytest.mark.parametrize("layout", ["mixed", "nface", "parents"])
def test_mixed_sections_and_polyhedra(layout, offsets, tmp_path):
    with h5py.File(tmp_path / "a.cgns", "w") as file:
        block, conditions = zone(node(file, "Base", "CGNSBase_t", [3, 3]), "Zone", "Unstructured", [12, 2, 0], BAR)
        if layout == "mixed":
            section(block, "all", 20, 6, [[7, *QUADS[5]]], offsets)
            section(block, "cells", 20, 12, [[17, *cube] for cube in CUBES], offsets)
        elif layout == "nface":
            section(block, "faces", 22, 1, QUADS, offsets)
            section(block, "cells", 23, 12, [[1, 2, 3, 4, 5, 6], [7, 8, 9, 10, 11, -4]], offsets)
        else:
            parents = [[12] * 6 + [13] * 5, [0, 0, 0, 13] + [0] * 7]
            section(block, "faces", 22, 1, QUADS, offsets, ParentElements=parents)
        inlet = node(conditions, "inlet", "BC_t", "FamilySpecified", GridLocation="FaceCenter", PointList=[[6]])
        node(inlet, "FamilyName", "FamilyName_t", "hot")
        node(conditions, "outlet", "BC_t", "BCWall", PointList=[[3], [6], [9], [12]])
        node(block, "copper", "ZoneSubRegion_t", GridLocation="CellCenter", PointRange=[13, 13])
    mesh = read_here(tmp_path / "a.cgns")
    assert (mesh.n_cells, mesh.measure, mesh.notes) == (2, pytest.approx(2), ())
    np.testing.assert_allclose(mesh.cell_centroids[mesh.regions["copper"]], [[1.5, 0.5, 0.5]])
    found = [sizes(mesh, name) for name in ("inlet", "hot", "outlet")]
    np.testing.assert_allclose(found, [[1, 0, 0.5, 0.5], [1, 0, 0.5, 0.5], [1, 2, 0.5, 0.5]])


def test_file_written_by_meshio_opens(tmp_path):
    meshio.write(tmp_path / "a.cgns", meshio.Mesh(BAR, [("tetra", np.array([[0, 1, 3, 6]]))]))
    assert read_here(tmp_path / "a.cgns").measure == pytest.approx(1 / 6)


def test_link_to_a_missing_file_is_named(tmp_path):
    with h5py.File(tmp_path / "a.cgns", "w") as file:
        block = node(node(file, "Base", "CGNSBase_t", [3, 3]), "Zone", "Zone_t", [12, 2, 0])
        link = node(block, "GridCoordinates", "")
        link.attrs["type"], link[" link"] = np.bytes_("LK"), h5py.ExternalLink("grid.cgns", "/Base")
    with pytest.raises(InputError, match="'GridCoordinates' is a link"):
        read_here(tmp_path / "a.cgns")
