"""What every generated or refined mesh must satisfy."""

import numpy as np
import pytest

from solver.mesh.description import Domain
from solver.problem import Problem
from solver.runs.solving import solve
from solver.spaces.methods import Method

# A notch, a sharp corner, a hole, and a hole much smaller than a cell.
AWKWARD = Domain(
    shape="polygon",
    outline=((0, 0), (3, 0), (3, 1), (1.5, 1.2), (3.2, 2), (0, 2.5), (0.6, 1.2)),
    holes=(((1, 0.3), (1.5, 0.3), (1.2, 0.7)), ((1, 1.7), (1.05, 1.7), (1.05, 1.75), (1, 1.75))),
)


def side_measures(mesh):
    return {name: mesh.face_measures[faces].sum() for name, faces in mesh.boundaries.items()}


def corner_angles(mesh):
    """The angle in degrees at each vertex of each polygon."""
    loops = mesh.cell_vertices
    edges = (mesh.points[loops.values[loops.following]] - mesh.points[loops.values]) @ (1, 1j)
    return 180 - np.angle(edges[loops.following] / edges, deg=True)


def assert_fills(mesh, measure, boundary_measure):
    """A gap or a face that matches no other adds to the boundary; an overlap adds to the measure."""
    assert mesh.measure == pytest.approx(measure, rel=1e-11)
    assert mesh.boundary_measure == pytest.approx(boundary_measure, rel=1e-11)
    assert sorted(np.concatenate(list(mesh.boundaries.values()))) == list(mesh.boundary_faces)
    assert len(np.unique(mesh.faces.values)) == len(mesh.points)


def assert_passes_patch_test(mesh):
    exact = "1 + x - 2*y + x^2 - 3*x*y" + (" + y*z - z^2" if mesh.dim == 3 else "")
    for name in ("edg", "hdg"):
        errors = solve(mesh, Problem(exact=exact, c="2"), Method(name, 1), linear_solver="direct").errors
        assert max(errors.relative_u, errors.relative_sigma) < 1e-8
