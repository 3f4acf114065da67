"""The points that a step stores of what was pointed at."""

import numpy as np
import pytest

from edg_gui.model import Case, with_kind
from edg_gui.model.shaping import pieces_with, point_inside, points_of_cells, vertex_now
from solver import Domain, Mesh, MeshSpec, Problem, Region, Step
from solver.mesh.generators import KINDS


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [1e-6, 1.0, 1e6])
def test_a_click_on_a_corner_or_a_face_is_stored_inside_its_cell_and_next_to_the_click(kind, size):
    mesh = MeshSpec(kind, 3, Domain(size=(size, size), height=size), step=[Step(agglomerate=4)]).build()
    rng = np.random.default_rng(0)
    for face in rng.integers(mesh.n_faces, size=12):
        cell = int(mesh.face_cells[face, 0])
        for near in (mesh.points[mesh.faces[face][0]], mesh.points[mesh.faces[face][:2]].mean(axis=0)):
            point, reach = np.array(point_inside(mesh, cell, tuple(near))), mesh.cell_diameters[cell]
            around = point + 2e-6 * reach * rng.uniform(-1, 1, (8, mesh.dim))
            assert (mesh.locate(around) == cell).all() and np.linalg.norm(point - near) < 0.02 * reach


def test_a_click_well_inside_a_cell_keeps_few_digits():
    square = Mesh.from_polygons([(0, 0), (1, 0), (1, 1), (0, 1)], [[0, 1, 2, 3]])
    assert point_inside(square, 0, (0.3012345, 0.1198765)) == (0.3, 0.12)


def test_pieces_of_a_fitted_cell_count_as_one():
    spec, problem = MeshSpec("quads", 2, fit=True), Problem(f="1", region=[Region(where="x < 0.2", c="2")])
    shown, shaped = spec.build(problem=problem), MeshSpec("quads", 2).build()
    points = [(0.1, 0.1), (0.4, 0.1), (0.7, 0.1)]
    cells = shown.locate(points).tolist()
    assert set(pieces_with(shown, shaped, cells[0])) == set(cells[:2])
    assert points_of_cells(shown, shaped, list(zip(points, cells, strict=True)), lagging=False) == pytest.approx(
        np.array([points[0], points[2]]), abs=0.01
    )


def test_a_vertex_is_followed_through_moves_that_are_not_drawn_yet():
    start, halfway, end = (0.5, 0.5), (0.55, 0.5), (0.6, 0.5)
    shown, wanted = (MeshSpec(step=[Step(move=(start, to))]) for to in (halfway, end))
    assert vertex_now(halfway, 1e-9, shown, wanted) == end
    assert vertex_now(halfway, 1e-9, shown, MeshSpec()) == start
    assert vertex_now((0.25, 0.5), 1e-9, shown, wanted) == (0.25, 0.5)


def test_steps_and_fit_outlast_a_file():
    spec = MeshSpec(file="plate.msh", step=[Step(agglomerate=9)], fit=True)
    mesh = with_kind(Case(mesh=spec), "quads", 2).mesh
    assert (mesh.file, mesh.step, mesh.fit) == (None, spec.step, True)
