"""Choosing a penalty, and being told which one was used."""

from dataclasses import replace

import pytest

from edg_gui.model.case import Case, StudyPlan
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method
from tests.edg_gui.qt.gestures import click, select, settle, type_into
from tests.edg_gui.qt.tabs.clicks import column, filled, open_tab

COPPER = Case(
    mesh=MeshSpec("voronoi", 12),
    problem=Problem(exact="sin(pi*x)*sin(pi*y)", conductivity="400"),
    study=StudyPlan(levels=(3, 6)),
)


def test_the_opening_screen_explains_the_papers_number_and_one_click_gives_it(window):
    tab = open_tab(window, "Results")
    assert column(tab.view, "relative") == ["4.800e-04"] and "3.522e-04" in tab.remark.label.text()
    click(tab.remark.buttons[0])
    settle(window)
    assert float(column(filled(tab).view, "relative")[0]) == pytest.approx(3.522e-4, rel=5e-4)
    assert not tab.remark.buttons
    type_into(window.sidebar.mesh.n, "5")
    settle(window)
    assert not filled(tab).remark.isVisible()


def test_the_default_says_what_it_came_to_and_one_click_leaves_a_penalty_that_does_not_suit(window):
    panel, tab = window.sidebar.method, open_tab(window, "Results")
    click(panel.more.button)
    assert panel.first.penalty.currentText() == "Default: α = 1 / cell diameter"
    window.session.edit(replace(COPPER, compare=Method("hdg")), "Prepare")
    settle(window)
    assert panel.first.penalty.currentText() == "Default: α by material" and not filled(tab).notice.isVisible()
    assert all("material" in pane.title.plain for pane in window.session.scene.panes)

    select(panel.first.penalty, "α = 1 / cell diameter")
    settle(window)
    assert "does not suit" in filled(tab).notice.label.text() and not window.tabs.tabIcon(0).isNull()
    click(open_tab(window, "Fluxes").notice.buttons[0])
    settle(window)
    errors = [each.errors.relative_u for each in window.session.result.solutions]
    assert errors == pytest.approx([2.743096e-4, 2.765302e-4], rel=1e-3)
    assert not open_tab(window, "Results").notice.isVisible() and window.tabs.tabIcon(0).isNull()


def test_the_factor_is_typed_followed_by_the_second_method_and_marked_if_wrong(window):
    panel = window.sidebar.method
    type_into(window.sidebar.mesh.n, "2")
    click(panel.compare)
    click(panel.more.button)
    type_into(panel.first.factor, "1/4")
    assert [method.penalty_factor for method in window.session.case.methods] == [0.25, 0.25]
    type_into(panel.second.factor, "3")
    type_into(panel.first.factor, "1e3")
    settle(window)
    assert [each.method.penalty_factor for each in window.session.result.solutions] == [1000, 3]
    type_into(panel.second.factor, "-1")
    settle(window)
    assert window.session.error.key == "compare.penalty_factor"


def test_a_study_shows_its_note_and_one_click_runs_it_again_with_the_material_penalty(window):
    plan = replace(COPPER.study, methods=("edg", "hdg"), degrees=(0,))
    window.session.edit(replace(COPPER, method=Method(penalty="cell"), study=plan), "Prepare")
    tab = open_tab(window, "Convergence")
    click(tab.run_button)
    assert "does not suit" in filled(tab).notice.label.text()
    click(tab.notice.buttons[0])
    assert [row.method.penalty_rule for row in filled(tab).rows] == ["material"] * 4
    assert "does not suit" not in tab.notice.label.text()
