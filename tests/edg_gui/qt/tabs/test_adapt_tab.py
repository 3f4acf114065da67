"""Adaptive refinement by clicks."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from edg_gui.export.figure import save_figure
from edg_gui.model import Case, FigureStyle, run_adapt
from solver import Domain, Limits, MeshSpec, Method, Problem, adapt
from tests.edg_gui.qt.gestures import click, select, settle, type_into, wait_for
from tests.edg_gui.qt.tabs.clicks import column, filled, open_tab

LSHAPE = Case(mesh=MeshSpec("triangles", 4, Domain(shape="lshape")), problem=Problem(exact="x^3*y + y^4"))


@pytest.fixture(scope="module")
def steps():
    return list(adapt(LSHAPE.mesh, LSHAPE.problem, steps=4))


def shows(window, step):
    return window.session.current and np.array_equal(window.session.result.mesh.points, step.mesh.points)


def test_a_run_by_clicks_is_cancelled_resumed_and_walked_back(window, steps, monkeypatch):
    stopped, stages = threading.Event(), []

    def stalling(case, previous, known, progress, **options):
        """The real run, held once before its third step until it is cancelled."""

        def held(stage, fraction):
            stages.append(stage)
            try:
                while stage.startswith("Step 3") and not stopped.wait(0.01):
                    progress("Waiting", 0.5)
            finally:
                if stage.startswith("Step 3"):
                    stopped.set()

        return run_adapt(case, previous, known, held, **options)

    monkeypatch.setattr("edg_gui.qt.tabs.adapt.run_adapt", stalling)
    window.session.start(replace(LSHAPE, compare=Method("hdg")))
    settle(window)
    tab = open_tab(window, "Adapt")
    click(tab.refine_button)
    filled(tab)
    assert shows(window, steps[1]) and window.session.case.adapt == Limits(steps=1)

    select(tab.target, "to step")
    type_into(tab.amount, "4")
    wait_for(lambda: tab.status.text() == "Waiting" and shows(window, steps[2]))
    assert tab.run_button.text() == "Cancel"
    click(tab.run_button)
    wait_for(stopped.is_set)
    assert window.session.case.adapt == Limits(steps=2) and tab.slider.maximum() == 2

    stages.clear()
    click(tab.run_button)
    filled(tab)
    assert shows(window, steps[4])
    assert {stage[:6] for stage in stages if stage.startswith("Step")} == {"Step 3", "Step 4"}
    cells = [str(step.mesh.n_cells) for step in steps]
    assert column(tab.view, "cells")[:12] == [*cells, *cells, "24", "96"]
    assert [solution.method.name for solution in window.session.result.solutions] == ["edg", "hdg"]
    assert len(tab.canvas.figure.axes[0].lines) == 6  # error and bound, of both methods and of uniform refinement

    for _ in range(3):
        QTest.keyClick(tab.slider, Qt.Key.Key_Left)
    filled(tab)
    assert shows(window, steps[1]) and tab.slider.maximum() == 4
    window.session.history.undo()
    filled(tab)
    assert shows(window, steps[4])


def test_the_figure_of_a_run_reopens_on_its_plot_and_its_mesh(open_window, steps, tmp_path):
    limit = steps[3].summaries[0].unknowns - 1
    save_figure(
        replace(LSHAPE, adapt=Limits(max_unknowns=limit), figure=FigureStyle(content="adapt")), tmp_path / "a.pdf"
    )
    window = open_window(tmp_path / "a.pdf")
    wait_for(lambda: window.tabs.figure_content() == "adapt")
    tab = filled(window.tabs.front)
    assert shows(window, steps[3]) and tab.amount.text() == str(limit)
    assert column(tab.view, "step")[:5] == ["0", "1", "2", "3", "0"] and not window.session.modified

    type_into(tab.amount, "many")
    assert "whole number" in tab.notice.label.text() and shows(window, steps[3])
