"""Shaping the mesh by the mouse, in the real window."""

import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtTest import QTest

from edg_gui.model import Case, View, load_case, mesh_case
from edg_gui.qt import history
from solver import Domain, MeshSpec, Method, Problem, Region, Step
from tests.edg_gui.qt.gestures import button, click, drop, give_file, press, settle, type_into, wait_for
from tests.edg_gui.qt.viewport.pointer import LEFT, click_at, colour_at, colours, hover, load, pixel, send

LINEAR = Problem(exact="1 + x + 2*y")


def begin(window, mesh=None, **parts):
    area = load(window, Case(mesh=mesh or MeshSpec("quads", 4), **{"problem": LINEAR, **parts}))
    if window.sidebar.mesh.shaping.isHidden():
        click(window.sidebar.mesh.shape.button)
    return area, window.sidebar.mesh.shaping


def hold(area, *points, pane=0):
    send(area, QEvent.Type.MouseButtonPress, pixel(area, points[0], pane), LEFT, LEFT)
    pull(area, *points[1:], pane=pane)


def pull(area, *points, pane=0):
    for point in points:
        send(area, QEvent.Type.MouseMove, pixel(area, point, pane), buttons=LEFT)


def stroke(area, *points, pane=0):
    hold(area, *points, pane=pane)
    send(area, QEvent.Type.MouseButtonRelease, pixel(area, points[-1], pane), LEFT)


def mesh_of(window):
    settle(window)
    assert window.session.current
    return window.session.result.mesh


def size_at(window, *points):
    mesh = mesh_of(window)
    return pytest.approx(mesh.cell_measures[mesh.locate(points)].tolist())


def has_vertex(window, point):
    mesh = mesh_of(window)
    return np.abs(mesh.points - point).max(axis=1).min() < 1e-9 * mesh.diameter


def rows(shaping):
    return [shaping.steps.item(row, 1).text() for row in range(shaping.steps.rowCount())]


@pytest.fixture
def stalled(monkeypatch):
    """While this event is clear, no edit is meshed or solved."""
    go, stages = threading.Event(), MeshSpec.stages
    go.set()
    monkeypatch.setattr(MeshSpec, "stages", lambda *arguments: go.wait() and stages(*arguments))
    yield go
    go.set()


def test_each_edit_is_made_by_the_mouse_undone_saved_and_reopened(window, open_window, tmp_path):
    area, shaping = begin(window, compare=Method("hdg"))
    tools, camera, counts = shaping.tools.buttons, area.stage.camera, [16]

    def done(cells):
        counts.append(mesh_of(window).n_cells)
        assert counts[-1] == cells and len(rows(shaping)) == len(counts) - 1

    click(tools["refine"])
    assert "Esc" in area.hint.cancel_button.text() and area.hint.label.text().startswith("Refine")
    click_at(area, (0.1, 0.9), pane=1)
    done(19)
    stroke(area, (0.4, 0.85), (0.9, 0.85))
    done(28)
    assert size_at(window, (0.1, 0.9), (0.6, 0.9), (0.6, 0.6)) == [1 / 64, 1 / 64, 1 / 16]

    click(tools["merge"])
    assert not tools["refine"].isChecked()
    for point in ((0.1, 0.1), (0.9, 0.1), (0.4, 0.1), (0.9, 0.1)):  # the second click on a cell lets it go
        click_at(area, point)
    stroke(area, (0.1, 0.4), (0.15, 0.3), pane=1)
    press(window, "Return")
    done(26)
    assert size_at(window, (0.1, 0.1), (0.9, 0.1)) == [3 / 16, 1 / 16]

    click(tools["move"])
    stroke(area, (0.505, 0.495), (0.55, 0.5), (0.6, 0.55), pane=1)
    done(26)
    assert has_vertex(window, (0.6, 0.55)) and not has_vertex(window, (0.5, 0.5))

    click(tools["cut"])
    stroke(area, (0.752, 0.248), (1.002, 0.002))
    done(27)
    assert size_at(window, (0.8, 0.1), (0.95, 0.2)) == [1 / 32, 1 / 32]
    press(window, "Esc")
    assert not area.hint.isVisible() and not tools["cut"].isChecked()

    type_into(shaping.condition, "x > 0.75 and y > 0.25 and y < 0.5")
    done(30)
    type_into(shaping.count, "5")
    done(5)
    assert area.stage.camera.focus == camera.focus and window.session.case.view.camera is None
    assert mesh_of(window).measure == pytest.approx(1)
    assert all(solution.errors.u < 1e-9 for solution in window.session.result.solutions)

    give_file(tmp_path / "shaped.toml")
    press(window, "Ctrl+S")
    saved = mesh_of(window)
    for count in reversed(counts[:-1]):
        press(window, "Ctrl+Z")
        assert mesh_of(window).n_cells == count
    assert not window.session.history.canUndo() and shaping.steps.isHidden()
    reopened = mesh_of(open_window(tmp_path / "shaped.toml"))
    assert np.array_equal(reopened.points, saved.points) and reopened.n_cells == 5


def test_a_drag_is_followed_held_back_and_undone_at_once(window, monkeypatch):
    monkeypatch.setattr(history, "_MERGE_SECONDS", -1.0)
    area, shaping = begin(window)
    click(shaping.tools.buttons["move"])
    hold(area, (0.5, 0.5), (0.55, 0.6))
    wait_for(lambda: window.session.case.mesh.step)
    assert has_vertex(window, (0.55, 0.6))
    pull(area, (0.5, 0.95))
    send(area, QEvent.Type.MouseButtonRelease, pixel(area, (0.5, 0.95)), LEFT)
    mesh = mesh_of(window)
    (moved,) = mesh.points[(4 * mesh.points % 1).any(axis=1)]
    assert moved[0] == 0.5 and 0.7 < moved[1] < 0.75 and not mesh.notes
    assert window.session.history.count() == 1

    hold(area, (0.25, 0.25), (0.3, 0.3))
    wait_for(lambda: len(window.session.case.mesh.step) == 2)
    press(window, "Esc")
    send(area, QEvent.Type.MouseButtonRelease, pixel(area, (0.3, 0.3)), LEFT)
    assert has_vertex(window, (0.25, 0.25)) and window.session.history.count() == 1

    said = []
    window.session.message.connect(said.append)
    click(shaping.tools.buttons["move"])
    stroke(area, (1, 0), (0.9, 0.1))
    assert window.session.history.count() == 1 and "corner" in said[-1]
    stroke(area, (0.5, 0), (0.6, 0.1))
    assert has_vertex(window, (0.6, 0))


def test_edits_made_before_the_last_is_drawn_give_the_same_mesh(window, stalled):
    def work(wait):
        area, shaping = begin(window)
        stalled.set() if wait else stalled.clear()
        click(shaping.tools.buttons["refine"])
        place = pixel(area, (0.02, 0.98))
        for kind in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonPress):
            send(area, kind, place, LEFT, LEFT)
            send(area, QEvent.Type.MouseButtonRelease, place, LEFT)
            wait and settle(window)
        for _ in range(2):
            stroke(area, (0.55, 0.8), (0.95, 0.8))
            wait and settle(window)
        click(shaping.tools.buttons["move"])
        stroke(area, (0.5, 0.25), (0.55, 0.3))
        wait and settle(window)
        stroke(area, (0.55, 0.3) if wait else (0.5, 0.25), (0.45, 0.2))
        stalled.set()
        return mesh_of(window)

    patient, hasty = work(True), work(False)
    assert patient.n_cells == 16 + 3 * 3 + 3 * (2 + 4) and not hasty.notes
    assert np.array_equal(patient.points, hasty.points) and has_vertex(window, (0.45, 0.2))


@pytest.mark.parametrize(("field", "cut"), [("u", "clip"), ("trace", "clip"), ("u", "slice")])
def test_a_click_on_a_cut_solid_means_the_cell_that_is_seen(window, field, cut):
    area, shaping = begin(window, MeshSpec("hexahedra", 2), view=View(field=field, cut=cut, cut_position=0.4))
    tools = shaping.tools.buttons
    assert not tools["move"].isEnabled() and not tools["cut"].isEnabled()
    click(tools["refine"])
    click_at(area, (0.25, 0.6, 0.25))
    assert size_at(window, (0.1, 0.9, 0.1), (0.1, 0.1, 0.1)) == [1 / 64, 1 / 8] and mesh_of(window).n_cells == 15


def test_cells_of_a_solid_are_merged_and_a_drag_beside_it_turns_it(window):
    area, shaping = begin(window, MeshSpec("hexahedra", 2), view=View(cut="clip", cut_position=0.4))
    click(shaping.tools.buttons["merge"])
    stroke(area, (0.25, 0.6, 0.75), (0.75, 0.6, 0.75))
    click(area.hint.confirm_button)
    assert size_at(window, (0.1, 0.9, 0.9)) == [1 / 4]

    camera = area.stage.camera
    corner = area.stage.arrangement.panes[0].toRectF().topLeft() + QPointF(3, 40)
    send(area, QEvent.Type.MouseButtonPress, corner, LEFT, LEFT)
    send(area, QEvent.Type.MouseMove, corner + QPointF(60, 0), buttons=LEFT)
    send(area, QEvent.Type.MouseButtonRelease, corner + QPointF(60, 0), LEFT)
    assert area.stage.camera != camera and len(rows(shaping)) == 1


@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_tools_work_at_any_scale(window, size):
    area, shaping = begin(window, MeshSpec("quads", 4, Domain(size=(size, size))), problem=Problem(f="1"))
    click(shaping.tools.buttons["refine"])
    click_at(area, (0.1 * size, 0.1 * size))
    assert mesh_of(window).n_cells == 19
    click(shaping.tools.buttons["move"])
    stroke(area, (0.5 * size, 0.5 * size), (0.6 * size, 0.6 * size))
    assert has_vertex(window, (0.6 * size, 0.6 * size))


def test_the_note_on_a_cutting_rule_fits_and_the_pieces_of_a_cell_light_up_together(window, tmp_path):
    problem = Problem(f="1", region=[Region(where="x < 0.375", conductivity="50")])
    area, shaping = begin(window, problem=problem)
    wait_for(lambda: window.tabs.front.notice.buttons)
    click(button(window.tabs, "Fit the mesh"))
    assert mesh_of(window).n_cells == 20 and shaping.fit.isChecked() and not window.session.result.notes

    click(shaping.tools.buttons["merge"])
    before = colours(area.stage.image())
    click_at(area, (0.3, 0.1))
    change = np.abs(colours(area.stage.image()) - before).sum(axis=2)
    assert [colour_at(change, pixel(area, (x, 0.1))) > 40 for x in (0.2, 0.3, 0.45, 0.6)] == [False, True, True, False]
    press(window, "Esc")
    give_file(tmp_path / "fitted.toml")
    press(window, "Ctrl+S")
    assert mesh_case(load_case(tmp_path / "fitted.toml")).mesh.n_cells == 20
    press(window, "Ctrl+Z")
    assert mesh_of(window).n_cells == 16 and not rows(shaping) and not shaping.fit.isChecked()
    click(shaping.fit)
    assert window.session.case.mesh.fit


def test_hovering_outlines_the_cell_in_both_panes(window):
    area, shaping = begin(window, compare=Method("hdg"))
    click(shaping.tools.buttons["refine"])
    before = colours(area.stage.grab().toImage())
    hover(area, (0.6, 0.4), pane=1)
    change = np.abs(colours(area.stage.grab().toImage()) - before).sum(axis=2)
    for pane in (0, 1):
        assert colour_at(change, pixel(area, (0.75, 0.4), pane)) > 40
        assert colour_at(change, pixel(area, (0.25, 0.4), pane)) == 0


def test_steps_outlast_the_mesh_say_why_they_are_skipped_and_go_one_by_one(window, tmp_path):
    steps = (Step(refine=(0.1, 0.1)), Step(move=((0.25, 0.75), (0.3, 0.8))), Step(refine="x > 0.75"))
    _, shaping = begin(window, MeshSpec("quads", 4, step=steps))
    panel, said = window.sidebar.mesh, []
    window.session.message.connect(said.append)
    click(shaping.tools.buttons["cut"])
    type_into(panel.n, "3")
    settle(window)
    assert ["no vertex" in text for text in rows(shaping)] == [False, True, False]
    assert "1 of 3 skipped" in panel.shape.button.text() and "3 steps" in said[-1]
    click(panel.kinds["hexahedra"])
    settle(window)
    assert ["in 2D" in text for text in rows(shaping)] == [True, True, False]
    assert not window.view_area.hint.isVisible()

    (tmp_path / "pair.off").write_text("OFF\n6 2 0\n0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n4 0 1 4 3\n4 1 2 5 4\n")
    drop(window, tmp_path / "pair.off")
    wait_for(lambda: window.session.current)
    assert mesh_of(window).n_cells == 8
    click(shaping.tools.buttons["refine"])
    click_at(window.view_area, (1.9, 0.9))
    assert size_at(window, (1.9, 0.9)) == [1 / 16]
    click(panel.kinds["quads"])
    settle(window)
    assert window.session.case.mesh.step[:3] == steps and "outside" in rows(shaping)[3]

    table = shaping.steps
    table.scrollToTop()
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(0, 2)).center())
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(0, 1)).center())
    QTest.keyClick(table, Qt.Key.Key_Delete)
    assert window.session.case.mesh.step[:-1] == steps[2:]
    click(shaping.clear_button)
    assert mesh_of(window).n_cells == 256


def test_asking_for_more_cells_corrects_the_last_agglomeration(window):
    _, shaping = begin(window)
    click(shaping.agglomerate_button)
    assert mesh_of(window).n_cells == shaping.count.value() == 2
    type_into(shaping.count, "8")
    type_into(shaping.count, "4")
    assert [step.agglomerate for step in window.session.case.mesh.step] == [8, 4]


def test_the_solutions_stay_in_place_until_those_of_an_edit_come(window):
    area, shaping = begin(window, compare=Method("hdg"))
    panes = []
    window.session._mesh_timer.setInterval(0)
    window.session.scene_changed.connect(lambda scene: panes.append(len(scene.panes)))
    click(shaping.tools.buttons["refine"])
    click_at(area, (0.1, 0.1))
    assert mesh_of(window).n_cells == 19 and set(panes) == {2}


def test_a_wrong_condition_is_marked_and_adds_no_step(window):
    _, shaping = begin(window)
    for text in ("", "x <", "x + 1", "z > 0"):
        type_into(shaping.condition, text)
        assert shaping.condition_mistake.isVisible() and not rows(shaping)
    type_into(shaping.condition, "x < 0.25")
    assert not shaping.condition_mistake.isVisible() and mesh_of(window).n_cells == 28
