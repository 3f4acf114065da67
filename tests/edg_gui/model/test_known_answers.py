"""Case files in SI units, and others whose answers are known from closed forms and published benchmarks."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from edg_gui.model.casefile import load_case
from edg_gui.model.result import solve_case
from edg_gui.model.studies import run_study
from solver import Method

CASES = Path(__file__).parents[2] / "data" / "cases" / "reported"


def solutions(name, folder=CASES):
    return solve_case(replace(load_case(folder / f"{name}.toml"), compare=Method("hdg"))).solutions


def test_a_heated_copper_plate_lies_between_its_edges_and_the_peak_of_greens_function():
    for solution in solutions("copper_heater"):
        u = solution.u(np.random.default_rng(0).uniform(0, 0.1, (2000, 2)))
        assert u.min() > 19.99 and u.max() < 44.8
        assert solution.u([[0.05, 0.05]])[0] == pytest.approx(44.67, abs=0.1)
        assert (solution.penalty, solution.notes) == ("material", ())


def test_the_flux_of_the_fvca5_fault(reports):
    for solution in solutions("fvca5_fault", reports / "numbers"):
        assert solution.balance.parts["left"] == pytest.approx(42.1, rel=0.015)
        assert solution.notes == ()


@pytest.mark.parametrize(("name", "flow"), [("darcy_layers", 9.99996e-10), ("contrast_flux", 2e-4)])
def test_layers_in_series_pass_one_flow_in_and_out(name, flow):
    for solution in solutions(name):
        assert [solution.balance.parts[side] / flow for side in ("left", "right")] == pytest.approx([1, -1], rel=1e-4)
        assert solution.notes == ()


def test_darcy_flow_in_si_units_has_the_integral_of_the_series():
    for solution in solutions("darcy_si_units"):
        assert solution.integral_u == pytest.approx(3.51443e6, rel=1e-4)


def test_the_temperature_of_nafems_t4():
    for solution in solutions("nafems_t4"):
        assert solution.u([[0.6, 0.2]])[0] == pytest.approx(18.25, abs=0.02)
        assert solution.notes == ()


@pytest.mark.parametrize(
    ("name", "note"), [("narrow_source", "does not resolve problem.f"), ("nist_line", "has not converged")]
)
def test_what_the_mesh_cannot_give_is_noted(name, note):
    for solution in solutions(name):
        assert note in solution.notes[-1]


def test_the_flux_converges_where_theta_is_2pi_on_a_side():
    case = load_case(CASES / "theta_on_boundary.toml")
    coarse, *_, fine = run_study(case)
    rate = np.log(coarse.error_sigma / fine.error_sigma) / np.log(coarse.mean_size / fine.mean_size)
    assert rate == pytest.approx(2 / 3, abs=0.07)
    assert fine.notes == ()
