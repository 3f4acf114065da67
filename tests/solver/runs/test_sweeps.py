from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import pytest

from solver import Boundary, MeshSpec, Method, Problem, adapt, solve
from solver.runs.batch import Trial
from solver.runs.limits import Limits
from solver.runs.sweeps import Failure, sweep

MESH = MeshSpec("quads", 3)


def rod(conductivity):
    """u = x between insulated sides, so that the flux through the right end is the conductivity."""
    ends = Boundary(where="x > 0.999", value="1"), Boundary(where="x < 0.001", value="0")
    return Problem(conductivity=str(conductivity), boundary=(Boundary(where="true", flux="0"), *ends))


@pytest.mark.parametrize("executor", [nullcontext, ThreadPoolExecutor])
def test_a_value_that_fails_is_a_row_and_all_others_share_one_penalty(executor):
    values = [1, -1, 2, 400]
    with executor() as pool:
        rows = list(sweep([Trial(MESH, rod(c), Method(), c) for c in values], points=[(0.3, 0.5)], executor=pool))
    assert [row.value for row in rows] == values
    failure = rows.pop(1)
    assert isinstance(failure, Failure) and "conductivity" in failure.error
    assert [row.penalty for row in rows] == ["material"] * 3
    assert [max(row.fluxes.values()) for row in rows] == pytest.approx([1, 2, 400])
    assert [row.points[0].u for row in rows] == pytest.approx([0.3] * 3)


def test_the_usual_penalty_stays_where_it_suits_every_value():
    assert [row.penalty for row in sweep(Trial(MESH, rod(c), Method(), c) for c in (0.5, 1, 2))] == ["cell"] * 3


def test_a_missing_file_fails_its_own_row_on_an_executor(tmp_path):
    trials = [Trial(mesh, rod(1), Method()) for mesh in (MeshSpec(file=str(tmp_path / "none.msh")), MESH)]
    with ThreadPoolExecutor() as pool:
        assert [isinstance(row, Failure) for row in sweep(trials, executor=pool)] == [True, False]


def test_a_trial_with_limits_is_solved_on_the_steering_methods_last_mesh():
    problem, rival = Problem(f="1 + 3*x"), Method("hdg", 0)
    (row,) = sweep([Trial(MESH, problem, rival, limits=Limits(steps=2), steering=Method())])
    *_, last = adapt(MESH, problem, Method(), steps=2)
    assert row.integral_u == pytest.approx(solve(last.mesh, problem, rival).integral_u, rel=1e-12)
