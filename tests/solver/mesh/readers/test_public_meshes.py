"""Files from other projects, against the values in their manifest."""

import csv
from pathlib import Path

import pytest

from solver.mesh.readers import read_mesh
from solver.problem import Problem
from solver.runs.solving import solve
from solver.spaces.methods import Method
from solver.support.errors import InputError
from tests.solver.mesh.readers.samples import read_here

MESHES = Path(__file__).parents[5] / "shared" / "meshes"
ROWS = [
    row | {"file": str(manifest.parent.relative_to(MESHES) / row["file"])}
    for manifest in sorted(MESHES.glob("**/manifest.csv"))
    for row in csv.DictReader(manifest.read_text(encoding="utf-8").splitlines())
]
QUADRATICS = {2: "1 + 2*x - y + x^2 - 3*x*y + 2*y^2", 3: "1 + 2*x - y + z + x^2 - 3*x*y + 2*y^2 + y*z - z^2"}


@pytest.mark.parametrize("row", [row for row in ROWS if row["expect"] == "solve"], ids=lambda row: row["file"])
def test_public_mesh_has_its_cells_and_measure_and_passes_the_patch_test(row, public_meshes):
    mesh = read_here(public_meshes / row["file"])
    assert (mesh.dim, mesh.n_cells) == (int(row["dim"]), int(row["cells"]))
    assert mesh.measure == pytest.approx(float(row["measure"]), rel=1e-8)
    # A wrong face fails EDG too, and on the largest meshes HDG takes five times as long.
    for name in ("edg", "hdg") if mesh.dim == 2 or mesh.n_faces < 5000 else ("edg",):
        errors = solve(mesh, Problem(exact=QUADRATICS[mesh.dim], c="2"), Method(name, 1)).errors
        assert max(errors.relative_u, errors.relative_sigma) < 1e-6


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("petsc_sphere_surface_bin22.msh", "a surface in 3D"),
        ("porepy_lines_only.vtu", "only lines"),
        ("more/vtkio_box_surface.vtu", "a surface in 3D"),
        ("more/ngsolve_line_1d.vol", "only lines"),
    ],
)
def test_surface_and_lines_are_refused(name, cause, public_meshes):
    with pytest.raises(InputError, match=cause):
        read_here(public_meshes / name)


@pytest.mark.parametrize(("name", "length"), [("sfepy_t_junctions.mesh", 1.2), ("opensn_hexagons_unmerged.obj", 40)])
def test_mended_interfaces_are_no_boundary(name, length, public_meshes):
    assert read_mesh(public_meshes / name).boundary_measure == pytest.approx(length)


@pytest.mark.parametrize(
    ("name", "regions", "boundaries"),
    [
        ("petsc_square_clockwise_bin22.msh", "interior", "bottom rightside top leftside"),
        ("mfem_nested_cubes_22.msh", "1 2", "1 2 3 4 5 6"),
        ("ngsolve_two_domains_2d.vol", "outer inner", "b r t l"),
        ("p4est_plate_hole_2d.inp", "Surface11", " ".join(f"Line{number}" for number in range(1, 9))),
        ("more/freefem_disc_4materials_bin41.msh", "1 3 4 5", "1"),
        ("lymph_unit_square.mat", "1", "2 3 4 5"),
    ],
)
def test_public_mesh_keeps_its_groups(name, regions, boundaries, public_meshes):
    mesh = read_here(public_meshes / name)
    assert (set(mesh.regions), set(mesh.boundaries)) == (set(regions.split()), set(boundaries.split()))
