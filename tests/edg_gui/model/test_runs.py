"""Adaptive runs and sweeps as parts of a case."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edg_gui.export import python_script
from edg_gui.model import EXAMPLES, Case, from_toml, run_sweep, solve_case, to_toml, values_in
from edg_gui.model.plans import SweepPlan
from edg_gui.model.sweeps import sweep_cases
from solver import Domain, InputError, Limits, MeshSpec, Method, Problem, adapt

LSHAPE = Case(mesh=MeshSpec("quads", 4, Domain(shape="lshape")), problem=Problem(exact="x^3*y + y^4"))


def test_a_case_is_solved_on_its_last_mesh_whatever_was_solved_before(tmp_path):
    meshes = [step.mesh for step in adapt(LSHAPE.mesh, LSHAPE.problem, steps=3)]
    result, computed = None, []
    for steps in (2, None, 1, 3, 0, 2):
        case = from_toml(to_toml(replace(LSHAPE, adapt=Limits(steps=steps)), tmp_path), tmp_path)
        result = solve_case(case, result, lambda stage, _: computed.append(stage))
        assert np.array_equal(result.solutions[0].mesh.points, meshes[steps or 0].points)
    assert [stage for stage in computed if stage.endswith("refining")] == [f"Step {n}: refining" for n in (1, 2, 3)]


@pytest.mark.parametrize("change", [{"problem": Problem(f="exp(9*x)")}, {"method": Method("hdg", 0)}])
def test_the_steps_of_another_problem_or_method_are_not_reused(change):
    before = replace(LSHAPE, adapt=Limits(steps=2))
    after, earlier = replace(before, **change), solve_case(before)
    *_, last = adapt(after.mesh, after.problem, after.method, steps=2)
    assert not np.array_equal(last.mesh.points, earlier.mesh.points)
    assert np.array_equal(solve_case(after, earlier).mesh.points, last.mesh.points)


def test_a_copied_script_refines_too(capsys):
    case = replace(LSHAPE, adapt=Limits(steps=2), compare=Method("hdg"))
    exec(python_script(case), {})
    printed = [line.split()[-1] for line in capsys.readouterr().out.splitlines() if line.startswith("  unknowns")]
    assert printed == [str(solution.unknowns) for solution in solve_case(case).solutions]


def test_the_cases_of_a_sweep_have_its_one_penalty():
    problem = Problem(parameters={"a": 1}, f="1", c="a")
    case = Case(mesh=MeshSpec(n=2), problem=problem, sweep=SweepPlan(vary="parameters.a", values=(1, 1000)))
    alone = [solve_case(each).solutions[0] for _, each in sweep_cases(case)]
    assert [solution.penalty for solution in alone] == ["material"] * 2
    assert [solution.integral_u for solution in alone] == pytest.approx([row.integral_u for row in run_sweep(case)])


def test_the_example_of_anisotropy_sets_the_methods_apart():
    case = next(example for example in EXAMPLES if example.name == "ratio").load()
    ends = replace(case.sweep, values=(case.sweep.values[0], case.sweep.values[-1]))
    edg, hdg, stiff_edg, stiff_hdg = (row.error_sigma for row in run_sweep(replace(case, sweep=ends)))
    assert edg < 1.2 * hdg and stiff_edg > 5 * stiff_hdg


@given(st.integers(-50, 50), st.integers(-9, 9).filter(bool), st.integers(4, 40))
def test_dots_continue_tenths_without_rounding_errors(start, step, count):
    wanted = [(start + step * i) / 10 for i in range(count)]
    assert list(values_in(f"{wanted[0]}, {wanted[1]}, {wanted[2]}, ..., {wanted[-1]}")) == wanted


def test_dots_continue_powers():
    assert values_in("1e-3, 1e-2, 0.1, …, 100") == (0.001, 0.01, 0.1, 1, 10, 100)


@pytest.mark.parametrize("text", ["", "1, ..., 9", "1, 2, 3, ...", "1, 2, 4, ..., 9", "1, 2, 3, ..., 1e9", "inf"])
def test_values_that_mean_nothing_are_refused(text):
    with pytest.raises(InputError):
        values_in(text)
