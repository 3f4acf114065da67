"""Input that cannot be solved is refused with its key and cause; doubtful input is solved with a note."""

import pickle

import pytest

import solver.support.limits
from solver import Boundary, Cancelled, InputError, MeshSpec, Method, Problem, Region, solve
from solver.spaces import trace_space

MESH = MeshSpec("quads", 4).build()
EVERYWHERE = "x > -1"


@pytest.mark.parametrize(
    ("given", "key", "cause"),
    [
        ({"c": "x - 0.5"}, "problem.c", "not positive at"),
        ({"c": "x - 1e-4"}, "problem.c", "not positive at"),
        ({"c": "0"}, "problem.c", "not positive at"),
        ({"conductivity": "-1"}, "problem.conductivity", "not positive at"),
        ({"c": [["1", "2"], ["2", "1"]]}, "problem.c", "not positive definite"),
        ({"c": [["-1", "0"], ["0", "-1"]]}, "problem.c", "not positive definite"),
        ({"c": [["1", "0.1"], ["0.2", "1"]]}, "problem.c", "not symmetric"),
        ({"c": [["1", "0", "0"]] * 3}, "problem.c", "2 rows of 2"),
        ({"c": ["1", "2"]}, "problem.c", "2 rows of 2"),
        ({"c": "1", "conductivity": "1"}, "problem.conductivity", "not both"),
        ({"c": "sqrt(x - 0.5)"}, "problem.c", "not a finite number"),
        ({"f": "log(x - 0.5)"}, "problem.f", "not a finite number"),
        ({"g": "1/x"}, "problem.g", "not a finite number at (0,"),
        ({"exact": "log(x)"}, "problem.exact", "not a finite number"),
        ({"boundary": [Boundary(where="x > 2", flux="0")]}, "problem.boundary[1].where", "selects nothing"),
        ({"boundary": [Boundary(group="rihgt", flux="0")]}, "problem.boundary[1].group", "'right'"),
        ({"boundary": [Boundary(group="top", flux="0", value="1")]}, "problem.boundary[1].value", "not both"),
        ({"boundary": [Boundary(group="top")]}, "problem.boundary[1].value", "sets nothing"),
        ({"boundary": [Boundary(flux="0")]}, "problem.boundary[1].where", "where it holds"),
        ({"boundary": [Boundary(group="top", robin="-1")]}, "problem.boundary[1].robin", "negative"),
        ({"boundary": [Boundary(group="top", flux="exact")]}, "problem.boundary[1].flux", "no exact solution"),
        ({"f": "1", "boundary": [Boundary(where=EVERYWHERE, flux="0")]}, "problem.boundary", "unbalanced"),
        ({"region": [Region(where="x > 2", f="1")]}, "problem.region[1].where", "selects nothing"),
        (
            {"region": [Region(where=EVERYWHERE, f="1"), Region(where="x < 0.5", c="-1")]},
            "problem.region[2].c",
            "not pos",
        ),
    ],
)
def test_a_bad_problem_is_refused_with_its_key_and_cause(given, key, cause):
    with pytest.raises(InputError) as refusal:
        solve(MESH, Problem(**given))
    assert refusal.value.key == key
    assert cause in refusal.value.cause
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


@pytest.mark.parametrize(
    ("method", "key"),
    [
        (Method("edg-equal", 0), "method.k"),
        (Method("edg", 6), "method.k"),
        (Method("edg", 1.0), "method.k"),
        (Method("egd"), "method.name"),
        (Method(penalty="cells"), "method.penalty"),
        *((Method(penalty_factor=factor), "method.penalty_factor") for factor in (0, -1.0, float("nan"), "2", True)),
    ],
)
def test_a_method_that_does_not_exist_is_refused(method, key):
    with pytest.raises(InputError) as refusal:
        solve(MESH, Problem(), method)
    assert refusal.value.key == key


@pytest.mark.parametrize(
    ("given", "note"),
    [
        ({"exact": "x^2", "f": "2"}, "problem.f differs"),
        ({"exact": "x", "boundary": [Boundary(group="left", flux="1")]}, "problem.boundary[1].flux differs"),
        ({"exact": "x", "region": [Region(where="x < 0.5", c="3")]}, "jumps at (0.5,"),
        ({"exact": "abs(x - 0.5)"}, "jumps at (0.5,"),
    ],
)
def test_doubtful_input_is_solved_with_a_note(given, note):
    assert note in " ".join(solve(MESH, Problem(**given)).notes)


def test_data_that_agree_with_the_exact_solution_get_no_note():
    assert solve(MESH, Problem(exact="x^2", f="-2", boundary=[Boundary(group="right", flux="2")])).notes == ()


def test_a_solve_too_large_for_the_memory_is_refused_before_it_starts(monkeypatch):
    monkeypatch.setattr(solver.support.limits, "available_memory", lambda: 10**8)
    stages = []
    with pytest.raises(InputError, match="GB of memory"):
        solve(
            MeshSpec("quads", 128).build(), Problem(), Method("hdg", 5), progress=lambda stage, _: stages.append(stage)
        )
    assert stages == []


def test_cancel_is_heard_while_the_polynomials_of_polygonal_faces_are_made():
    def cancel(stage, fraction):
        raise Cancelled

    with pytest.raises(Cancelled):
        trace_space(MeshSpec("hexahedra", 2).build(), Method("hdg"), cancel)


@pytest.mark.parametrize("when", ["Assembling", "Building the matrix", "Solving", "Recovering", "Measuring errors"])
def test_every_stage_can_be_cancelled(when):
    def cancel(stage, fraction):
        if stage == when:
            raise Cancelled

    with pytest.raises(Cancelled):
        solve(MESH, Problem(exact="exp(x*y)"), linear_solver="iterative", progress=cancel)
