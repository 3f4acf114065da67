from dataclasses import replace

import pytest

from edg_gui.model.advice import beside_the_paper, warnings
from edg_gui.model.case import PAPER_PROBLEM, Case
from edg_gui.model.result import solve_case
from solver.mesh.description import Domain
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.spaces.methods import Method

SMALL = Case(mesh=MeshSpec(n=4))


@pytest.mark.parametrize(
    "change",
    [
        {"mesh": MeshSpec(n=4, distortion=0.1)},
        {"mesh": MeshSpec(n=4, domain=Domain(size=(2, 1)))},
        {"mesh": MeshSpec("quads", 4)},
        {"problem": replace(PAPER_PROBLEM, c="1")},
        {"method": Method(k=3)},
        {"method": Method("hdg-reduced")},
        {"method": Method(penalty_factor=2)},
    ],
)
def test_the_paper_is_quoted_only_for_its_own_cases(change):
    assert "2.305e-02" in beside_the_paper(solve_case(SMALL)).lines[0]
    assert not beside_the_paper(solve_case(replace(SMALL, **change))).lines


def test_a_remedy_changes_only_the_method_that_calls_for_it():
    case = replace(SMALL, problem=Problem(f="1", c="100"), compare=Method("hdg", 2, "face"))
    (offer,) = warnings(solve_case(case)).offers
    assert offer.applied_to(case).methods == (Method(), Method("hdg", 2, "material"))


def test_the_papers_problem_on_a_large_domain_is_named_as_the_cause_and_one_click_leaves_it():
    case = Case(mesh=MeshSpec("quads", 6, Domain(size=(200.0, 100.0))))
    advice = warnings(solve_case(case))
    ((line,), (offer,)) = advice.lines, advice.offers
    assert "224 across, so do not trust" in line
    assert not warnings(solve_case(offer.applied_to(case))).lines
    own = replace(case, problem=Problem(exact="sin(3*x)"))
    assert "does not resolve" in warnings(solve_case(own)).lines[0]
