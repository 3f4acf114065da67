"""The gallery."""

from dataclasses import replace

import pytest

from edg_gui.locations import RESOURCES
from edg_gui.model.case import StudyPlan
from edg_gui.model.examples import EXAMPLES
from edg_gui.model.result import solve_case
from edg_gui.model.studies import run_study

BY_NAME = {example.name: example for example in EXAMPLES}


def test_the_gallery_lists_every_example_file():
    assert {example.path for example in EXAMPLES} == set((RESOURCES / "examples").iterdir())


@pytest.mark.parametrize("name", BY_NAME)
def test_an_example_solves_well_and_without_warnings(name):
    for solution in solve_case(BY_NAME[name].load()).solutions:
        assert solution.notes == ()
        assert abs(solution.balance.residual) < 1e-6
        if solution.errors:
            assert solution.errors.relative_u < 0.05 and solution.errors.relative_sigma < 0.1
        else:
            assert solution.integral_u > 0


def rate_of_sigma(name, penalty=None):
    case = BY_NAME[name].load()
    *_, last = run_study(replace(case, method=replace(case.method, penalty=penalty), study=StudyPlan(levels=(16, 32))))
    return last.rate_sigma


def test_the_l_shape_holds_sigma_to_two_thirds():
    assert rate_of_sigma("lshape") == pytest.approx(2 / 3, abs=0.05)


def test_a_material_jump_along_faces_costs_no_order():
    order = BY_NAME["jump"].load().method.k + 1
    assert rate_of_sigma("jump", "cell") >= order
    assert rate_of_sigma("jump") == pytest.approx(order, abs=0.01)  # the material penalty nears it from below
