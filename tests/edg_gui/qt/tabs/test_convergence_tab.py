import csv
import io
import threading
from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication

from edg_gui.model.case import Case, StudyPlan
from edg_gui.model.studies import run_study
from edg_gui.qt.tabs.study_controls import ticked_plan
from solver.mesh.spec import MeshSpec
from solver.problem import Problem, Region
from solver.spaces.methods import Method
from tests.edg_gui.qt.gestures import click, give_file, settle, wait_for
from tests.edg_gui.qt.tabs.clicks import choose, click_row, column, open_tab, run, tick


def prepared(window, **changes):
    case = replace(window.session.case, mesh=MeshSpec(n=2), study=StudyPlan(levels=(2, 4)))
    window.session.edit(replace(case, **changes), "Prepare")
    settle(window)
    return open_tab(window, "Convergence")


def test_a_study_by_clicks_gives_the_papers_table_and_a_row_shows_its_solution(window, tmp_path):
    tab = prepared(window, method=Method("edg", 1, "face"))
    tick(tab.controls.methods, "HDG")
    tick(tab.controls.degrees, "k = 0", "k = 1")
    tick(tab.controls.levels, "n = 8", "n = 16", "n = 2")
    run(tab)
    assert column(tab.view, "unknowns") == ["9", "49", "225", "80", "352", "1,472"]
    printed = [8.076e-2, 2.084e-2, 5.274e-3, 1.940e-1, 4.917e-2, 1.233e-2]  # Table 1, relative to ‖u‖ = 1/2
    assert [2 * float(error) for error in column(tab.view, "‖u − u_h‖")] == pytest.approx(printed, rel=2e-3)
    assert [[text.get_text() for text in axes.texts] for axes in tab.canvas.figure.axes] == [["2"], ["1"]]

    choose(window.tabs.table_buttons.copy_button, "As LaTeX")
    assert r"\toprule" in QGuiApplication.clipboard().text()
    give_file(tmp_path / "study.csv")
    choose(window.tabs.table_buttons.save_button, "As CSV…")
    saved = list(csv.DictReader(io.StringIO((tmp_path / "study.csv").read_text(encoding="utf-8"))))
    assert float(saved[2]["rate_u"]) == pytest.approx(2, abs=0.03)

    click_row(tab, 4)
    (shown,) = window.session.result.solutions
    assert (shown.method, shown.unknowns) == (Method("hdg", 0, "face"), 352)
    assert len(window.tabs.study_rows) == 6 and window.tabs.figure_content() == "convergence"

    window.session.edit(replace(window.session.case, problem=Problem(exact="x^4")), "Edit")
    assert window.tabs.study_rows == [] and window.tabs.figure_content() == "view"
    assert tab.notice.isVisible() and not window.tabs.table_buttons.isEnabled()
    window.session.history.undo()
    assert len(window.tabs.study_rows) == 6 and not tab.notice.isVisible()


def test_cancel_keeps_the_finished_rows_and_so_does_a_failure(window, monkeypatch, tmp_path):
    stopped = threading.Event()

    def stalling(case, progress):
        """The real study, held after its third row until it is cancelled."""
        for count, row in enumerate(run_study(case, progress=progress), 1):
            yield row
            try:
                while count == 3 and not stopped.wait(0.01):
                    progress("Waiting", 0.5)
            finally:
                if count == 3:
                    stopped.set()

    tab = prepared(window, compare=Method("hdg", 1))
    with monkeypatch.context() as patch:
        patch.setattr("edg_gui.qt.tabs.convergence.run_study", stalling)
        click(tab.run_button)
        wait_for(lambda: len(tab.rows) == 3)
        assert tab.run_button.text() == "Cancel" and column(tab.view, "n") == ["2", "4", "2"]
        click(tab.run_button)
        wait_for(stopped.is_set)
    assert column(tab.view, "n") == ["2", "4", "2"] and "3 of 4" in tab.status.text()
    assert [row.n for row in window.tabs.study_rows] == [2, 2]

    square, broken = tmp_path / "square.off", tmp_path / "broken <b>.off"
    square.write_text("OFF\n4 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n")
    broken.write_text("OFF\n4 1 0\n0 0 0\n" + " " * 99)
    give_file(f'"{broken}" "{square}"')
    choose(tab.controls.levels, "A list of mesh files…")
    run(tab)
    assert [row.cells for row in tab.rows] == [1, 1] and broken.name in tab.notice.label.text()


def test_errors_against_a_finer_solution_are_labelled_so(window):
    tab = prepared(window, problem=Problem(f="1"))
    run(tab)
    assert "finer solution" in tab.status.text() and "‖u_ref − u_h‖" in tab.view.table.header
    assert "ref" in tab.canvas.figure.axes[0].get_ylabel()

    tick(tab.controls.more, "Error bound, in place of a finer solution")
    run(tab)
    assert "finer solution" not in tab.status.text() and "bound" in tab.view.table.header
    assert [axes.get_ylabel() for axes in tab.canvas.figure.axes] == ["error bound"]


def test_a_row_is_shown_with_the_penalty_of_its_study(window):
    """Only the finer mesh has cells in the strip where c is large."""
    problem = Problem(f="1", region=[Region(where="x < 0.5", c="1000"), Region(where="x > 0.1", c="1")])
    tab = prepared(window, problem=problem, study=StudyPlan(levels=(2, 4), degrees=(0,)))
    run(tab)
    assert [(row.penalty, row.overruled) for row in tab.rows] == [("cell", False), ("cell", True)]
    click_row(tab, 1)
    (shown,) = window.session.result.solutions
    assert shown.penalty == "cell" and shown.integral_u == pytest.approx(tab.rows[1].integral_u) and not tab.outdated


def test_what_was_ticked_for_another_kind_of_mesh_is_not_run():
    plan = StudyPlan(degrees=(1, 5), levels=(16, 32))
    ticked = ticked_plan(Case(mesh=MeshSpec(file="cube.msh"), study=plan), 3)
    assert (ticked.methods, ticked.degrees, ticked.levels) == (("edg",), (1,), (0, 1, 2))
