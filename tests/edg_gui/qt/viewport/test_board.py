"""Boards, made and changed with the mouse and the keys."""

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest

from edg_gui.model import pane_case
from tests.edg_gui.qt.gestures import choose_menu, click, press, select, settle, type_into, wait_for
from tests.edg_gui.qt.tabs.clicks import filled, open_tab
from tests.edg_gui.qt.viewport.pointer import LEFT, click_at, colour_at, colours, drag, load, pixel, roll, send
from tests.edg_gui.qt.viewport.test_picture import EXPECTED, colour_of
from tests.edg_gui.scene.polynomials import case


def two_by_three(window):
    area = load(window, case(2))
    choose_menu(window, "View", "Board", "The same by EDG and HDG")
    settle(window)
    return area


def panes(window, of):
    document = window.session.document
    return [of(pane_case(document, index)) for index in range(len(document.board.pane))]


def listed(window):
    """The panes and the method in each row of the results."""
    return [tuple(row[:2]) for row in filled(open_tab(window, "Results")).tables()[0].rows]


def test_edits_go_to_the_selected_pane_or_to_all_and_the_results_list_each_solve(window):
    area = two_by_three(window)
    picture = colours(area.stage.image())
    for pane, name in ((0, "u"), (1, "sigma"), (3, "u"), (4, "sigma")):
        point, scale = window.session.result.mesh.cell_centroids[5], area.stage.scene.panes[pane].scale
        drawn = colour_at(picture, pixel(area, point, pane))
        np.testing.assert_allclose(drawn, colour_of(scale, EXPECTED[name](point)), atol=8)
    assert listed(window) == [("(a)–(c)", "EDG, k = 1"), ("(d)–(f)", "HDG, k = 1")]

    click_at(area, (0.5, 0.5), 4)
    assert area.board.scope.currentText() == "pane (e) only"
    type_into(window.sidebar.method.first.degree, "0")
    settle(window)
    assert listed(window) == [("(a)–(c)", "EDG, k = 1"), ("(d), (f)", "HDG, k = 1"), ("(e)", "HDG, k = 0")]

    QTest.keyClick(area.stage, Qt.Key.Key_Escape)
    type_into(window.sidebar.method.first.degree, "2")
    settle(window)
    assert panes(window, lambda own: own.method.k) == [2, 2, 2, 2, 0, 2]
    assert window.status.message.text().startswith("Pane (e) keeps its own")

    roll(area, pixel(area, (0.5, 0.5), 2), 3)
    wait_for(lambda: window.session.document.view.camera is not None)
    assert len(set(panes(window, lambda own: own.view.camera))) == 1


def test_panes_are_named_moved_added_and_removed(window):
    area = two_by_three(window)
    first, _, third, *_ = (rect.toRectF().center() for rect in area.stage.arrangement.titles)
    drag(area, first, (third - first).toTuple())
    assert panes(window, lambda own: own.view.field)[:3] == ["sigma", "trace", "u"]
    settle(window)

    send(area, QEvent.Type.MouseButtonDblClick, area.stage.arrangement.titles[4].toRectF().center(), LEFT, LEFT)
    type_into(area.pointer.edit, "<b> & 5%")
    type_into(area.board.title, "third")
    settle(window)
    assert [area.stage.scene.panes[index].title.plain for index in (2, 4)] == ["third", "<b> & 5%"]

    click(area.board.add)
    select(area.board.content, "Line plot")
    settle(window)
    assert [pane.plot is not None for pane in area.stage.scene.panes] == [index == 3 for index in range(7)]
    rect = area.stage.arrangement.panes[3]
    for picture in (area.stage.image, lambda: area.stage.glass.grab().toImage()):
        inside = colours(picture())[rect.top() : rect.bottom(), rect.left() : rect.right()]
        assert (inside[..., 2] - inside[..., 0] > 100).sum() > rect.width() / 2, "the curve is blue"
    area.stage.setFocus()
    press(window, "Del")
    assert len(window.session.document.board.pane) == 6
    press(window, "Ctrl+Z")
    assert window.session.document.board.pane[3].plot == "line"
