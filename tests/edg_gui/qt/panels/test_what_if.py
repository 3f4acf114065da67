"""Parameters, point sources, cell arrays and pinned points, as a person uses them."""

from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from edg_gui.model.case import Case
from solver import Boundary, MeshSpec, Method, Problem
from tests.edg_gui.qt.gestures import click, pause, press, settle, type_into, wait_for
from tests.edg_gui.qt.tabs.clicks import column, filled, open_tab
from tests.edg_gui.qt.viewport.pointer import click_at, load

LEFT = Qt.MouseButton.LeftButton
ENDS = (Boundary(where="true", flux="0"), Boundary(group="left", value="0"), Boundary(group="right", value="0"))
# −κ u″ = 8 between cold ends: u = 4x(1 − x)/κ, which is 1/κ in the middle.
ROD = Case(mesh=MeshSpec("quads", 4), problem=Problem(f="8", conductivity="1", boundary=ENDS))


def middle(window):
    settle(window)
    assert window.session.current
    return window.session.result.solutions[0].at([(0.5, 0.5)])[0].u


def test_an_unknown_name_becomes_a_parameter_whose_drag_is_one_step(window):
    load(window, ROD)
    panel, session = window.sidebar.problem, window.session
    for name, offer in (("conductivity_of_steel", "Add the parameter"), ("kappa", "Add the parameter kappa")):
        type_into(panel.material.scalar, name)
        settle(window)
        assert panel.material.mistake.offer.text() == offer
    assert "unknown name 'kappa'" in panel.material.mistake.text().lower()
    click(panel.material.mistake.offer)
    assert middle(window) == pytest.approx(1) and not panel.material.mistake.offer.isVisible()

    row = panel.parameters.rows["kappa"]
    type_into(row.line, "400")
    assert middle(window) == pytest.approx(1 / 400)
    slider, steps, pictures = row.slider.slider, session.history.count(), []
    session.scene_changed.connect(lambda: pictures.append(session.result.case.problem.parameters["kappa"]))
    window.sidebar.scroll_area.ensureWidgetVisible(slider)

    def along(share):
        """The events go to the window as the system's do, and it finds the widget."""
        return slider.mapTo(window, QPoint(round(share * slider.width()), slider.height() // 2))

    QTest.mousePress(window.windowHandle(), LEFT, pos=along(slider.value() / slider.maximum()))
    for share in (0.7, 0.8, 0.9):
        QTest.mouseMove(window.windowHandle(), along(share))
    wait_for(lambda: len(pictures) >= 2)
    for share in (0.5, 0.3, -0.03):
        QTest.mouseMove(window.windowHandle(), along(share))
    QTest.mouseRelease(window.windowHandle(), LEFT, pos=along(-0.03))
    assert middle(window) == pytest.approx(1 / 10) and row.line.text() == "10"
    assert 400 < pictures[0] < pictures[1] and session.history.count() == steps + 1
    press(window, "Ctrl+Z")
    assert middle(window) == pytest.approx(1 / 400) and row.line.text() == "400"

    click(row.slider.range_button)
    type_into(row.slider.low, "-1")
    assert "above 0" in row.slider.mistake.text()
    type_into(row.slider.low, "2")
    click(row.slider.log)
    QTest.keyClick(slider, Qt.Key.Key_Home)
    assert middle(window) == pytest.approx(1 / 2) and not session.case.slider_of("kappa").log

    for typed, message in (("pi = 3", "taken"), ("κ = 3", "taken"), ("2a", "not a name")):
        type_into(panel.parameters.new, typed)
        assert message in panel.parameters.mistake.text()
    type_into(panel.parameters.new, "half = kappa / 2")
    assert panel.parameters.rows["half"].value.text() == "which is 1"
    type_into(row.line, "2 half")
    settle(window)
    assert any("circular" in each.mistake.text() for each in panel.parameters.rows.values())


def test_sources_and_points_are_placed_by_click_and_by_typing(window):
    area = load(window, replace(ROD, problem=replace(ROD.problem, f="0"), compare=Method("hdg")))
    panel, session = window.sidebar.problem, window.session
    click(panel.more.button)
    pause(5)
    click(panel.sources.pick_button)
    click_at(area, (0.25, 0.5))
    type_into(panel.sources.rows[0].strength, "4")
    settle(window)
    (source,) = session.case.problem.source
    assert source.at == pytest.approx((0.25, 0.5), abs=0.01)
    for solution in session.result.solutions:
        assert solution.balance.parts["right"] == pytest.approx(-4 * source.at[0])
    type_into(panel.sources.rows[0].at, "2, 0")
    settle(window)
    assert "outside the mesh" in panel.sources.rows[0].misplaced.text()
    click(panel.sources.rows[0].remove)

    load(window, replace(ROD, compare=Method("hdg")))
    tab = open_tab(window, "Points")
    type_into(tab.typed, "1/4, 1")
    type_into(tab.typed, "1.5, 0")
    assert "outside the mesh" in tab.mistake.text()
    click(tab.pin_button)
    click_at(area, (0.6, 0.3), pane=1)
    x = session.case.view.points[1][0]
    assert column(filled(tab).view, "point") == ["P1", "P1", "P2", "P2", "least", "least", "greatest", "greatest"]
    expected = [value for value in (0.75, 4 * x * (1 - x), 0, 1) for _ in "ab"]
    assert list(map(float, column(tab.view, "u_h"))) == pytest.approx(expected, abs=1e-6)
    tab.view.selectRow(0)
    click(tab.remove_button)
    assert [point[0] for point in session.case.view.points] == [x]


def test_the_cell_arrays_of_a_file_are_offered_and_understood(window):
    file = Path(__file__).parents[3] / "data" / "meshes" / "permeability.vtu"
    ends = (*ENDS, Boundary(group="left", value="1"))
    load(window, Case(mesh=MeshSpec(file=str(file)), problem=Problem(conductivity="1", boundary=ends)))
    panel = window.sidebar.problem
    assert "permeability" in panel.arrays.text()
    type_into(panel.material.scalar, "permeability")
    settle(window)
    assert window.session.result.solutions[0].balance.parts["left"] == pytest.approx(1 / 2.9)


def test_a_click_shows_a_nodes_function_and_lights_its_row(window):
    area = load(window, Case(mesh=MeshSpec("triangles", 4), method=Method("edg", 0)))
    area.commands.fields["basis"].trigger()
    tab = open_tab(window, "Matrix")
    click_at(area, (0.5, 0.5))
    (edg_rows, edg_columns), (hdg_rows, hdg_columns) = filled(tab).found.lit
    assert [pane.note[:12] for pane in window.session.scene.panes] == ["ties 6 cells", "ties 2 cells"]
    assert list(map(len, (edg_rows, edg_columns, hdg_rows, hdg_columns))) == [1, 7, 2, 10]

    wait_for(lambda: not tab.canvas.busy)
    x, y = tab.canvas.figure.axes[1].transData.transform((40, 60.5))
    QTest.mouseClick(tab.canvas, LEFT, pos=QPoint(round(x), round(tab.canvas.height() - y)))
    assert filled(tab).found.lit[1][0].mean() == pytest.approx(60, abs=3)
    click_at(area, (-0.1, 0.5))
    assert window.session.case.view.node is None
