"""Hovering, selecting and picking, by the mouse in the real window."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from edg_gui.model.case import Case
from edg_gui.model.result import Result
from solver.mesh.spec import MeshSpec
from tests.edg_gui.qt.gestures import choose_menu, click, press, settle
from tests.edg_gui.qt.viewport.pointer import click_at, colour_at, colours, hover, load, pixel
from tests.edg_gui.scene.polynomials import case, u


@pytest.mark.parametrize("point", [(0.31, 0.52), (0.31, 0.5, 0.72)])
def test_hovering_reads_both_methods_and_a_click_selects_the_cell(window, point):
    area = load(window, case(len(point)))
    mesh = window.session.result.mesh
    (cell,) = mesh.locate([point])
    hover(area, point, pane=1)
    text = window.status.reading.text()
    assert text.startswith("x 0.31") and f"cell {cell + 1} " in text
    assert [float(value) for value in re.findall(r"u_h (\S+) \([EH]DG", text)] == pytest.approx([u(point)] * 2, 1e-5)
    hover(area, (-0.06, 0.5, 0.5)[: len(point)], pane=1)
    assert window.status.reading.text() == ""

    click_at(area, point)
    card = area.inspection.card
    assert card.isVisible() and card.title.text() == f"Cell {cell + 1} of {mesh.n_cells}"
    assert card.body.text().count(f">{u(mesh.cell_centroids[cell]):.6g}<") == 2
    assert f">{mesh.cell_measures[cell]:.4g}<" in card.body.text()
    before = card.pos()
    QTest.mousePress(card, Qt.MouseButton.LeftButton, pos=QPoint(4, 40))
    QTest.mouseMove(card, QPoint(4, 10))
    QTest.mouseRelease(card, Qt.MouseButton.LeftButton, pos=QPoint(4, 40))
    assert card.pos() == before - QPoint(0, 30)
    click(area.toolbar.buttons["sigma"])
    settle(window)
    assert card.isVisible()
    area.stage.setFocus()
    press(window, "Esc")
    assert not card.isVisible()


def test_worst_cell_is_brought_to_the_middle_of_the_cut(window):
    area = load(window, case(3))
    mesh = window.session.result.mesh
    worst = (mesh.cell_diameters**3 / mesh.cell_measures).argmax()
    choose_menu(window, "View", "More fields", "Shape regularity")
    settle(window)
    click(area.adjusters.worst)
    settle(window)
    assert area.inspection.cell == worst
    area.inspection.select(None)
    click_at(area, mesh.cell_centroids[worst])
    assert area.inspection.cell == worst
    load(window, case(2))
    assert not area.inspection.card.isVisible()


@pytest.mark.parametrize(
    ("kind", "near", "on"), [("quads", (1.03, 0.4), (1.0, 0.4)), ("hexahedra", (1.0, 0.4, 0.3), (1.0, 0.4, 0.3))]
)
def test_picking_lights_up_a_side_and_gives_its_name(window, kind, near, on):
    area, picked = load(window, Case(mesh=MeshSpec(kind, 2))), []
    area.pick("boundary", lambda *arguments: picked.append(arguments))
    settle(window)
    assert area.hint.isVisible() and area.stage.scene.field == "conditions"
    assert abs(area.hint.geometry().center().x() - area.stage.arrangement.titles[0].center().x()) <= 2

    def redness():
        red, green, _ = colour_at(colours(area.stage.image()), pixel(area, (1.0, 0.8, 0.8)[: len(on)]))
        return red - green

    assert redness() < 10
    hover(area, near)
    assert redness() > 50
    click_at(area, near)
    assert picked == [("right", pytest.approx(on))]
    assert redness() < 10 and not area.hint.isVisible() and area.inspection.cell is None


def test_picking_a_region_gives_its_name_or_none(window):
    area, picked = load(window, Case(mesh=MeshSpec("quads", 2))), []
    mesh = window.session.result.mesh
    named = mesh.named(regions={"<b>steel": np.flatnonzero(mesh.cell_centroids[:, 0] < 0.5)})
    window.session.result = Result(window.session.case, named, 0.0)
    for point in ((0.2, 0.3), (0.8, 0.3)):
        area.pick("region", lambda name, at: picked.append((name, at)))
        click_at(area, point)
    assert picked == [("<b>steel", pytest.approx((0.2, 0.3))), (None, pytest.approx((0.8, 0.3)))]


def test_line_and_polygon_are_picked_in_round_numbers(window):
    area, picked = window.view_area, []
    area.pick("line", lambda *ends: picked.append(ends))
    for point in ((0.1003, 0.2), (0.8, 0.8998)):
        click_at(area, point)
    area.pick("polygon", picked.append)
    for point in ((0, 0), (1.2, 0), (0.3, 0.3)):
        click_at(area, point)
    press(window, "Backspace")
    for point in ((0.5, 0.9), (0.01, 0)):
        click_at(area, point)
    assert picked == [((0.1, 0.2, 0), (0.8, 0.9, 0)), ((0, 0), (1.2, 0), (0.5, 0.9))]

    area.pick("line", lambda *ends: picked.append(ends))
    click_at(area, (0.5, 0.5))
    press(window, "Esc")
    click_at(area, (0.7, 0.52))
    assert len(picked) == 2 and area.inspection.cell is not None


def test_fields_that_need_an_exact_solution_are_offered_only_with_one(window):
    area = window.view_area
    assert area.commands.fields["error"].isEnabled()
    load(window, replace(Case(), problem=replace(Case().problem, exact=None, f="1")))
    assert not area.commands.fields["error"].isEnabled() and area.commands.fields["jump"].isEnabled()
