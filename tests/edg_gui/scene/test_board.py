"""What each pane of a board shows, against formulas."""

from dataclasses import replace

import numpy as np
import pytest

from edg_gui.model import BOARDS, Board, solve_board
from edg_gui.model.board import BoardPane
from edg_gui.scene import board_scene, color_bars
from tests.edg_gui.scene.polynomials import case, layer, sigma, u


def scene_of(*changes, **board):
    panes = tuple(BoardPane(changes=each) for each in changes)
    return board_scene(solve_board(replace(case(2), compare=None, board=Board(pane=panes, **board))))


def texts(labels):
    return [label.plain for label in labels]


@pytest.mark.parametrize("dim", [2, 3])
def test_each_pane_of_two_methods_by_three_fields_has_its_values(dim):
    scene = board_scene(solve_board(BOARDS["edg-hdg"].applied_to(case(dim))), budget=6000)
    formulas = [u, lambda points: np.linalg.norm(sigma(points), axis=-1), u]
    for index, pane in enumerate(scene.panes):
        assert pane.result.solutions[0].method.name == ("edg", "hdg")[index // 3]
        drawn = layer(pane)
        np.testing.assert_allclose(drawn.values, formulas[index % 3](drawn.points[:, :dim]), atol=1e-5)
    assert texts(scene.row_titles) == ["EDG, k = 1", "HDG, k = 1"]
    assert texts(scene.column_titles) == ["u_h", "|σ_h|", "λ_h"]
    assert [bar.panes(3, 6) for bar in color_bars(scene)] == [[0, 3], [1, 4], [2, 5]]
    assert scene.linked(0) == list(range(6))


def test_panes_of_one_quantity_share_a_range_unless_unlinked():
    own = {"problem.exact": "5*x", "view.shared_range": False}
    scene = scene_of({"problem.exact": "x"}, {"problem.exact": "2*x"}, own)
    ranges = [(pane.scale.low, pane.scale.high) for pane in scene.panes]
    np.testing.assert_allclose(ranges, [(0, 2), (0, 2), (0, 5)], atol=1e-9)
    assert texts(pane.title for pane in scene.panes) == ["exact = x", "exact = 2*x", "exact = 5*x"]


def test_panes_on_one_domain_share_a_camera_unless_unlinked():
    scene = scene_of({}, {"mesh.kind": "quads"}, {"mesh.domain.size": [3, 1]}, {"view.shared_camera": False})
    assert [scene.linked(index) for index in (0, 2, 3)] == [[0, 1], [2], [3]]


def test_a_typed_heading_replaces_its_own_only():
    changes = [{"mesh.n": n, "method.k": k} for n in (2, 3) for k in (0, 1)]
    scene = scene_of(*changes, row_titles=("", "fine"))
    assert texts(scene.row_titles) == ["n = 2", "fine"] and texts(scene.column_titles) == ["EDG, k = 0", "EDG, k = 1"]


def test_a_pane_that_cannot_show_its_field_says_so():
    scene = scene_of({"problem.exact": None, "problem.f": "1", "view.field": "error"}, {"problem.c": "-1"})
    assert "exact solution" in scene.panes[0].note and "positive" in scene.panes[1].trouble
