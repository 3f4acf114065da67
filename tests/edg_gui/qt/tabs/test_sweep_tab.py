"""Sweeps and condition numbers by clicks."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication

from edg_gui.model import EXAMPLES, Case
from solver import Boundary, MeshSpec, Problem
from tests.edg_gui.qt.gestures import choose_menu, settle, type_into, wait_for
from tests.edg_gui.qt.tabs.clicks import choose, click_row, column, filled, open_tab, tick

# u = x, so that the flux through the right side is kappa.
ROD = Problem(
    parameters={"kappa": 1},
    conductivity="kappa",
    boundary=(Boundary(where="true", flux="0"), Boundary(group="left", value="0"), Boundary(group="right", value="1")),
)


def test_a_sweep_by_clicks_marks_a_failure_and_a_row_shows_its_solution(window):
    window.session.start(Case(mesh=MeshSpec("quads", 2), problem=ROD))
    settle(window)
    tab = open_tab(window, "Sweep")
    assert tab.key.currentText() == "parameters.kappa"
    tick(tab.methods, "HDG")
    tick(tab.plots, "Flux through right")
    type_into(tab.values, "1, 2, 3, ..., 2.5")
    assert "progression" in tab.notice.label.text() and not tab.rows

    type_into(tab.values, "2, -1, 400")
    filled(tab)
    assert column(tab.view, "flux: right") == ["2", "–", "400"] * 2
    assert column(tab.view, "unknowns")[1] == "failed" and "kappa = -1: Not solved" in tab.notice.label.text()
    assert [row for row, place in sorted(tab.view.model().marked) if place == 0] == [1, 4]
    for line in tab.canvas.figure.axes[1].lines:
        assert line.get_xydata() == pytest.approx(np.array([(-1, np.nan), (2, 2), (400, 400)]), nan_ok=True)
    choose(window.tabs.table_buttons.copy_button, "As LaTeX")
    assert "HDG with the material penalty" in QGuiApplication.clipboard().text()

    click_row(tab, 3)
    (shown,) = window.session.result.solutions
    assert (shown.method.name, shown.penalty) == ("hdg", "material")
    assert shown.balance.parts["right"] == pytest.approx(2) and not tab.outdated
    window.session.edit(replace(window.session.case, mesh=MeshSpec("quads", 3)), "Edit")
    assert tab.outdated and window.tabs.figure_content() == "view"


def test_an_example_opens_on_its_finished_plot(window):
    window.documents.open_example(next(example for example in EXAMPLES if example.name == "penalty"))
    wait_for(lambda: window.tabs.figure_content() == "sweep")
    tab = filled(window.tabs.front)
    assert [[len(line.get_xdata()) for line in axes.lines] for axes in tab.canvas.figure.axes] == [[10, 10]] * 2
    assert tab.status.text().startswith("Least error of u") and not window.session.modified

    choose_menu(window, "Study", "Condition number")
    results = filled(window.tabs.front)
    for text, solution in zip(column(results.view, "condition"), window.session.result.solutions, strict=False):
        matrix = solution.matrix.toarray()
        scale = matrix.diagonal() ** -0.5
        least, *_, greatest = np.linalg.eigvalsh(scale[:, None] * matrix * scale)
        assert float(text) == pytest.approx(greatest / least, rel=0.02)
