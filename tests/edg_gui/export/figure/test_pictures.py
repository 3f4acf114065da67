from dataclasses import replace

import numpy as np
import pytest
from matplotlib import colormaps

from edg_gui.export.figure.framing import frame_round
from edg_gui.export.figure.raster import fill
from edg_gui.model.view import Camera, View
from solver.mesh.description import Domain
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from tests.edg_gui.export.figure.reading import BARE, CUBE, RAMP, pixels

VIRIDIS = 255 * colormaps["viridis"](np.linspace(0, 1, 256))[:, :3]


def on_bar(colors):
    """Where the nearest colour lies in viridis, from 0 to 1, and how far off it is."""
    distances = np.abs(colors[:, None, :3] - VIRIDIS).max(axis=2)
    return distances.argmin(axis=1) / 255, distances.min(axis=1)


def middle_row(image):
    row = image[len(image) // 2]
    return row[row[:, 3] == 255][2:-2]


def test_u_equal_to_x_runs_through_the_colour_bar_on_two_triangles(export):
    view = View(edges=False, range=(0.0, 1.0), colormap="viridis")
    where, off = on_bar(middle_row(pixels(export(replace(RAMP, view=view), transparent=True, dpi=300, **BARE))))
    assert off.max() <= 1
    assert where == pytest.approx(np.linspace(0, 1, len(where)), abs=0.01)


def test_the_colour_bar_has_the_colours_of_the_field(export):
    view = View(edges=False, range=(0.0, 1.0))
    case = replace(RAMP, problem=Problem(exact="y"), view=view)
    image = pixels(export(case, transparent=True, pane_titles=False, dpi=200))
    opaque = image[len(image) // 2 + 9, :, 3] == 255
    starts = np.flatnonzero(opaque[1:] & ~opaque[:-1])
    field, bar = (image[80:-40, start + 9] for start in starts[:2])
    assert on_bar(field)[0] == pytest.approx(on_bar(bar)[0], abs=0.012)
    assert np.ptp(on_bar(bar)[0]) > 0.7


def test_a_close_up_shows_what_the_camera_does(export):
    camera = Camera((0.7, 0.5, 3.0), (0.7, 0.5, 0.0), (0.0, 1.0, 0.0), 0.1)
    view = View(edges=False, range=(0.0, 1.0), camera=camera)
    where, _ = on_bar(middle_row(pixels(export(replace(RAMP, view=view), transparent=True, **BARE))))
    assert (where[0], where[-1]) == pytest.approx((0.6, 0.8), abs=0.01)


def test_a_hole_is_clear_on_a_transparent_figure_and_white_otherwise(export):
    plate = replace(RAMP, mesh=MeshSpec("triangles", 4, Domain(shape="plate")))
    for transparent in (True, False):
        image = pixels(export(plate, transparent=transparent, **BARE))
        centre = image[len(image) // 2, image.shape[1] // 2]
        assert centre[3] == 0 if transparent else centre.tolist() == [255] * 4


def test_a_solid_is_printed_with_its_camera_and_its_cut(export):
    from_above = Camera((0.5, 0.5, 5.0), (0.5, 0.5, 0.5), (0.0, 1.0, 0.0), 0.9)
    view = View(edges=False, camera=from_above, parallel=True, cut_normal=(1.0, 0.0, 0.0), cut_position=0.5)
    image = pixels(export(replace(CUBE, view=replace(view, range=(0.0, 1.0))), transparent=True, **BARE))
    row = image[len(image) // 2, 6:-6]
    solid = np.flatnonzero(row[:, 3] == 255)
    assert solid[0] == 0 and solid[-1] / len(row) == pytest.approx(0.5, abs=0.02)
    seen = row[solid[:-2], :3]
    unlit = VIRIDIS[np.round(255 * (solid[:-2] + 5) / (len(row) + 10)).astype(int)]
    shade = seen.sum() / unlit.sum()  # one for a whole face, and slight on one that faces the viewer
    assert 0.9 < shade < 1.1
    assert np.abs(seen / shade - unlit).max() <= 3


def test_triangles_that_tile_a_square_leave_no_pixel_out_and_interpolate_exactly():
    from scipy.spatial import Delaunay

    # Many corners lie on pixel centres, where rounding could lose a pixel.
    inner = np.random.default_rng(1).integers(1, 80, (60, 2)) / 2
    points = np.concatenate([[(0, 0), (40, 0), (40, 40), (0, 40)], inner])
    corners = points[Delaunay(points).simplices]
    image = fill(corners, corners @ (2, 4), (40, 40), lambda values: np.round(values)[:, None].astype(np.uint8))
    rows, columns = np.mgrid[:40, :40] + 0.5
    assert (image[:, :, 3] == 255).all()
    assert (image[:, :, 0] == 2 * columns + 4 * rows).all()


def test_a_long_domain_that_a_window_shows_whole_is_not_cropped():
    frame = frame_round(np.array([(-2.4, -0.6), (2.4, 0.6)]))
    assert not frame.close_up and frame.aspect == pytest.approx(4)
