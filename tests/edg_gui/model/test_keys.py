from dataclasses import replace

import pytest

from edg_gui.model.case import Case
from edg_gui.model.keys import value_at, with_key, with_keys
from solver import Boundary, Domain, InputError, MeshSpec, Method, Problem

CASE = Case(problem=Problem(f="1", boundary=(Boundary(where="x < 0.1", robin="2"),)), compare=Method("hdg"))


@pytest.mark.parametrize(
    ("key", "value", "changes"),
    [
        ("mesh.n", 4.0, {"mesh": MeshSpec(n=4)}),
        ("mesh.domain.size[2]", 3, {"mesh": MeshSpec(domain=Domain(size=(1, 3)))}),
        ("method.penalty_factor", 0.5, {"method": Method(penalty_factor=0.5)}),
        ("method", {"penalty": "face", "k": 2}, {"method": Method("edg", 2, "face")}),
        ("compare", None, {"compare": None}),
        (
            "problem.boundary[1].robin",
            1e-12,
            {"problem": Problem(f="1", boundary=(Boundary(where="x < 0.1", robin="1e-12"),))},
        ),
        ("problem", {"f": None, "boundary": None, "g": 0}, {"problem": Problem(g="0")}),
    ],
)
def test_a_key_changes_its_own_part_of_the_case_and_no_other(key, value, changes):
    assert with_key(CASE, key, value) == replace(CASE, **changes)


def test_a_value_is_found_whether_or_not_it_is_the_default():
    assert [value_at(CASE, key) for key in ("mesh.lloyd", "compare.name", "mesh.domain.size[1]")] == [5, "hdg", 1]
    assert with_keys(CASE, {}) == CASE


@pytest.mark.parametrize(
    ("key", "value", "said"),
    [
        ("mesh.nn", 4, "Did you mean 'n'"),
        ("mesh.n", 2.5, "whole number"),
        ("mesh.n.x", 2, "unknown key"),
        ("problem.boundary[0].flux", 1, "count from 1"),
        ("problem.region[1].c", 1, "no item 1"),
        ("mesh..n", 1, "not a key"),
    ],
)
def test_a_bad_key_or_value_is_named(key, value, said):
    with pytest.raises(InputError, match=said):
        with_key(CASE, key, value)
