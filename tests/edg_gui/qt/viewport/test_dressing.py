"""Insets, labels and what floats over the picture, by mouse and keys."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from edg_gui.export.opening import open_any
from edg_gui.model.board import Board, BoardPane
from edg_gui.model.casefile import from_toml, to_toml
from edg_gui.model.view import FigureStyle, View
from solver.mesh.description import Domain
from solver.mesh.spec import MeshSpec
from tests.edg_gui.export.figure.reading import pixels, words
from tests.edg_gui.qt.dialogs.test_export_dialog import opened, save
from tests.edg_gui.qt.gestures import choose_menu, click, pause, press, select, settle, type_into, wait_for
from tests.edg_gui.qt.tabs.clicks import open_tab
from tests.edg_gui.qt.viewport.pointer import click_at, colour_at, colours, drag, hover, load, pixel, roll
from tests.edg_gui.qt.viewport.test_picture import colour_of
from tests.edg_gui.scene.polynomials import case, u

L_SHAPE = replace(
    case(2, MeshSpec("quads", 4, Domain(shape="lshape"))),
    compare=None,
    view=View(edges=False),
    figure=FigureStyle(dpi=60),
)


def target(area, number=0):
    pane, loupe = area.stage.loupes[number]
    return area.stage.arrangement.rect(pane, loupe.target)


def test_an_inset_is_dragged_out_moved_exported_and_closed(window, tmp_path):
    area = load(window, L_SHAPE.as_new_work())
    press(window, "Ctrl+I")
    start = pixel(area, (-0.7, 0.7))
    drag(area, start, (pixel(area, (-0.3, 0.5)) - start).toTuple())
    (inset,) = window.session.case.view.inset
    assert inset.at == pytest.approx((-0.5, 0.6), abs=1e-3) and inset.size == pytest.approx((0.4, 0.2), abs=1e-3)
    assert inset.place == (1, 0) and area.picking.mode is None

    box, picture, scale = target(area), colours(area.stage.image()), area.stage.scene.panes[0].scale
    for x, y in ((0.1, 0.2), (0.9, 0.8)):
        drawn = colour_at(picture, box.topLeft() + QPointF(x * box.width(), y * box.height()))
        np.testing.assert_allclose(drawn, colour_of(scale, u((-0.7 + 0.4 * x, 0.7 - 0.2 * y))), atol=5)

    drag(area, box.center(), (0, -900))
    roll(area, target(area).center(), 1)
    (moved,) = window.session.case.view.inset
    assert moved.place == (1, 1) and moved.size == pytest.approx(np.divide(inset.size, 1.2), rel=1e-3)
    assert window.session.case.view.camera is None
    hover(area, (-0.5, -0.5))
    assert window.status.reading.text()
    hover(area, (0.6, 0.8))  # what lies under the inset is not what is seen there
    assert not window.status.reading.text()
    drag(area, target(area).bottomLeft() + QPointF(8, -8), (-30, 15))
    assert target(area).width() == pytest.approx(box.width() + 30, abs=2)

    export = opened(window)
    select(export.form.preset, "SIAM journals")
    type_into(export.form.dpi, "60")
    type_into(export.form.title, r"Corner $\omega = 3\pi/2$")
    type_into(export.form.bar_label, "Kelvin")
    click(export.form.own_lines)
    save(export, tmp_path / "corner.pdf")
    reopened, text = open_any(tmp_path / "corner.pdf"), words(tmp_path / "corner.pdf")
    assert reopened == window.session.case and "Kelvin" in text and "Corner" in text and "$" not in text
    assert reopened.figure.width_mm == pytest.approx(5.125 * 25.4, abs=0.1) and reopened.figure.line_width == 0.4

    settle(window)
    drag(area, target(area).topRight() + QPointF(-8, 8), (0, 0))
    assert window.session.case.view.inset == () and area.stage.loupes == []
    assert colour_at(colours(area.stage.image()), box.center()).min() > 240


def test_a_click_puts_an_inset_on_a_corner_in_all_panes_or_in_the_selected_one(window, tmp_path):
    board = Board(pane=(BoardPane(), BoardPane(changes={"view.field": "mesh"})))
    area = load(window, replace(L_SHAPE, board=board))
    choose_menu(window, "View", "Camera", "Add a zoom inset")
    click_at(area, (0.012, -0.012), 1)
    assert [window.session.view_of(pane).inset[0].at for pane in (0, 1)] == [(0, 0), (0, 0)]
    window.session.history.undo()
    window.session.select(1)
    press(window, "Ctrl+I")
    click_at(area, (-0.5, 0.5), 1)
    assert [pane for pane, _ in area.stage.loupes] == [1]
    assert from_toml(to_toml(window.session.document, tmp_path), tmp_path) == window.session.document


def test_a_zoomed_figure_has_the_shape_that_the_pane_has_when_it_is_exported(window, tmp_path):
    area = load(window, replace(L_SHAPE, figure=FigureStyle(dpi=60, colorbar=False, pane_titles=False)))
    roll(area, pixel(area, (-0.4, 0.4)), 12)
    wait_for(lambda: not area.stage.moving)
    assert window.session.case.view.camera.aspect == pytest.approx(area.stage.arrangement.aspect, abs=1e-3)
    window.resize(1100, 760)
    pause(50)
    screen, pane = colours(area.stage.image()), area.stage.arrangement.panes[0]
    save(opened(window), tmp_path / "zoomed.png")
    printed = pixels(tmp_path / "zoomed.png")[:, :, :3]
    assert printed.shape[1] / len(printed) == pytest.approx(pane.width() / pane.height(), rel=0.03)
    np.testing.assert_allclose(printed[2, 2], screen[pane.top() + 5, pane.left() + 5], atol=4)
    np.testing.assert_allclose(printed[-3, -3], screen[pane.bottom() - 5, pane.right() - 5], atol=4)


def test_new_work_typesets_a_label_and_marks_a_bad_one(window):
    area = window.view_area

    def label_after(text):
        type_into(area.toolbar.options.label, text)
        settle(window)
        ((scale, column),) = area.stage.arrangement.bars
        words = colours(area.stage.image())[column.top() : column.top() + 50, column.left() : column.right()]
        return scale.label, words

    click(area.toolbar.buttons["options"])
    label, drawn = label_after(r"$\vartheta_h$")
    inked = np.flatnonzero((drawn.max(axis=2) < 120).any(axis=0))
    assert label.typeset and 5 < np.ptp(inked) < 25
    label, drawn = label_after(r"$\vat$")
    assert r"\vat is unknown" in area.toolbar.options.mistake.text() == window.status.message.text()
    assert ((drawn[..., 0] > 180) & (drawn[..., 1] < 90)).any()
    assert label_after("")[0].plain == "u_h" and window.session.case.figure.labels == {}
    area.toolbar.options.close()
    assert QApplication.cursorFlashTime() == 0


def test_levels_and_opacity_are_typed_and_dragged_and_nothing_covers_the_controls(window):
    area = load(window, case(3, MeshSpec("hexahedra", 2), k=0))
    click_at(area, (0.3, 0.5, 0.7))
    card = area.inspection.card.geometry()
    assert area.inspection.card.isVisible() and area.stage.rect().contains(card)
    assert not any(card.intersects(rect) for rect in (*area.stage.arrangement.panes, area.stage.arrangement.bars[0][1]))
    press(window, "Escape")
    assert area.stage.arrangement.bars[0][1].right() > card.left()

    drag(area, pixel(area, (0.3, 0.5, 0.7)), (20, 70))
    corners = area.stage.pixels(0, np.array(list(product((0, 1), repeat=3))))
    assert all(area.stage.arrangement.pane_at(corner) == 0 for corner in corners)

    click(area.toolbar.buttons["options"])
    options = area.toolbar.options
    click(options.boxes["contours"])
    type_into(options.levels, "1, two")
    assert options.mistake.isVisible() and window.session.case.view.levels == ()
    type_into(options.levels, "2.5, 1.5")
    settle(window)
    surfaces = area.stage.scene.panes[0].layers[-1]
    assert set(surfaces.values) == {1.5, 2.5} and surfaces.opacity < 1 and options.opacity.isVisible()
    options.close()

    window.session.set_solves_as_edited(False)
    window.session.edit(replace(window.session.case, compare=None, mesh=MeshSpec("hexahedra", 3)), "Refine")
    wait_for(window.notice.isVisible)
    assert area.adjusters.isVisible() and not window.notice.geometry().intersects(area.adjusters.geometry())


def test_the_default_line_is_drawn_while_its_plot_is_in_front(window):
    area = window.view_area

    def is_drawn():
        picture = colours(area.stage.grab().toImage())
        row = [colour_at(picture, pixel(area, (x, 0.5))) for x in np.linspace(0.2, 0.8, 20)]
        return any(red > 230 and green < 110 for red, green, _ in row)

    assert not is_drawn()
    open_tab(window, "Line plot")
    assert is_drawn()
    open_tab(window, "Results")
    assert not is_drawn()


def test_a_lifted_field_has_an_axis_on_its_leftmost_corner(window):
    area = load(window, replace(case(2), compare=None, view=View(warp=0.5, range=(1.0, 9.0))))
    picture = colours(area.stage.image())
    for height in (0.25, 0.45):  # u is 1 at this corner, so the field leaves the axis free
        x, y = pixel(area, (0, 0, height)).toPoint().toTuple()
        assert picture[y, x - 1 : x + 2].min() < 200 < picture[y, x + 4].min()
    x, y = pixel(area, (0, 0, 0.5 * 7 / 8)).toPoint().toTuple()
    assert picture[y - 5 : y + 5, x - 18 : x - 6].min() < 160  # the number 8


def test_a_harmless_note_on_a_mesh_is_said_once_and_a_serious_one_warns(window, tmp_path):
    # Two triangles that do not touch, in a file with three coordinates.
    (tmp_path / "two.off").write_text("OFF\n6 2 0\n0 0 0\n1 0 0\n0 1 0\n2 0 0\n3 0 0\n2 1 0\n3 0 1 2\n3 3 4 5\n")
    load(window, case(2, MeshSpec(file=str(tmp_path / "two.off"))))
    tab = open_tab(window, "Results")
    wait_for(lambda: tab.found is not None and not tab.worker.busy)
    assert "read as 2D" in window.sidebar.mesh.notes.text() and "read as 2D" not in tab.small_print.text()
    assert [("separate parts" in line, "read as 2D" in line) for line in tab.found[1].lines] == [(True, False)]
