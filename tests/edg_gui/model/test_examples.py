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


@pytest.mark.parametrize(("name", "rate"), [("lshape", 2 / 3), ("jump", 3)])
def test_an_example_has_the_rate_that_it_promises(name, rate):
    *_, last = run_study(replace(BY_NAME[name].load(), study=StudyPlan(levels=(16, 32))))
    assert last.rate_sigma == pytest.approx(rate, abs=0.05)
