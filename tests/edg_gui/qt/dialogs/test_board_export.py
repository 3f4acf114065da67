"""Boards and movies through the export dialog."""

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from edg_gui.cli import main
from edg_gui.export import open_any
from edg_gui.model import Case, FigureStyle
from edg_gui.model.keys import with_keys
from edg_gui.qt.dialogs import ExportDialog
from solver import MeshSpec
from tests.edg_gui.export.figure.reading import words
from tests.edg_gui.qt.dialogs.test_export_dialog import save
from tests.edg_gui.qt.gestures import choose_menu, click, dialog, drop, give_file, settle, type_into
from tests.edg_gui.qt.viewport.pointer import load

SMALL = Case(mesh=MeshSpec("voronoi", 2), figure=FigureStyle(dpi=100))


def test_two_by_three_in_four_clicks_is_edg_figures_and_reopens_from_its_pdf(window, tmp_path):
    area = load(window, SMALL)
    menu = area.toolbar.buttons["board"].menu()
    menu.popup(area.mapToGlobal(area.rect().topLeft()))
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(menu.presets["edg-hdg"]).center())
    settle(window)
    click(area.toolbar.buttons["export"])
    save(dialog(ExportDialog), tmp_path / "clicked.pdf")
    made = window.session.document
    assert all(text in words(tmp_path / "clicked.pdf") for text in ("EDG", "HDG", "(a)", "(f)"))

    assert main(["figure", str(tmp_path / "clicked.pdf"), "-o", str(tmp_path / "shell.pdf")]) == 0
    assert (tmp_path / "shell.pdf").read_bytes() == (tmp_path / "clicked.pdf").read_bytes()

    load(window, SMALL)
    drop(window, tmp_path / "clicked.pdf")
    settle(window)
    assert window.session.document == made and window.session.scene.grid == (3, 2)


def test_a_movie_is_cancelled_and_then_made(window, tmp_path):
    sweep = {"sweep.vary": "mesh.n", "sweep.values": [1, 2, 3], "figure.colorbar": False}
    load(window, with_keys(SMALL, sweep))
    choose_menu(window, "File", "Export movie")
    export = dialog(ExportDialog)
    assert (export.movie.play.currentText(), export.kind.currentText()) == ("The sweep", "GIF")
    assert not export.movie.play.model().item(export.movie.play.findData("cut")).isEnabled()
    type_into(export.movie.pixels, "160")

    give_file(tmp_path / "cancelled.gif")
    click(export.save_button)
    assert export.close_button.text() == "Cancel"
    click(export.close_button)
    save(export, tmp_path / "sweep.gif")
    assert [path.name for path in tmp_path.iterdir()] == ["sweep.gif"]
    with Image.open(tmp_path / "sweep.gif") as movie:
        assert movie.n_frames == 3 and 156 <= movie.width <= 160
    assert open_any(tmp_path / "sweep.gif") == window.session.document
