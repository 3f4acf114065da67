from itertools import product

import numpy as np
import pytest
from vtkmodules.vtkRenderingCore import vtkRenderer

from edg_gui.model.view import Camera, View
from edg_gui.scene.actors import aim
from edg_gui.scene.build import build_scene
from edg_gui.scene.camera import DIRECTIONS, OBLIQUE, camera_for, frame, looking, project, ray, turned, zoomed
from tests.edg_gui.scene.polynomials import solved

BOX = np.array([[1.0, -2.0, 0.0], [6.0, -1.0, 2.0]])
CORNERS = np.array(list(product(*BOX.T)))


@pytest.mark.parametrize(("aspect", "parallel"), list(product((0.5, 2.0), (False, True))))
def test_vtk_draws_a_point_where_the_probe_looks_for_it(aspect, parallel):
    camera, renderer = looking(BOX, OBLIQUE, aspect, parallel), vtkRenderer()
    aim(renderer, camera, parallel, aspect)
    matrix = renderer.GetActiveCamera().GetCompositeProjectionTransformMatrix(aspect, -1, 1)
    seen = np.array([matrix.MultiplyPoint((*corner, 1)) for corner in CORNERS])
    spots = project(camera, parallel, CORNERS)
    np.testing.assert_allclose(seen[:, :2] / seen[:, 3:] * [max(aspect, 1), max(1 / aspect, 1)], spots, atol=1e-5)
    start, direction = ray(camera, parallel, spots[0])
    np.testing.assert_allclose(np.cross(CORNERS[0] - start, direction), 0, atol=1e-12)


@pytest.mark.parametrize("direction", DIRECTIONS.values())
def test_standard_views_just_fit_the_pane(direction):
    reach = np.abs(project(looking(BOX, direction, 2.0), False, CORNERS)).max(axis=0) / [2, 1]
    assert 0.9 < reach.max() < 1


def test_zoom_keeps_the_point_under_the_pointer():
    camera = looking(BOX, OBLIQUE, parallel=True)
    before = project(camera, True, CORNERS)
    after = project(zoomed(camera, 3.0, before[0], BOX), True, CORNERS)
    np.testing.assert_allclose(after - before[0], 3 * (before - before[0]), atol=1e-12)


def test_turning_keeps_z_upright_and_stops_at_the_pole():
    camera = turned(looking(BOX, OBLIQUE), (0.7, 0.2))
    assert frame(camera)[0, 2] == pytest.approx(0)
    np.testing.assert_allclose(frame(turned(camera, (0, -9)))[2], [0, 0, 1], atol=1e-12)


@pytest.mark.parametrize("camera", [looking(BOX, OBLIQUE), Camera((0, 0, 0), (0, 0, 0), (0, 1, 0), 1.0)])
def test_flat_scene_is_seen_from_above_whatever_the_case_says(camera):
    np.testing.assert_allclose(frame(camera_for(build_scene(solved(2), View()), View(camera=camera))), np.eye(3))
