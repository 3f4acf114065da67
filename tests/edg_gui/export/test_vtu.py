"""Exported .vtu files, read back by VTK."""

import meshio
import numpy as np
import pytest
import pyvista

from edg_gui.export.vtu import write_mesh, write_solution
from edg_gui.model.case import Case
from edg_gui.model.result import solve_case
from solver import Boundary, Domain, Region, solve
from solver.mesh.generators import KINDS
from solver.mesh.readers import read_mesh
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method
from tests.solver.mesh.generators.checks import side_measures


@pytest.mark.parametrize(("kind", "k"), [("voronoi", 0), ("voronoi", 1), ("quads", 5), ("prisms", 1), ("hexahedra", 3)])
def test_vtk_interpolates_the_true_polynomials(kind, k, tmp_path):
    dim = KINDS[kind].dim
    problem = Problem(exact=f"(x + 2y{' - z' * (dim == 3)})^{k + 1}")
    result = solve_case(Case(mesh=MeshSpec(kind, 2), problem=problem, method=Method(k=k)))
    fields, trace = map(pyvista.read, write_solution(result, tmp_path / "a.vtu"))
    for grid, name in ((fields, "u"), (trace, "trace")):
        for index in range(0, grid.n_cells, 3):
            cell = grid.GetCell(index)
            nodes = [cell.GetPointId(i) for i in range(cell.GetNumberOfPoints())]
            weights = np.zeros(len(nodes))
            cell.InterpolateFunctions([0.21, 0.13, 0.34], weights)
            x, y, z = weights @ grid.points[nodes]
            assert weights @ grid[name][nodes] == pytest.approx((x + 2 * y - z) ** (k + 1), abs=1e-7)
    slope = (k + 1) * (fields.points @ [1, 2, -1]) ** k
    np.testing.assert_allclose(fields["sigma"], np.outer(slope, [1, 2, -(dim == 3)]), atol=1e-6)
    assert np.abs(fields.compute_cell_sizes()["Area" if dim == 2 else "Volume"]).sum() == pytest.approx(1)


def test_jumps_and_errors_of_both_methods_are_kept(tmp_path):
    result = solve_case(Case(mesh=MeshSpec("quads", 3), compare=Method("hdg", 0)))
    paths = write_solution(result, tmp_path / "a.vtu")
    assert [path.name for path in paths] == ["a.vtu", "a-trace.vtu", "a-compare.vtu", "a-compare-trace.vtu"]
    for solution, grid in zip(result.solutions, map(pyvista.read, paths[::2]), strict=True):
        x, y, _ = grid.points.T
        cells = np.repeat(grid["cell"], grid.n_points // grid.n_cells)
        np.testing.assert_allclose(grid["u"], solution.u(grid.points[:, :2], cells), atol=1e-14)
        np.testing.assert_allclose(grid["u"] + grid["error_u"], np.sin(np.pi * x) * np.sin(np.pi * y), atol=1e-14)
        np.testing.assert_array_equal(grid["cell_error_sigma"], solution.errors.cell_sigma[grid["cell"]])
        assert np.ptp(grid["u"][np.hypot(x - 1 / 3, y - 1 / 3) < 1e-9]) > 1e-3


@pytest.mark.parametrize("kind", KINDS)
def test_a_mesh_comes_back_with_the_same_cells(kind, tmp_path):
    mesh = MeshSpec(kind, 3).build()
    write_mesh(mesh.named(regions={"steel": np.arange(2), "7": np.arange(2, mesh.n_cells)}), tmp_path / "a.vtu")
    found = read_mesh(tmp_path / "a.vtu")
    np.testing.assert_array_equal(found.points, mesh.points)
    np.testing.assert_array_equal(found.cells.sizes, mesh.cells.sizes)
    np.testing.assert_allclose(found.cell_measures, mesh.cell_measures)
    assert {name: len(cells) for name, cells in found.regions.items()} == {"7": mesh.n_cells - 2, "steel": 2}
    assert found.aliases["regions"] == {"8": "steel"}
    assert pyvista.read(tmp_path / "a.vtu")["region"].tolist() == [8] * 2 + [7] * (mesh.n_cells - 2)


@pytest.mark.parametrize("kind", ["voronoi", "hexahedra"])
def test_a_fitted_slit_reopens_whole(kind, tmp_path):
    problem = Problem(f="1", region=[Region(where="x + 2y > 0.4", c="3")], boundary=[Boundary(group="end", flux="1")])
    slit = Domain(shape="sector", angle=360, segments=2)
    mesh = MeshSpec(kind, 2, slit, distortion=0.2, fit=True).build(problem=problem)
    odd = 'R&D <"é">: a'
    mesh = mesh.named(
        regions={odd: np.arange(3), "end": np.arange(2, 5)},
        boundaries={**mesh.boundaries, odd: mesh.boundary_faces[:4]},
        aliases={"boundaries": {"1": "start"}},
        cell_data={"porosity": np.linspace(0, 1, mesh.n_cells)},
    )
    write_mesh(mesh, tmp_path / "a.vtu")
    found = read_mesh(tmp_path / "a.vtu")
    assert side_measures(found) == pytest.approx(side_measures(mesh), rel=1e-12)
    assert {name: list(cells) for name, cells in found.regions.items()} == {odd: [0, 1, 2], "end": [2, 3, 4]}
    assert found.aliases["boundaries"] == {"1": "start"}
    np.testing.assert_array_equal(found.cell_data["porosity"], mesh.cell_data["porosity"])
    before, after = (solve(each, problem, Method("edg", 0)) for each in (mesh, found))
    assert (after.unknowns, after.integral_u) == pytest.approx((before.unknowns, before.integral_u), rel=1e-9)


def test_groups_are_dropped_with_a_note_once_another_program_has_changed_the_mesh(tmp_path):
    write_mesh(MeshSpec("quads", 4, Domain(shape="disc")).build(), tmp_path / "a.vtu")
    assert meshio.read(tmp_path / "a.vtu").field_data["boundary:outer"][0] == 2
    grid = pyvista.read(tmp_path / "a.vtu")
    part = grid.extract_cells(range(4))
    part.field_data.update(grid.field_data)
    part.save(tmp_path / "b.vtu")
    found = read_mesh(tmp_path / "b.vtu")
    assert "outer" not in found.boundaries and "changed the mesh" in found.notes[0]


def test_arrays_of_several_compressed_blocks_come_back_whole(tmp_path):
    mesh = MeshSpec("quads", 256).build()
    write_mesh(mesh, tmp_path / "a.vtu")
    grid = pyvista.read(tmp_path / "a.vtu")
    np.testing.assert_array_equal(grid.points[:, :2], mesh.points)
    np.testing.assert_array_equal(grid.cell_connectivity, mesh.cell_vertices.values)
