"""Derivatives, arithmetic and evaluation."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solver.formula import constant, evaluator, parse
from solver.formula.nodes import bottom_up
from solver.formula.vocabulary import FUNCTIONS

POINTS = x, y = np.random.default_rng(1).uniform(0.1, 0.9, (2, 30))


def at(formula, points=POINTS):
    return evaluator([formula])(points)[0]


def laplacian(formula):
    return formula.diff(0).diff(0) + formula.diff(1).diff(1)


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(x*y + {int(name == 'acosh')})" for name, count in FUNCTIONS.items() if count == 1),
        *(f"{name}(x + y^2, 3x*y + 0.1)" for name, count in FUNCTIONS.items() if count in (2, None)),
        "x^y", "2^(x y)", "x/(1 + y)", "r^3 theta", "|x - y|^3", "x^2 y if x < y else sin(x y)", "(x < y) x^2",
    ],
)  # fmt: skip
def test_first_and_second_derivatives_match_difference_quotients(text):
    for formula in (parse(text, 2), parse(text, 2).diff(0)):
        for axis, step in enumerate(1e-6 * np.eye(2)[:, :, None]):
            quotient = (at(formula, POINTS + step) - at(formula, POINTS - step)) / 2e-6
            np.testing.assert_allclose(at(formula.diff(axis)), quotient, rtol=1e-6, atol=1e-7)


def test_the_corner_singularity_is_harmonic_in_all_quadrants():
    points = np.random.default_rng(2).uniform(-1, 1, (2, 50))
    assert np.abs(at(laplacian(parse("r^(2/3) sin(2 theta/3)", 2)), points)).max() < 1e-12


@pytest.mark.parametrize("text", ["r^2", "r*r", "sqrt(x^2 + y^2)^2"])
def test_r_squared_is_smooth_at_the_origin(text):
    assert at(laplacian(parse(text, 2)), np.zeros(2)) == 4


def test_a_piece_that_is_constant_has_zero_derivatives():
    assert at(laplacian(parse("max(x, 0)^1.5", 2)), [-1.0, 0.0]) == 0


@pytest.mark.parametrize(
    "text", ["sin(x*y + " * 40 + "x" + ")" * 40, "*".join(f"(x + {i}y)" for i in range(1, 300))], ids=["deep", "long"]
)
def test_second_derivatives_grow_only_by_a_constant_factor(text):
    formula = parse(text, 2)
    assert len(bottom_up([laplacian(formula).meaning])) < 15 * len(bottom_up([formula.meaning]))


def test_formulas_and_numbers_combine_by_arithmetic():
    a, b = parse("x", 2), parse("sin(y)", 2)
    np.testing.assert_allclose(
        at(-(1 - a) * b / (2 + b) + 3 / a - 2 * b), (x - 1) * np.sin(y) / (2 + np.sin(y)) + 3 / x - 2 * np.sin(y)
    )
    assert (constant(3) / 2).value == 1.5
    assert parse("2x + 1", 2).diff(0).value == 2
    assert a.value is None


def test_a_long_sum_survives_pickling():
    formula = parse(" + ".join(f"{i}x" for i in range(2000)), 2)
    np.testing.assert_allclose(at(pickle.loads(pickle.dumps(formula))), 1999 * 1000 * x)


def test_results_have_the_shape_of_the_points_and_leave_them_alone():
    points = np.arange(24.0).reshape(2, 3, 4)
    texts = ["2", "x", "x + 1", "(x + 1)^2", "-(y + 1) * (x + 1)", "x if 1 == 1 else y"]
    found = evaluator([parse(text, 2) for text in texts])(points)
    a, b = np.arange(24.0).reshape(2, 3, 4)
    np.testing.assert_array_equal(found, [2 + 0 * a, a, a + 1, (a + 1) ** 2, -(b + 1) * (a + 1), a])
    np.testing.assert_array_equal(points, [a, b])


@pytest.mark.filterwarnings("error")
def test_points_outside_the_domain_give_nan_and_inf_quietly():
    np.testing.assert_array_equal(at(parse("log(x)", 2), [[-1, 0], [0, 0]]), [np.nan, -np.inf])


def test_one_evaluator_serves_several_threads():
    evaluate = evaluator([parse("(x + 1)^2 - y", 2)])
    chunks = np.random.default_rng(3).random((16, 2, 20_000))
    with ThreadPoolExecutor(4) as pool:
        found = [values for (values,) in pool.map(evaluate, chunks)]
    np.testing.assert_allclose(found, (chunks[:, 0] + 1) ** 2 - chunks[:, 1])
