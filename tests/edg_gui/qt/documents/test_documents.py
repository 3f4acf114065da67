"""Saving, opening, undoing, and getting work back."""

import subprocess
import sys
import tomllib
from dataclasses import replace

import pytest
import pyvista
import scipy.io
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QMessageBox

from edg_gui.export.figure import save_figure
from edg_gui.model.case import Case
from edg_gui.qt.dialogs.gallery import Gallery
from edg_gui.qt.widgets.report import ReportDialog
from tests.edg_gui.qt.gestures import (
    button,
    choose_menu,
    click,
    dialog,
    drop,
    give_file,
    pause,
    press,
    select,
    settle,
    type_into,
    wait_for,
    when_asked,
)

SMALL_CASE = 'format = 1\n[mesh]\nkind = "quads"\nn = 3\n'

UNSAVED_WORK = """
import sys
from dataclasses import replace
from PySide6.QtCore import QCoreApplication, QSettings
from edg_gui.qt.application import describe_application
from edg_gui.qt.documents.recovery import Recovery
from edg_gui.qt.session import Session

describe_application()
application = QCoreApplication([])
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
session = Session()
recovery = Recovery(session, session)
session.edit(replace(session.case, mesh=replace(session.case.mesh, n=5)), "Change the mesh")
print(recovery.keep(), flush=True)
sys.stdin.read()
"""


def answer(text):
    when_asked(QMessageBox, lambda box: click(button(box, text)))


def test_every_edit_is_undone_and_redone(window):
    sidebar, session = window.sidebar, window.session
    cases = [session.case]
    for edit in (
        lambda: type_into(sidebar.mesh.n, "4"),
        lambda: click(sidebar.mesh.kinds["quads"]),
        lambda: select(sidebar.mesh.domain.shape, "L-shape"),
        lambda: click(sidebar.problem.by_data),
        lambda: click(sidebar.problem.material.tensor),
        lambda: click(sidebar.problem.boundary.add_button),
        lambda: click(sidebar.method.compare),
        lambda: click(window.view_area.toolbar.buttons["warp"]),
        lambda: type_into(sidebar.problem.formulas["f"], "x + y"),
    ):
        edit()
        assert session.case != cases[-1]
        cases.append(session.case)
    for case in reversed(cases[:-1]):
        press(window, "Ctrl+Z")
        assert session.case == case
    assert sidebar.mesh.n.value() == 16 and sidebar.problem.by_exact.isChecked() and not window.isWindowModified()
    for case in cases[1:]:
        press(window, "Ctrl+Shift+Z")
        assert session.case == case
    settle(window)
    assert session.current and sidebar.problem.formulas["f"].line.text() == "x + y"


def test_a_saved_case_holds_what_was_still_being_typed_and_comes_back_from_the_recent_files(window, tmp_path):
    type_into(window.sidebar.mesh.n, "3")
    type_into(window.sidebar.problem.formulas["exact"], "x*y", enter=False)
    give_file(tmp_path / "R&D é")
    press(window, "Ctrl+S")
    saved, case = tomllib.loads((tmp_path / "R&D é.toml").read_text(encoding="utf-8")), window.session.case
    assert (saved["mesh"]["n"], saved["problem"]["exact"]) == (3, "x*y")
    assert window.windowTitle().startswith("R&D é.toml") and not window.isWindowModified()
    press(window, "Ctrl+N")
    assert window.session.case == Case().as_new_work()
    choose_menu(window, "File", "Open recent", "RD é.toml")
    settle(window)
    assert window.session.case == case and window.session.result.mesh.n_cells == 18


def test_unsaved_changes_go_only_with_consent(window, tmp_path):
    (tmp_path / "other.toml").write_text(SMALL_CASE)
    type_into(window.sidebar.mesh.n, "5")
    answer("Cancel")
    drop(window, tmp_path / "other.toml")
    answer("Cancel")
    press(window, "Ctrl+Q")
    assert window.isVisible() and window.session.case.mesh.n == 5
    answer("Save")
    give_file(tmp_path / "kept.toml")
    press(window, "Ctrl+Q")
    assert not window.isVisible() and tomllib.loads((tmp_path / "kept.toml").read_text())["mesh"]["n"] == 5


def test_a_dropped_figure_gives_its_case_back_and_is_not_saved_over(window, tmp_path):
    case = Case()
    case = replace(case, mesh=replace(case.mesh, n=3), figure=replace(case.figure, content="mesh", dpi=72))
    save_figure(case, tmp_path / "figure.svg")
    figure = (tmp_path / "figure.svg").read_bytes()
    drop(window, tmp_path / "figure.svg")
    assert window.session.case == case
    type_into(window.sidebar.method.first.degree, "2")
    press(window, "Ctrl+Z")
    give_file(tmp_path / "figure.toml")
    press(window, "Ctrl+S")
    assert tomllib.loads((tmp_path / "figure.toml").read_text())["method"]["k"] == 1
    assert (tmp_path / "figure.svg").read_bytes() == figure


def choose_example(window):
    click(window.sidebar.problem.examples)
    click(dialog(Gallery).tiles["jump"])
    pause(10)


def test_no_case_that_replaces_a_saved_one_is_saved_over_it(window, tmp_path):
    mine, other, figure = tmp_path / "mine.toml", tmp_path / "other.toml", tmp_path / "figure.svg"
    mine.write_text(SMALL_CASE)
    other.write_text("format = 1\n[mesh]\nn = 2\n")
    save_figure(replace(Case(), figure=replace(Case().figure, content="mesh", dpi=72)), figure)
    ways = [choose_example, lambda w: press(w, "Ctrl+N"), lambda w: drop(w, figure), lambda w: drop(w, other)]
    for index, replace_case in enumerate(ways):
        drop(window, mine)
        replace_case(window)
        target = other if replace_case is ways[-1] else tmp_path / f"new{index}.toml"
        if target != other:
            give_file(target)
        press(window, "Ctrl+S")
        assert mine.read_text() == SMALL_CASE and window.session.path == target


def test_an_example_asks_before_unsaved_work_goes(window):
    type_into(window.sidebar.mesh.n, "5")
    answer("Cancel")
    choose_example(window)
    assert window.session.case.mesh.n == 5 and window.isWindowModified()


def test_a_file_of_a_newer_format_is_refused_and_changes_nothing(window, tmp_path):
    (tmp_path / "new.toml").write_text("format = 99")
    give_file(tmp_path / "new.toml")
    press(window, "Ctrl+O")
    assert "newer" in dialog(QMessageBox).text() and window.session.case == Case().as_new_work()


def test_work_is_offered_back_after_a_kill_but_not_while_its_window_runs(open_window):
    settings = QSettings().fileName().rsplit("/", 2)[0]
    command = [sys.executable, "-c", UNSAVED_WORK, settings]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        assert other.stdout.readline() == "True\n"
        bystander = open_window()
        assert dialog(QMessageBox) is None
        other.kill()
    window = open_window()
    assert bystander.documents.recovery.leftover() is None
    click(button(dialog(QMessageBox), "Restore"))
    settle(window)
    assert window.session.result.mesh.n_cells == 50 and window.isWindowModified()
    when_asked(QMessageBox, lambda box: click(box.button(QMessageBox.StandardButton.Discard)))
    window.close()
    assert bystander.documents.recovery.leftover() is None


def test_exports_are_of_the_case_in_the_panels_even_if_the_picture_is_not(window, tmp_path, capsys):
    click(window.sidebar.as_edited)
    type_into(window.sidebar.mesh.n, "3")
    for entry, name in (("Mesh", "mesh.vtu"), ("Solution", "solution.vtu"), ("Trace matrix", "system.mtx")):
        give_file(tmp_path / name)
        choose_menu(window, "File", "Export data", entry)
        settle(window)
    assert pyvista.read(tmp_path / "mesh.vtu").n_cells == 18
    assert pyvista.read(tmp_path / "solution.vtu").bounds[:4] == pytest.approx((0, 1, 0, 1))
    assert scipy.io.mmread(tmp_path / "system.mtx").shape == (25, 25)
    press(window, "Ctrl+Shift+C")
    exec(QApplication.clipboard().text(), {})
    assert "unknowns: 25" in capsys.readouterr().out


def test_an_unexpected_error_gives_a_report_and_the_work_survives(window, monkeypatch):
    def broken(*arguments):
        raise KeyError("<b>lost</b>")

    window.session.crashed.disconnect()
    window.session.crashed.connect(window.report)
    with monkeypatch.context() as patch:
        patch.setattr("edg_gui.qt.jobs.solve_case", broken)
        type_into(window.sidebar.mesh.n, "3")
        wait_for(lambda: dialog(ReportDialog))
    click(dialog(ReportDialog).copy_button)
    assert "KeyError: '<b>lost</b>'" in QApplication.clipboard().text() and "n = 3" in QApplication.clipboard().text()
    click(window.sidebar.solve_button)
    settle(window)
    assert window.session.current and window.session.result.mesh.n_cells == 18
