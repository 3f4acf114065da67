"""A user's own meshes and problems, set up by clicking."""

import numpy as np
import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from edg_gui.model.case import Case
from edg_gui.model.examples import EXAMPLES
from edg_gui.qt.dialogs.gallery import Gallery
from edg_gui.qt.dialogs.help import MethodHelp
from edg_gui.qt.panels.polygon import read_loops
from edg_gui.qt.widgets.parts import Mistake
from edg_gui.qt.widgets.theme import is_dark
from solver.mesh.spec import MeshSpec
from solver.problem import Problem, Region
from solver.support.errors import InputError
from tests.edg_gui.qt.gestures import choose_menu, click, dialog, drop, pause, press, select, settle, type_into

# Two unit squares side by side, the second listed clockwise.
TWO_MATERIALS = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
5
1 1 "cold"
1 2 "hot"
1 3 "<b>walls</b>"
2 4 "brick"
2 5 "copper"
$EndPhysicalNames
$Nodes
6
1 0 0 0
2 1 0 0
3 2 0 0
4 2 1 0
5 1 1 0
6 0 1 0
$EndNodes
$Elements
8
1 1 2 1 1 6 1
2 1 2 2 2 3 4
3 1 2 3 3 1 2
4 1 2 3 3 2 3
5 1 2 3 3 4 5
6 1 2 3 3 5 6
7 3 2 4 4 1 2 5 6
8 3 2 5 5 2 5 4 3
$EndElements
"""
TETRAHEDRON = """MeshVersionFormatted 1
Dimension 3
Vertices
4
0 0 0 0
1 0 0 0
0 1 0 0
0 0 1 0
Tetrahedra
1
1 2 3 4 1
End
"""


def click_at(window, x, y):
    stage = window.view_area.stage
    QTest.mouseClick(stage, Qt.MouseButton.LeftButton, pos=stage.pixels(0, np.array([[x, y, 0.0]]))[0].toPoint())


def pick(window, rules, x, y):
    click(rules.pick_button)
    settle(window)
    click_at(window, x, y)
    settle(window)
    return rules.cards[-1]


def marked(window):
    return {place.key: place.text() for place in window.sidebar.findChildren(Mistake) if place.isVisible()}


def test_two_materials_and_an_insulated_side_by_clicking_give_the_flux_of_resistances_in_series(window, tmp_path):
    (tmp_path / "wall.msh").write_text(TWO_MATERIALS)
    mesh, problem = window.sidebar.mesh, window.sidebar.problem
    drop(window, tmp_path / "wall.msh")
    settle(window)
    assert mesh.file_name.text() == "wall.msh" and mesh.notes.isVisible()

    type_into(pick(window, problem.regions, 1.5, 0.5), "4")
    assert pick(window, problem.boundary, 0.5, 1).kind.currentText() == "Insulated"
    hot = pick(window, problem.boundary, 2, 0.5)
    select(hot.kind, "Dirichlet")
    type_into(hot.datum, "10")
    type_into(problem.formulas["f"], "0")
    click(mesh.more.button)
    type_into(mesh.options["refine"], "1")
    settle(window)
    flux = 10 / (1 / 1 + 1 / 4)
    assert window.session.current and window.session.result.mesh.n_cells == 8
    parts = window.session.result.solutions[0].balance.parts
    assert parts == pytest.approx({"hot": flux, "cold": -flux, "<b>walls</b>": 0}, abs=1e-9)

    select(hot.kind, "Robin")
    type_into(hot.robin, "2")
    type_into(hot.datum, "7")
    settle(window)
    assert window.session.result.solutions[0].balance.parts["hot"] == pytest.approx(7 / (1 + 2 * 1.25))
    click(problem.boundary.cards[0].remove)
    assert [rule.group for rule in window.session.case.problem.boundary] == ["hot"]


def test_a_mesh_file_sets_the_dimension_and_a_broken_one_is_marked(window, tmp_path):
    (tmp_path / "one.mesh").write_text(TETRAHEDRON)
    (tmp_path / "cut.msh").write_text(TWO_MATERIALS[:200])
    drop(window, tmp_path / "one.mesh")
    settle(window)
    assert window.session.current and window.session.case.problem.exact.endswith("sin(pi*z)")
    drop(window, tmp_path / "cut.msh")
    settle(window)
    assert "cut.msh" in marked(window)["mesh"] and window.session.result.mesh.n_cells == 1


def test_leaving_a_mesh_file_keeps_the_rules_and_marks_those_that_do_not_fit(window, tmp_path):
    (tmp_path / "wall.msh").write_text(TWO_MATERIALS)
    problem = Problem(f="1", region=(Region(group="copper", c="2"),))
    window.session.edit(Case(mesh=MeshSpec(file=str(tmp_path / "wall.msh")), problem=problem), "Open")
    settle(window)
    click(window.sidebar.mesh.kinds["quads"])
    settle(window)
    assert window.session.case.problem == problem and "copper" in marked(window)["problem.region[1]"]


def test_picking_a_side_keeps_the_exact_solution_on_a_file_as_on_a_generated_mesh(window, tmp_path):
    (tmp_path / "wall.msh").write_text(TWO_MATERIALS)
    rules = window.sidebar.problem.boundary
    for file in (None, tmp_path / "wall.msh"):
        if file:
            click(rules.cards[0].remove)
            drop(window, file)
            settle(window)
        assert pick(window, rules, 0.5, 1).datum.line.text() == "exact"
        assert window.session.case.problem.exact == Case().problem.exact and not rules.displaced.isVisible()


def test_a_displaced_solution_is_told_of_until_it_is_brought_back(window):
    problem = window.sidebar.problem
    click(problem.regions.add_button)
    type_into(window.sidebar.mesh.n, "4")
    settle(window)
    assert problem.regions.displaced.isVisible() and "f = 1, g = 0, c = 1" in problem.regions.displaced.label.text()
    click(problem.regions.displaced.restore_button)
    restored = window.session.case.problem
    assert (restored.exact, restored.c, restored.f) == (Case().problem.exact, "1 + x^2*y^2", None)
    assert len(restored.region) == 1 and not problem.regions.displaced.isVisible()


def test_typed_data_survive_a_visit_to_the_exact_solution(window):
    problem = window.sidebar.problem
    click(problem.by_data)
    type_into(problem.formulas["f"], "7x")
    click(problem.by_exact)
    click(problem.by_data)
    assert window.session.case.problem.f == "7x"


def test_without_merging_the_slit_between_two_cells_stays_open(window, tmp_path):
    (tmp_path / "slit.off").write_text("OFF\n6 2 0\n0 0 0\n1 0 0\n0 1 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 3 4 5\n")
    drop(window, tmp_path / "slit.off")
    settle(window)
    assert window.session.result.mesh.boundary_measure == pytest.approx(4)
    click(window.sidebar.mesh.merge)
    settle(window)
    assert window.session.result.mesh.boundary_measure == pytest.approx(4 + 2 * np.sqrt(2))


def test_a_rule_that_selects_nothing_is_marked_at_its_condition(window):
    rules = window.sidebar.problem.boundary
    click(rules.add_button)
    settle(window)
    assert window.session.current and window.session.case.problem.boundary[0].flux == "exact"
    type_into(rules.cards[0].where, "x > 7")
    settle(window)
    assert "selects nothing" in marked(window)["problem.boundary[1].where"]
    select(rules.cards[0].group, "top")
    settle(window)
    assert window.session.current and not marked(window)

    click(rules.show_button)
    select(window.sidebar.mesh.domain.shape, "Disc")
    settle(window)
    assert "top" in marked(window)["problem.boundary[1]"]
    select(rules.cards[0].group, "outer")
    settle(window)
    assert window.session.current and window.session.scene.field == "conditions"


def test_a_tensor_conductivity_stays_symmetric_and_gives_its_flux(window):
    problem = window.sidebar.problem
    type_into(window.sidebar.mesh.n, "2")
    type_into(problem.formulas["exact"], "x")
    type_into(problem.material.scalar, "3")
    select(problem.material.name, "conductivity")
    click(problem.material.tensor)
    type_into(problem.material.entries[0, 1], "1")
    settle(window)
    assert window.session.result.solutions[0].sigma(np.array([[0.3, 0.6]]))[0] == pytest.approx([3, 1])
    type_into(problem.material.entries[1, 0], "4")
    settle(window)
    assert "positive definite" in marked(window)["problem.conductivity"]


def test_domains_are_sized_typed_and_clicked(window):
    mesh, domain = window.sidebar.mesh, window.sidebar.mesh.domain
    type_into(mesh.n, "4")
    click(mesh.more.button)
    type_into(domain.lines["x"], "pi/2")
    settle(window)
    assert window.session.result.mesh.measure == pytest.approx(np.pi / 2)
    type_into(domain.lines["y from"], "0.7")
    assert (window.session.case.mesh.domain.origin, window.session.case.mesh.domain.size[1]) == ((0, 0.7), 0.3)
    select(domain.shape, "Sector")
    type_into(domain.lines["angle"], "360")
    type_into(domain.lines["segments"], "16")
    settle(window)
    assert window.session.result.mesh.boundary_measure == pytest.approx(2 * np.pi + 2, rel=1e-4)
    select(domain.shape, "Polygon")
    type_into(domain.polygon.text, "0,0 4,0 4,4 0,4\n\n1,1 2,1 2", enter=False)
    settle(window)
    assert "lacks its y" in marked(window)["mesh.domain.outline"]
    type_into(domain.polygon.text, "0,0 4,0 4,4 0,4\n\n1,1 2,1 2,2", enter=False)
    settle(window)
    assert window.session.result.mesh.measure == pytest.approx(15.5) and not marked(window)
    click(domain.polygon.outline_button)
    for corner in ((0, 0), (4, 0), (0, 3), (0, 0)):
        click_at(window, *corner)
    settle(window)
    assert window.session.result.mesh.measure == pytest.approx(6, rel=0.02)


@pytest.mark.parametrize("text", ["0 0\n1 0\n-1e-1 2", "[0,0; 1,0; −0.1,2]", "[(0, 0), (1, 0), (-.1, 2)]"])
def test_corners_are_read_as_people_write_them(text):
    assert read_loops(text) == [((0, 0), (1, 0), (-0.1, 2))]


@pytest.mark.parametrize("text", ["0 0 1", "0 nan", "a b"])
def test_corners_that_are_not_pairs_of_numbers_are_refused(text):
    with pytest.raises(InputError):
        read_loops(text)


def test_an_example_opens_in_two_clicks(window):
    click(window.sidebar.problem.examples)
    assert len(dialog(Gallery).tiles) == len(EXAMPLES)
    click(dialog(Gallery).tiles["lshape"])
    pause(10)
    settle(window)
    assert window.session.current and window.session.result.mesh.measure == pytest.approx(3)


def test_unfinished_typing_does_not_leak_into_the_case_that_replaces_it(window):
    problem = window.sidebar.problem
    click(problem.boundary.add_button)
    type_into(problem.boundary.cards[0].datum, "sin(", enter=False)
    window.session.start(Case())
    type_into(problem.formulas["exact"], "cos(", enter=False)
    window.session.start(other := Case(problem=Problem(exact="x")))
    settle(window)
    assert window.session.case == other and problem.formulas["exact"].line.text() == "x"


def test_no_example_makes_the_panels_wider_than_their_room(window):
    click(window.sidebar.as_edited)
    for fold in (window.sidebar.mesh.more, window.sidebar.method.more):
        click(fold.button)
    area = window.sidebar.scroll_area
    for example in EXAMPLES:
        window.session.edit(example.load(), "Open an example")
        window.session.cancel()
        pause(1)
        assert area.widget().minimumSizeHint().width() <= area.viewport().width(), example.name
    assert window.size().toTuple() == (1366, 740)


def test_tab_goes_down_the_panels_through_a_new_rule(window):
    sidebar = window.sidebar
    click(sidebar.problem.boundary.add_button)
    settle(window)
    sidebar.mesh.n.setFocus()
    visited = []
    while sidebar.solve_button not in visited and len(visited) < 50:
        press(window, "Tab")
        visited.append(QApplication.focusWidget())
    stops = [sidebar.problem.formulas["exact"].line, sidebar.problem.boundary.cards[0].datum.line]
    stops += [sidebar.method.first.degree, sidebar.solve_button]
    assert [widget for widget in visited if widget in stops] == stops


def test_the_theme_and_the_layout_are_remembered(open_window):
    window = open_window()
    choose_menu(window, "View", "Theme", "Dark")
    assert is_dark() and QSettings().value("theme") == "dark"
    click(window.sidebar.mesh.more.button)
    window.centralWidget().moveSplitter(420, 1)
    width = window.sidebar.width()
    window.close()
    again = open_window()
    assert again.sidebar.width() == width > 400 and again.sidebar.mesh.more.body.isVisible()


def test_help_gives_the_citation_and_the_five_methods(window):
    press(window, "F1")
    text = dialog(MethodHelp).page.toPlainText()
    assert all(words in text for words in ("Xiaoping Xie", "Reduced HDG", "Equal-order EDG", "inverse"))
