import numpy as np

from solver.mesh.geometry.shapes import face_loops
from solver.mesh.mesh import Mesh
from solver.mesh.sides import name_sides

L_SHAPE = Mesh.from_polygons([[0, 0], [1, 0], [3, 0], [3, 1], [1, 1], [1, 2], [0, 2]], [range(7)])


def lengths(mesh):
    return {name: mesh.face_measures[faces].sum() for name, faces in mesh.boundaries.items()}


def test_sides_on_the_box_have_its_names_and_others_are_numbered_by_size():
    assert lengths(name_sides(L_SHAPE)) == {"left": 2, "right": 1, "bottom": 3, "top": 1, "side 1": 2, "side 2": 1}


def test_groups_and_their_names_are_left_as_they_are():
    named = lengths(name_sides(L_SHAPE.named(boundaries={"Left": np.array([0])})))
    assert named == {"Left": 1, "right": 1, "bottom": 2, "top": 1, "side 1": 2, "side 2": 2, "side 3": 1}


def test_circle_is_one_side():
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    disc = Mesh.from_polygons(np.column_stack([np.cos(angles), np.sin(angles)]), [range(24)])
    assert list(name_sides(disc).boundaries) == ["side 1"]


def test_staircase_has_a_short_list_of_sides_that_covers_it():
    steps = [corner for i in range(50) for corner in ([50 - i, i], [50 - i, i + 1])]
    named = lengths(name_sides(Mesh.from_polygons([[0, 0], *steps, [0, 50]], [range(102)])))
    assert (len(named), sum(named.values())) == (65, 200)


def test_solid_has_front_and_back_in_y():
    corner = Mesh.from_polyhedra(np.vstack([np.zeros(3), np.eye(3)]), *face_loops("tetra", np.array([[0, 1, 2, 3]])))
    normals = {name: corner.face_normals[faces[0]] for name, faces in name_sides(corner).boundaries.items()}
    np.testing.assert_allclose([normals[name] for name in ("left", "front", "bottom")], -np.eye(3))
    assert len(normals) == 4
