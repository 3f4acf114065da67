"""Meshes to edit, and what every edit must keep."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from solver import Domain, Mesh, MeshSpec, Method, Problem, solve
from solver.mesh.sides import name_sides
from tests.solver.mesh.generators.checks import AWKWARD, assert_fills, side_measures
from tests.solver.mesh.solids import L_SHAPE, U_SHAPE, prism
from tests.solver.problems import KINDS_2D, KINDS_3D

FILES = Path(__file__).parents[3] / "data" / "meshes"
SPECS = {
    **{kind: MeshSpec(kind, 5, distortion=0.2) for kind in KINDS_2D},
    **{kind: MeshSpec(kind, 2, distortion=0.2) for kind in KINDS_3D},
    "holes": MeshSpec("voronoi", 6, AWKWARD),
    "microns": MeshSpec("voronoi", 4, Domain(size=(2e-6, 1e-6))),
    "plane file": MeshSpec(file=str(FILES / "gmsh_plate_40.msh"), refine=2),
    "solid file": MeshSpec(file=str(FILES / "gmsh_bar_41_binary.msh"), refine=1),
}
DENTED = {
    "a U": lambda: Mesh.from_polygons(U_SHAPE, [range(8), [3, 4, 5, 6]]),
    "L-shaped prisms": lambda: prism(L_SHAPE, layers=2),
    "U-shaped prisms": lambda: prism(U_SHAPE, layers=2),
}


@cache
def sample(name):
    """A mesh with at least two regions, a note and an alias."""
    mesh = SPECS[name].build() if name in SPECS else name_sides(DENTED[name]())
    west = mesh.cell_centroids[:, 0] < mesh.bounds[:, 0] @ (0.59, 0.41)
    regions = {**mesh.regions, "west": np.flatnonzero(west), "east": np.flatnonzero(~west)}
    return mesh.named(regions=regions, notes=["mended"], aliases={"regions": {"7": "west"}})


def region_measures(mesh):
    return {name: mesh.cell_measures[cells].sum() for name, cells in mesh.regions.items()}


def assert_keeps(edited, mesh):
    assert_fills(edited, mesh.measure, mesh.boundary_measure)
    assert side_measures(edited) == pytest.approx(side_measures(mesh), rel=1e-11, abs=0)
    assert region_measures(edited) == pytest.approx(region_measures(mesh), rel=1e-11, abs=0)
    assert (edited.notes[: len(mesh.notes)], edited.aliases) == (mesh.notes, mesh.aliases)


def assert_is_exact(mesh):
    """The patch test for EDG and HDG: a quadratic in 2D, and in 3D, where a solve costs more, a linear solution."""
    x, y, z = (f"({axis}/{np.ptp(mesh.bounds)})" for axis in "xyz")
    exact = f"1 + {x} - 2*{y} + " + (f"{x}^2 - 3*{x}*{y}" if mesh.dim == 2 else f"3*{z}")
    for name in ("edg", "hdg"):
        errors = solve(mesh, Problem(exact=exact, c="2"), Method(name, 3 - mesh.dim), linear_solver="direct").errors
        assert max(errors.relative_u, errors.relative_sigma) < 1e-8


def shifted(mesh, scale, shift):
    """The same cells elsewhere, where coordinates round in another way."""
    points = scale * mesh.points + shift
    return Mesh(points, mesh.faces, mesh.face_cells, mesh.cells, mesh.face_origins)
