import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from edg_gui.model.case import Case
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method
from tests.edg_gui.qt.gestures import click, pause, type_into
from tests.edg_gui.qt.tabs.clicks import column, filled, open_tab

PAIR = Case(
    mesh=MeshSpec("triangles", 4), problem=Problem(exact="2*x + y"), method=Method("edg", 0), compare=Method("hdg", 0)
)


def test_results_fluxes_and_matrices_stand_side_by_side(window, tmp_path):
    window.session.edit(PAIR, "Prepare")
    results = open_tab(window, "Results")
    assert column(results.view, "unknowns") == ["9", "80", f"{9 / 80:.3g}"]  # Table 3 of the paper
    assert results.view.horizontalScrollBar().maximum() == 0 and not results.notice.isVisible()

    fluxes = open_tab(window, "Fluxes")
    for side, flux in {"left": -2, "right": 2, "bottom": -1, "top": 1}.items():
        assert list(map(float, column(fluxes.view, side))) == pytest.approx([flux, flux])

    first, second = open_tab(window, "Matrix").canvas.figure.axes
    assert first.get_xlim() == second.get_xlim() == (0, 80)
    assert first.bbox.size == pytest.approx(second.bbox.size)
    assert window.tabs.figure_content() == "matrix"

    unused_point = tmp_path / "square.off"
    unused_point.write_text("OFF\n5 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n7 7 0\n4 0 1 2 3\n")
    window.session.edit(replace(PAIR, mesh=MeshSpec(file=str(unused_point))), "Open")
    filled(window.tabs.front)
    results = open_tab(window, "Results")
    assert column(results.view, "unknowns")[:2] == ["0", "0"]
    assert window.session.result.mesh.notes and not results.notice.isVisible()  # a harmless mending is no warning

    window.session.edit(replace(window.session.case, problem=Problem(exact="x +")), "Mistype")
    assert "before the last edit" in filled(results).caption.text()


def test_the_line_plot_follows_typed_and_picked_ends(window):
    window.session.edit(PAIR, "Prepare")
    tab = open_tab(window, "Line plot")
    type_into(tab.ends[0], "(0, 1/5)")
    filled(tab)
    type_into(tab.ends[1], "0.6 1")
    assert filled(tab).session.case.view.line == ((0, 0.2, 0), (0.6, 1, 0))
    curves = tab.canvas.figure.axes[0].lines
    assert len(curves) == 3
    for distance, u in (curve.get_data() for curve in curves):
        assert u == pytest.approx(0.2 + 2 * distance, nan_ok=True) and np.nanmax(distance) == pytest.approx(1)

    for mistake in ("0,5 0,3", "x, 1", "", "1e400, 0", "0, 0.2"):
        type_into(tab.ends[1], mistake)
        assert tab.remark.text() and window.session.case.view.line[1] == (0.6, 1, 0)

    click(tab.pick_button)
    area = window.view_area
    for shift in (-40, 40):
        spot = QPoint(area.width() // 4 + shift, area.height() // 2)
        target = area.childAt(spot)
        QTest.mouseClick(target, Qt.MouseButton.LeftButton, pos=target.mapFrom(area, spot))
        pause(QApplication.doubleClickInterval() // 8)
    (x0, y0, _), (x1, y1, _) = filled(tab).session.case.view.line
    assert 0 < x0 < x1 < 1 and y0 == pytest.approx(y1)
    assert tab.ends[0].text().startswith(f"{x0:.6g}")


def test_the_tabs_load_no_matplotlib_until_a_plot_is_opened():
    """The session's own scenes need its colour maps, but not its figures."""
    code = "import sys, edg_gui.qt.tabs; sys.exit('matplotlib.figure' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
