"""The error bound comes after the picture, and never holds it up."""

import threading
from dataclasses import replace

from edg_gui.model.bounds import find_bounds
from edg_gui.model.case import Case
from solver import MeshSpec, Problem
from tests.edg_gui.qt.gestures import click, wait_for
from tests.edg_gui.qt.tabs.clicks import column, filled, open_tab

CASE = Case(mesh=MeshSpec("quads", 4), problem=Problem(exact="exp(x) sin(y)"))


def test_the_bound_follows_the_picture_and_gives_way_to_an_edit(window, monkeypatch):
    tab = open_tab(window, "Results")
    assert column(tab.view, "flux within")[0].endswith("%") and not tab.bound_button.isVisible()
    assert 1 <= float(column(tab.view, "bound / error")[0]) <= 1.5
    assert "guaranteed" in tab.small_print.text()

    held = threading.Event()

    def slowly(result, progress):
        while result.mesh.n_cells == 16:
            held.set()
            progress("Bounding", 0.0)
            threading.Event().wait(0.01)
        find_bounds(result, progress)

    monkeypatch.setattr("edg_gui.qt.tabs.results.find_bounds", slowly)
    window.session.edit(CASE, "Edit")
    wait_for(lambda: held.is_set() and column(tab.view, "flux within") == ["…"])
    assert window.session.current and not window.session.busy
    window.session.edit(replace(CASE, mesh=MeshSpec("quads", 3)), "Edit")
    wait_for(lambda: window.session.current)
    assert column(filled(tab).view, "flux within")[0].endswith("%")

    monkeypatch.setattr("edg_gui.model.bounds._QUICK_SECONDS", 0)
    window.session.edit(replace(CASE, mesh=MeshSpec("quads", 5), problem=Problem(f="1")), "A large case")
    assert "flux within" not in filled(tab).view.table.header
    click(tab.bound_button)
    assert column(filled(tab).view, "flux within")[0].endswith("%")
    assert "bound / error" not in tab.view.table.header and not tab.bound_button.isVisible()
