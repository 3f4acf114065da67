"""Panes as changes to a case: in files, under edits, and in what is solved for them."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from edg_gui.model import (
    BOARDS,
    Case,
    as_board,
    from_toml,
    pane_case,
    solve_board,
    solve_case,
    study_meshes,
    to_toml,
    with_edit,
    with_pane_moved,
    with_rivals,
)
from edg_gui.model.keys import with_key, with_keys
from solver import InputError, MeshSpec, Method

SMALL = Case(mesh=MeshSpec("quads", 2))
START = 'format = 1\n[parameters]\na = 1\n[mesh]\nn = 2\n[problem]\nexact = "a*x"\n'


def board(*panes):
    return from_toml(START + "".join(f"[[board.pane]]\n{pane}\n" for pane in panes), Path())


@pytest.fixture
def solves(monkeypatch):
    """The methods that have been solved for, each with its mesh."""
    from edg_gui.model import result

    calls, solve = [], result.solve

    def counted(mesh, problem, method, **options):
        calls.append((mesh, method))
        return solve(mesh, problem, method, **options)

    monkeypatch.setattr(result, "solve", counted)
    return calls


@pytest.mark.parametrize(
    ("name", "panes", "meshes", "count"),
    [("fields", 3, 1, 1), ("edg-hdg", 6, 1, 2), ("methods", 5, 1, 5), ("families", 4, 4, 4), ("levels", 2, 2, 2)],
)
def test_what_panes_have_in_common_is_meshed_and_solved_once(solves, name, panes, meshes, count):
    case = BOARDS[name].applied_to(with_key(SMALL, "study.levels", [2, 3]))
    solved = solve_board(case)
    assert len(solved.panes) == panes and not solved.failures
    assert (len({id(mesh) for mesh, _ in solves}), len(solves), len(solved.solves)) == (meshes, count, count)
    solve_board(with_pane_moved(case, 0, 1), solved.results)
    assert len(solves) == count
    assert from_toml(to_toml(case, Path()), Path()) == case


def test_the_steps_of_an_adaptive_run_are_its_meshes_and_the_values_of_a_sweep_its_solutions():
    corner = {"problem.exact": "r^(2/3)*sin(2*theta/3)", "mesh.domain.shape": "lshape", "adapt.max_unknowns": 60}
    case = with_keys(SMALL, corner)
    with pytest.raises(InputError, match="Solve first"):
        BOARDS["steps"].applied_to(case)
    last = solve_case(case)
    solved = solve_board(from_toml(to_toml(BOARDS["steps"].applied_to(case, [last]), Path()), Path()), [last])
    cells = [result.mesh.n_cells for result in solved.results]
    assert cells == sorted(set(cells)) and cells[0] == 3 and solved.results[-1].mesh is last.mesh

    swept = BOARDS["values"].applied_to(with_keys(board(), {"sweep.vary": "parameters.a", "sweep.values": [2, 0.5]}))
    assert [result.solutions[0].integral_u for result in solve_board(swept).results] == pytest.approx([1, 0.25])


def test_the_levels_are_the_meshes_of_the_study():
    case = with_keys(SMALL, {"mesh.n": 4, "mesh.step": [{"agglomerate": 4}], "adapt.steps": 1, "study.levels": [4, 8]})
    case = from_toml(to_toml(BOARDS["levels"].applied_to(case), Path()), Path())
    assert [(pane_case(case, each).mesh, bool(pane_case(case, each).adapt)) for each in range(2)] == [
        (spec, False) for spec in study_meshes(case)
    ]


def test_a_pane_has_its_own_parameters_and_one_that_fails_stops_no_other(solves):
    solved = solve_board(board("", "parameters.a = 3", 'problem.c = "-1"', 'view.field = "sigma"\nparameters.a = 3'))
    assert [solve.panes for solve in solved.solves] == [[0], [1, 3]]
    assert [solve.result.solutions[0].integral_u for solve in solved.solves] == pytest.approx([0.5, 1.5])
    (failure,) = solved.failures
    assert failure.startswith("Pane (c)") and "positive" in failure


@pytest.mark.parametrize(
    ("panes", "message"),
    [
        (['field = "u"'], "Write view.field"),
        (["", 'view.field = "sigm"'], r"board.pane\[2\].view.field.*sigma"),
        (["figure.dpi = 100"], "same for all panes"),
        (['plot = "pie"'], "unknown plot"),
        ([""] * 17, "at most 16 panes"),
    ],
)
def test_a_wrong_pane_is_named(panes, message):
    with pytest.raises(InputError, match=message):
        board(*panes)


def test_an_edit_of_one_pane_changes_that_pane_alone():
    choices = {
        "view.field": ["u", "sigma", "mesh"],
        "view.warp": [0.0, 0.3],
        "method.name": ["edg", "hdg"],
        "method.k": [1, 2],
        "method.penalty": [None, "face"],
        "mesh.kind": ["triangles", "voronoi"],
        "mesh.n": [2, 5],
        "parameters.a": [1, 2.5, "1/3"],
        "problem.exact": ["a*x", None],
    }
    case, chance = board("", 'method.name = "hdg"', "mesh.n = 3"), random.Random(1)
    for _ in range(40):
        index, key = chance.randrange(3), chance.choice(list(choices))
        wanted = [pane_case(case, each) for each in range(3)]
        before, wanted[index] = wanted[index], with_key(wanted[index], key, chance.choice(choices[key]))
        case = from_toml(to_toml(with_edit(case, index, before, wanted[index]), Path()), Path())
        assert [pane_case(case, each) for each in range(3)] == wanted


def test_an_edit_of_all_reaches_the_panes_without_a_value_of_their_own():
    case = with_key(board("", "method.k = 0", 'method.name = "hdg"'), "method.k", 2)
    assert [pane_case(case, each).method for each in range(3)] == [Method("edg", 2), Method("edg", 0), Method("hdg", 2)]


def test_a_comparison_becomes_its_panes_and_compare_doubles_a_board(solves):
    case = as_board(with_key(replace(SMALL, compare=Method("hdg")), "view.difference", True))
    assert [solve.panes for solve in solve_board(case).solves] == [[0, 2], [1, 2]] and len(solves) == 2
    doubled = with_rivals(BOARDS["fields"].applied_to(SMALL), None)
    assert doubled.board.width == 3
    assert [pane_case(doubled, each).method.name for each in range(6)] == ["edg"] * 3 + ["hdg"] * 3
