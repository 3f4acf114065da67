from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

from edg_gui.cli import main
from edg_gui.export.opening import open_any
from edg_gui.model.case import Case, StudyPlan
from edg_gui.model.casefile import save_case
from edg_gui.model.view import Camera, FigureStyle, View
from edg_gui.qt.dialogs.export_dialog import ExportDialog
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method
from tests.edg_gui.export.figure.reading import pixels, words
from tests.edg_gui.qt.gestures import click, dialog, give_file, press, select, settle, type_into, wait_for
from tests.edg_gui.qt.tabs.clicks import filled, open_tab

QUICK = FigureStyle(dpi=100)
FLAT = Case(mesh=MeshSpec("voronoi", 3), compare=Method("hdg", 1), view=View(field="sigma"), figure=QUICK)
TURNED = Camera((3.0, -2.0, 2.5), (0.5, 0.5, 0.5), (0.0, 0.0, 1.0), 1.1)
SOLID = Case(mesh=MeshSpec("voronoi3d", 2), problem=Problem(exact="x*y + z"), view=View(camera=TURNED), figure=QUICK)


def opened(window, case=None):
    if case is not None:
        window.session.start(case)
        settle(window)
    press(window, "Ctrl+E")
    return dialog(ExportDialog)


def previewed(export):
    wait_for(lambda: not export.busy)
    return export


def save(export, path):
    give_file(path)
    click(export.save_button)
    wait_for(lambda: dialog(ExportDialog) is None)


@pytest.mark.parametrize("case", [FLAT, SOLID], ids=["flat", "solid"])
def test_the_window_and_edg_figure_agree_pixel_for_pixel(window, tmp_path, monkeypatch, case):
    export = opened(window, case)
    select(export.form.unit, "in")
    type_into(export.form.width_box, "3")
    type_into(export.form.title, "50% & $x_1$ <b>")
    click(export.form.switches["axes"])
    save(export, tmp_path / "window.png")
    figure = replace(QUICK, width_mm=76.2, title="50% & $x_1$ <b>", axes=True)
    assert open_any(tmp_path / "window.png") == window.session.case == replace(case, figure=figure)

    save_case(window.session.case, tmp_path / "case.toml")
    monkeypatch.delenv("DISPLAY", raising=False)
    assert main(["figure", str(tmp_path / "case.toml"), "-o", str(tmp_path / "shell.png")]) == 0
    clicked, scripted = pixels(tmp_path / "window.png"), pixels(tmp_path / "shell.png")
    assert clicked.shape == scripted.shape and clicked.shape[1] == 300
    assert np.abs(clicked - scripted).max() <= 2


def test_the_picture_on_screen_is_exported_with_its_own_case_and_trouble_is_named(window, tmp_path):
    window.session.start(FLAT)
    settle(window)
    window.session.edit(replace(FLAT, problem=Problem(exact="sin(")), "Mistype")
    settle(window)
    export = opened(window)
    assert export.case == FLAT

    type_into(export.form.text_size, "70")
    assert "no room" in previewed(export).trouble.text()
    type_into(export.form.text_size, "8")
    assert previewed(export).trouble.text() == "" and export.facts.text().startswith("85.0 ×")
    assert export.preview.image.width() == 335 and not export.preview.image.allGray()

    (tmp_path / "taken.pdf").symlink_to(tmp_path / "gone" / "taken.pdf")
    give_file(tmp_path / "taken.pdf")
    click(export.save_button)
    wait_for(lambda: dialog(QMessageBox) is not None)
    assert "taken.pdf" in dialog(QMessageBox).text()
    dialog(QMessageBox).accept()

    click(export.copy_button)
    wait_for(lambda: dialog(ExportDialog) is None)
    image = QGuiApplication.clipboard().image()
    assert image.width() == 335 and image.dotsPerMeterX() == round(100 / 0.0254)


def test_a_convergence_figure_carries_its_study(window, tmp_path):
    plan = StudyPlan(methods=("edg", "edg-equal"), levels=(2, 4))
    window.session.start(Case(mesh=MeshSpec(n=2), study=plan, figure=QUICK))
    tab = open_tab(window, "Convergence")
    click(tab.run_button)
    select(filled(tab).against, "against unknowns")
    click(window.tabs.figure_button)
    save(dialog(ExportDialog), tmp_path / "study.pdf")
    case = open_any(tmp_path / "study.pdf")
    assert (case.figure.content, case.study) == ("convergence", replace(plan, against="unknowns"))
    assert "Equal-orderEDG" in words(tmp_path / "study.pdf") and "unknowns" in words(tmp_path / "study.pdf")
