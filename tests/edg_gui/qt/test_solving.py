"""Choosing, solving and looking, in the real window."""

import csv
import threading
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QWheelEvent
from PySide6.QtWidgets import QApplication

from edg_gui.model.case import PAPER_PROBLEM
from solver.mesh.generators import KINDS
from tests.edg_gui.qt.gestures import choose_menu, click, give_file, press, select, settle, type_into, wait_for

QUADRATIC = "x^2 + 2xy + 3"


def pixels(window):
    image = window.view_area.stage.image().convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def coloured_fraction(picture):
    return (np.ptp(picture, axis=2) > 40).mean()


def drawn_field(window):
    layer = next(layer for layer in window.view_area.stage.scene.panes[0].layers if layer.role == "field")
    return layer.points[:, 0], layer.points[:, 1], layer.values


def workers():
    return [thread for thread in threading.enumerate() if thread.name == "worker"]


def test_the_window_opens_on_the_papers_problem_solved(window):
    assert window.session.current and window.notice.isHidden() and not window.isWindowModified()
    assert window.session.result.solutions[0].unknowns == 31**2
    assert window.sidebar.mesh.counts.text().startswith("512 cells, 800 edges")
    assert coloured_fraction(pixels(window)) > 0.1


def test_every_kind_of_mesh_is_solved_and_its_three_fields_are_drawn(window):
    sidebar = window.sidebar
    window.resize(900, 560)  # software OpenGL takes its time by the pixel
    type_into(sidebar.mesh.n, "4")
    type_into(sidebar.problem.formulas["exact"], QUADRATIC)
    type_into(sidebar.problem.material.scalar, "2")
    for kind in KINDS:
        click(sidebar.mesh.kinds[kind])
        pictures = []
        for field in ("u", "sigma", "trace"):
            click(window.view_area.toolbar.buttons[field])
            settle(window)
            assert window.session.current and window.session.result.case.mesh.kind == kind
            x, y, values = drawn_field(window)
            expected = np.hypot(x + y, x) if field == "sigma" else x**2 + 2 * x * y + 3
            assert values == pytest.approx(expected, abs=1e-5), (kind, field)
            pictures.append(pixels(window))
            assert coloured_fraction(pictures[-1]) > 0.008, (kind, field)
        assert np.abs(pictures[0] - pictures[1]).mean() > 0.5, kind


def test_the_papers_problem_follows_the_mesh_into_3d_and_back(window):
    sidebar, session = window.sidebar, window.session
    click(sidebar.as_edited)
    type_into(sidebar.method.first.degree, "5")
    click(sidebar.mesh.kinds["hexahedra"])
    assert sidebar.problem.formulas["exact"].line.text() == "sin(pi*x)*sin(pi*y)*sin(pi*z)"
    assert (sidebar.mesh.n.value(), sidebar.method.first.degree.value(), session.case.method.k) == (4, 3, 3)
    click(sidebar.mesh.kinds["triangles"])
    assert (session.case.problem, session.case.mesh.n) == (PAPER_PROBLEM, 16)


def test_a_comparison_set_up_by_clicks_gives_the_errors_of_the_papers_first_table(window):
    with (Path(__file__).parents[2] / "data" / "reference" / "paper_tables.csv").open() as file:
        printed = [row for row in csv.DictReader(file) if (row["mesh"], row["k"], row["n"]) == ("triangles", "2", "4")]
    method = window.sidebar.method
    type_into(window.sidebar.mesh.n, "4")
    click(method.compare)
    type_into(method.first.degree, "2")
    click(method.more.button)
    select(method.first.penalty, "α = 1 / face diameter")
    settle(window)
    errors = {each.method.name: each.errors.relative_u for each in window.session.result.solutions}
    assert errors == pytest.approx({row["method"]: float(row["printed_u"]) for row in printed}, rel=2e-3)
    assert "paper's comparison" in method.second.summary.text()


def test_a_quick_run_of_edits_ends_on_the_result_of_the_last(window):
    shown = []
    window.session.result_changed.connect(lambda result: shown.append(result.mesh.n_cells))
    for n in (60, 9, 48, 7, 33, 5):
        type_into(window.sidebar.mesh.n, str(n))
    select(window.sidebar.method.first.name, "HDG")
    settle(window)
    assert set(shown) == {50}
    assert window.session.result.solutions[0].unknowns == 3 * (3 * 25 - 2 * 5)


def test_a_change_of_method_keeps_the_mesh_and_a_change_of_view_the_solution(window):
    mesh = window.session.result.mesh
    select(window.sidebar.method.first.name, "HDG")
    settle(window)
    solution = window.session.result.solutions[0]
    press(window, "Ctrl+2")
    settle(window)
    assert window.session.scene.field == "sigma"
    assert solution.mesh is mesh and window.session.result.solutions[0] is solution


def test_a_large_case_waits_for_solve_and_can_be_cancelled_or_closed_on(window):
    session = window.session
    type_into(window.sidebar.mesh.n, "100")
    type_into(window.sidebar.method.first.degree, "5")
    click(window.sidebar.method.compare)
    settle(window)
    assert session.result.mesh.n_cells == 20_000 and not session.result.solutions
    assert window.notice.isVisible() and "Not solved" in window.notice.label.text()

    click(window.notice.solve_button)
    wait_for(window.status.cancel_button.isVisible)
    click(window.status.cancel_button)
    assert not session.busy and not window.status.progress.isVisible()
    wait_for(lambda: not workers())
    assert not session.result.solutions and window.notice.solve_button.isVisible()

    press(window, "Ctrl+Return")
    assert session.busy
    session.mark_saved(None)
    press(window, "Ctrl+Q")
    assert not window.isVisible()
    wait_for(lambda: not workers())
    assert not session.result.solutions


def test_a_picture_that_the_panels_have_left_behind_says_so_until_it_is_solved(window):
    click(window.sidebar.as_edited)
    type_into(window.sidebar.problem.material.scalar, "3")
    settle(window)
    assert window.notice.isVisible() and "earlier case" in window.notice.label.text()
    click(window.sidebar.solve_button)
    settle(window)
    assert window.notice.isHidden() and window.session.result.solutions[0].problem.c == "3"


def test_mistakes_are_marked_where_they_are_typed_and_the_last_good_picture_stays(window):
    problem, scene = window.sidebar.problem, window.session.scene
    exact, material = problem.formulas["exact"], problem.material
    for line, mistake, text, cause, position in (
        (exact.line, exact.mistake, "x + sni(y)", "sni", 4),
        (exact.line, exact.mistake, "sqrt(x - 2)", "finite", None),
        (material.scalar, material.mistake, "x - 0.5", "positive", None),
    ):
        good = line.text()
        type_into(line, text)
        settle(window)
        assert mistake.isVisible() and cause in mistake.text()
        assert line.property("invalid") and line.wrong_at == position
        assert window.session.scene is scene and "earlier case" in window.notice.label.text()
        type_into(line, good)
        settle(window)
        assert mistake.isHidden() and not line.property("invalid") and window.notice.isHidden()
        scene = window.session.scene


def test_a_formula_is_solved_and_typeset_without_pressing_return(window):
    exact = window.sidebar.problem.formulas["exact"]
    type_into(exact, "1+x.^2", enter=False)
    wait_for(lambda: window.session.current and window.session.case.problem.exact == "1+x.^2")
    assert exact.typeset.latex == "1 + x^{2}"
    wait_for(lambda: exact.typeset.ink is not None)
    assert exact.typeset.ink.max() > 128


def test_the_wheel_changes_no_value_in_a_panel(window):
    sidebar, case = window.sidebar, window.session.case
    for widget in (sidebar.mesh.n, sidebar.mesh.slider, sidebar.mesh.domain.shape, sidebar.method.first.name):
        widget.setFocus()
        state = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(widget, QWheelEvent(QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, -120), *state))
    assert window.session.case == case


def test_the_view_is_saved_as_it_is_on_the_screen(window, tmp_path):
    give_file(tmp_path / "view")
    choose_menu(window, "File", "Save view")
    assert np.array_equal(np.array(Image.open(tmp_path / "view.png").convert("RGB")), pixels(window))
