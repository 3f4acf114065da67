"""What the window draws, checked on its pixels."""

import weakref
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import colormaps
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from edg_gui.model.view import View
from edg_gui.qt.viewport.adjusters import ViewSlider
from edg_gui.qt.viewport.colorbar import bar_rect
from edg_gui.qt.widgets.theme import apply_theme
from solver.mesh.spec import MeshSpec
from tests.edg_gui.qt.gestures import choose_menu, click, select, settle, type_into, wait_for
from tests.edg_gui.qt.viewport.pointer import colour_at, colours, drag, load, pixel, roll
from tests.edg_gui.scene.polynomials import case, layer, sigma, u

EXPECTED = {"u": u, "sigma": lambda point: np.linalg.norm(sigma(point)), "trace": u}


def colour_of(scale, value):
    return 255 * np.array(colormaps[scale.colormap]((value - scale.low) / (scale.high - scale.low))[:3])


def test_flat_fields_and_their_bar_have_the_colours_of_the_solution(window, tmp_path):
    area = load(window, case(2))
    mesh = window.session.result.mesh
    for name, expected in EXPECTED.items():
        click(area.toolbar.buttons[name])
        settle(window)
        area.save_png(tmp_path / "view.png")
        picture, ((scale, column),) = colours(QImage(str(tmp_path / "view.png"))), area.stage.arrangement.bars
        places = mesh.face_centroids[mesh.face_measures > 0.1] if name == "trace" else mesh.cell_centroids
        for pane in (0, 1):
            drawn = [colour_at(picture, pixel(area, point, pane)) for point in places]
            np.testing.assert_allclose(drawn, [colour_of(scale, expected(point)) for point in places], atol=6)
        middle = colour_at(picture, bar_rect(column).center())
        np.testing.assert_allclose(middle, colour_of(scale, (scale.low + scale.high) / 2), atol=4)
        title = area.stage.arrangement.titles[1]
        assert picture[title.top() : title.bottom(), title.left() : title.right()].min() < 100


def test_cut_shows_the_solution_inside_and_follows_its_controls(window):
    area = load(window, replace(case(3), view=View(edges=False)))

    def check(name, point):
        settle(window)
        drawn = colour_at(colours(area.stage.image()), pixel(area, point, 1))
        np.testing.assert_allclose(drawn, colour_of(area.stage.scene.panes[1].scale, EXPECTED[name](point)), atol=12)

    check("u", (0.3, 0.5, 0.7))
    click(area.toolbar.buttons["sigma"])
    check("sigma", (0.3, 0.5, 0.7))
    select(area.adjusters.axis, "x")
    QTest.keyClick(area.adjusters.cut, Qt.Key.Key_PageDown)
    roll(area, QPointF(200, 200), 5, Qt.KeyboardModifier.ControlModifier)
    check("sigma", (0.35, 0.2, 0.4))
    assert area.adjusters.place.text() == "x = 0.35"
    click(area.adjusters.flip)
    click(area.toolbar.buttons["trace"])
    settle(window)
    skeleton = layer(area.stage.scene.panes[0])
    np.testing.assert_allclose(skeleton.values, u(skeleton.points), atol=1e-10)
    assert skeleton.points[:, 0].min() == pytest.approx(0.35)


def test_comparison_has_linked_cameras_and_one_range_until_it_is_unlinked(window):
    area = load(window, replace(case(2, k=0), compare=None))
    for name in ("compare", "warp"):
        click(area.toolbar.buttons[name])
    settle(window)
    assert [pane.title.plain for pane in area.stage.scene.panes] == ["EDG, k = 0", "HDG, k = 0"]

    def eyes():
        return {drawing.renderer.GetActiveCamera().GetPosition() for drawing in area.stage.canvas.drawings}

    def is_not_yet_in_the_case():
        assert window.session.case.view.camera is None

    before = eyes()
    drag(area, pixel(area, (0.5, 0.5), 1), (60, 20), is_not_yet_in_the_case)
    assert eyes() == {window.session.case.view.camera.position} != before
    window.session.history.undo()
    assert eyes() == before

    choose_menu(window, "View", "More fields", "Jump of the numerical flux")
    settle(window)
    assert len(area.stage.arrangement.bars) == 1
    click(area.toolbar.buttons["options"])
    click(area.toolbar.options.shared)
    settle(window)
    (edg, _), (hdg, _) = area.stage.arrangement.bars
    assert edg.high > 1e-3 > 1e-7 > hdg.high

    type_into(area.toolbar.options.low, "1,5")
    assert area.toolbar.options.mistake.isVisible() and window.session.case.view.range is None
    type_into(area.toolbar.options.low, "-2")
    type_into(area.toolbar.options.high, "2")
    area.toolbar.options.close()
    click(area.toolbar.buttons["difference"])
    settle(window)
    (fixed, _), (difference, _) = area.stage.arrangement.bars
    assert (fixed.low, fixed.high) == (-2, 2) and difference.low == -difference.high


def test_flat_view_pans_with_a_drag_and_zooms_about_the_pointer(window):
    area, point = window.view_area, (0.25, 0.75)
    start, width = pixel(area, point), pixel(area, (1, 0)).x() - pixel(area, (0, 0)).x()
    drag(area, start, (40, 30))
    roll(area, start + QPointF(40, 30), 2)
    wait_for(lambda: not area.stage.moving)
    assert (pixel(area, point) - start - QPointF(40, 30)).manhattanLength() < 1e-6
    assert pixel(area, (1, 0)).x() - pixel(area, (0, 0)).x() == pytest.approx(1.2**2 * width)
    assert area.inspection.cell is None
    choose_menu(window, "View", "Camera", "Reset")
    assert pixel(area, point) == start


def test_large_scene_is_lighter_while_it_moves_and_its_edges_do_not_hide_it(window):
    area = load(window, replace(case(2, MeshSpec("triangles", 140), k=0), compare=None))
    (drawing,) = area.stage.canvas.drawings

    def elements_shown():
        return sum(len(each.elements) for each, actor in drawing.full + drawing.draft if actor.GetVisibility())

    at_rest, moving = elements_shown(), []
    drag(area, QPointF(300, 200), (10, 0), lambda: moving.append(elements_shown()))
    assert moving[0] < at_rest / 3 and elements_shown() == at_rest
    centre = pixel(area, (0.2, 0.8)).toPoint()
    patch = colours(area.stage.image())[centre.y() - 4 : centre.y() + 5, centre.x() - 4 : centre.x() + 5]
    assert patch.mean() > 0.8 * colour_of(drawing.pane.scale, u((0.2, 0.8))).mean()


def test_scenes_that_are_no_longer_shown_are_freed(window):
    area, arrays = window.view_area, []
    for name in ("sigma", "trace", "u") * 2:
        drawn = layer(area.stage.scene.panes[0])
        arrays += [weakref.ref(drawn.points), weakref.ref(drawn.values)]
        del drawn
        click(area.toolbar.buttons[name])
        settle(window)
    # VTK 9.4 lets go of an array only when it is handed further ones.
    click(area.toolbar.buttons["sigma"])
    settle(window)
    assert [array() is None for array in arrays] == [True] * len(arrays)


def test_picture_follows_the_theme(window):
    assert colours(window.view_area.stage.image())[2, 2].min() > 240
    apply_theme("dark")
    settle(window)
    assert colours(window.view_area.stage.image())[2, 2].max() < 50


def test_the_picture_is_rough_only_while_a_slider_is_held(window):
    area = load(window, replace(case(2), view=View(warp=0.3)))
    slider = next(each for each in area.findChildren(ViewSlider) if each.isVisible())
    before = area.stage.image()
    for let_go in (lambda: slider.setSliderDown(False), slider.hide):
        slider.setSliderDown(True)
        assert area.stage.image() != before
        let_go()
        assert area.stage.image() == before
