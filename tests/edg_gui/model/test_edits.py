from dataclasses import replace
from itertools import product

import pytest

from edg_gui.model.case import Case
from edg_gui.model.edits import in_dimension, with_kind, with_method, with_rules, with_shape
from solver.mesh.generators import KINDS, SHAPES
from solver.problem import Boundary, Problem, Region
from solver.spaces.methods import Method


@pytest.mark.parametrize("shape", SHAPES)
def test_any_kind_and_shape_chosen_in_either_order_make_a_valid_mesh(shape):
    for kind, start in product(KINDS, (Case(), with_kind(Case(), "prisms", 2))):
        shaped = with_shape(start, shape)
        first, second = with_kind(shaped, kind, shaped.mesh.dim), with_shape(with_kind(start, kind, 2), shape)
        first.mesh.check()
        second.mesh.check()
        assert (first.mesh.kind, second.mesh.domain.shape) == (kind, shape)


def test_a_tensor_gains_and_loses_a_row_with_the_dimension_and_an_own_solution_stays():
    case = Case(problem=Problem(exact="x*y", c=(("2", "x"), ("x", "3"))))
    solid = in_dimension(case, 3)
    assert solid.problem == Problem(exact="x*y", c=(("2", "x", "0"), ("x", "3", "0"), ("0", "0", "1")))
    assert in_dimension(solid, 2) == case


def test_the_second_degree_follows_the_first_only_while_they_agree():
    case = Case(compare=Method("edg-equal", 1))
    assert with_method(case, Method("edg", 2), 2).compare.k == 2
    assert with_method(case, Method("edg", 0), 2).compare.k == 1
    assert with_method(replace(case, compare=Method("hdg", 3)), Method("edg", 2), 2).compare.k == 3


def test_only_the_papers_solution_makes_way_for_a_rule_that_it_does_not_fit():
    paper, material = Case().problem, (Region(where="x < 0.5", c="2"),)
    assert with_rules(paper, region=material) == Problem(f="1", g="0", region=material)
    assert with_rules(paper, boundary=(Boundary(group="top", flux="exact"),)).exact == paper.exact
    assert with_rules(Problem(exact="x"), region=material).exact == "x"
