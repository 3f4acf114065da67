"""Formulas mean what the person who pasted them meant, or are refused at the place of the doubt."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt

from solver.formula import evaluator, parse, parse_condition
from solver.support.errors import InputError

POINTS = x, y, z = np.random.default_rng(0).uniform(0.05, 0.95, (3, 40))

MEANINGS = [
    (
        sin(pi * x) * sin(pi * y),
        "sin(π x)·sin(π y)", "np.sin(np.pi*x)*numpy.sin(math.pi*y)", "sin πx sin πy", "sin(pi x)sin(piy)",
        r"$\sin\left(\pi x\right)\,\sin{\pi y}$", "SIN(PI*X)*Sin[Pi*Y]", "u = @(x,y) sin(pi*x).*sin(pi*y);",
        "u(x, y) = sin(𝜋𝑥)\u2062sin\u2061(𝜋𝑦)", "lambda x, y: sin(pi*x[0])*sin(pi*x[1])", "sin πx₁ · sin πx_2.",
    ),
    (1 + x**2 * y**2, "1 + x²y²", "1+x.^2.*y.^2", "1+x**2*y**2", "1 + x^2y^2", "1+x^{2} y^{2}", "1+pow(xy,2)"),
    (2 * x, "2x", "2 x", "2.*x", "2(x)", "x/.5", "0.2e1x", "20e−1 × x", "x ÷ ½", "\u00a02x\n"),
    (-(x**2), "−x²", "-x^2", "–x**2", "+-x*x"),
    (x / 2 * y, "x/2*y", r"\frac{x}{2} y", "(1/2)xy", "½xy"),
    (x * exp(-y), "xe^-y", "x e^{-y}", "x exp(-y)", "xe⁻ʸ", "x/e**y"),
    (exp(x) * sin(y), "e^x sin(y)", "e^(x)sin y"),
    (2 ** (x**2), "2**x**2", "2^(x^2)"),
    (sin(x) ** 2, "sin²x", "sin^2(x)", "sin(x)^2", "sin(x)²"),
    (x * (1 - x) * y * (1 - y), "x(1-x)y(1-y)", "xy[1-x]{1-y}"),
    (sqrt(x) / 2, "√x/2", r"\sqrt{x}/2", "x^0.5/2"),
    (sqrt(x**2 + y**2 + z**2), "r", "R", "hypot(hypot(x, y), z)"),
    (np.arctan2(y, x), "theta", "θ", "atan2(y, x)", "np.arctan2(y,x)"),
    (2 * abs(x - 0.5) * abs(y), "2|x-0.5||y|", "2abs(x-.5)*||y||"),
    (np.minimum(x, np.maximum(y, 0.5)), "min(x, max(y, 0.5))", "np.minimum(x, max(0, y, 0.5))"),
    (
        np.where(x < 0.5, 100, y),
        "where(x<0.5,100,y)", "if(x < 0.5, 100, y)", "100 if x < 0.5 else y", "x ≥ 0.5 ? y : 100",
        "(x<0.5).*100 + (x>=0.5).*y", "y + (100 - y) heaviside(0.5 - x)",
    ),
    (np.log(x), "log(x)", "ln x", "log10(x) ln(10)", "log2(x)*log(2)"),
    (1 / cos(x) + 1 / np.cosh(y), "sec(x) + sech(y)"),
    (x**-3 + y**2.5 + z**7, "x^-3 + y^2.5 + z⁷"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "expected"), [(text, row[0]) for row in MEANINGS for text in row[1:]])
def test_a_pasted_formula_has_its_usual_meaning(text, expected):
    np.testing.assert_allclose(evaluator([parse(text, 3)])(POINTS)[0], expected, rtol=1e-12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.2 < x <= 0.7", (x > 0.2) & (x <= 0.7)),
        ("x > 0.5 & y > 0.5 | z < 0.2", (x > 0.5) & (y > 0.5) | (z < 0.2)),
        ("z < 0.2 || x > 0.5 && y > 0.5", (x > 0.5) & (y > 0.5) | (z < 0.2)),
        ("(x>0.8)|(y>0.8)|(z>0.8)", (x > 0.8) | (y > 0.8) | (z > 0.8)),
        ("not x > 0.5 and ~(y > 0.5)", (x <= 0.5) & (y <= 0.5)),
        ("x > 2|y - 0.5| | |z| < 0.2", (x > 2 * abs(y - 0.5)) | (z < 0.2)),
        ("true", x == x),
    ],
)
def test_conditions_combine_as_in_logic(text, expected):
    found = evaluator([parse_condition(text, 3)])(POINTS)[0]
    assert found.dtype == bool
    assert (found == expected).all()


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e6])
@pytest.mark.parametrize(
    "text", ["x == {}", "x = {}", "x >= {}", "y == 0", "y <= 0", "not y ≠ 0", "x > {} * (1 - 1e-12)"]
)
def test_a_side_is_selected_despite_rounding_at_any_scale(text, scale):
    points = scale * np.array([[1 - 2e-16, 0.999], [1e-17, 0.001]])
    assert evaluator([parse_condition(text.format(scale), 2)])(points)[0].tolist() == [True, False]


def test_theta_runs_from_zero_to_two_pi_and_forgives_rounding():
    points = np.array([[1, 1, 0, -1, -1, 0, 1], [0, -1e-16, 1, 0.0, -0.0, -1, -1e-3]])
    expected = [0, 0, pi / 2, pi, pi, 3 * pi / 2, 2 * pi - 1e-3]
    np.testing.assert_allclose(evaluator([parse("theta", 2)])(points)[0], expected)


def test_r_is_measured_in_the_dimension_of_the_mesh():
    assert evaluator([parse("r", 2)])([3, 4])[0] == 5
    assert evaluator([parse("r", 3)])([3, 4, 12])[0] == 13


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("1,5", 1, "decimal point"), ("sin(1,5*x)", 5, "decimal point"), ("max(x, 1,5)", 8, "decimal point"),
        ("2*(0,5+x)", 4, "decimal point"), ("1/2x", 3, "ambiguous"), ("x/2 pi", 4, "ambiguous"),
        ("1/2(x+1)", 3, "ambiguous"), ("e^2x", 3, "ambiguous"), ("e^xy", 3, "ambiguous"), ("2^3^2", 3, "MATLAB"),
        ("sin x/2", 5, "ambiguous"), ("sin pi*x", 6, "ambiguous"), ("√2x", 2, "ambiguous"), ("x2", 0, "x\\^2"),
        ("sin^-1(x)", 3, "asin"), ("sin⁻¹(x)", 3, "asin"), ("x(1)", 1, "index"), ("1 000", 2, "operator is missing"),
        ("1 + z", 4, "no z on a 2D mesh"), ("sni(x)", 0, "'sin'"), ("x + t", 4, "unknown name 't'"),
        ("r^2 - R^2", 6, "constant"), ("sin(x", 3, "never closed"), ("x)", 1, "out of place"), ("(x]", 2, "out of"),
        ("x +", 2, "ends too soon"), ("", 0, "empty"), ("y = x^2", 2, "right-hand side"), ("atan2(x)", 0, "two"),
        ("sin", 0, "is a function"), ("x/0", 1, "zero"), ("sqrt(-1)", 0, "no real value"), ("1e999", 0, "too large"),
        ("9**9**9**9", 4, "too large"), ("2e-x", 1, "exponent"), ("where(x, 1, 2)", 6, "condition"),
        ("1 if x > 0", 2, "both values"), ("x % 2", 2, "no meaning"), ("xⁿ", 1, "no meaning"), ("x//2", 2, "out of"),
        ("__import__('os')", 0, "unknown name"), ("x.real", 1, "no meaning"),
        pytest.param("(" * 5000 + "x" + ")" * 5000, 50, "nested 50 deep", id="brackets"),
        pytest.param("-" * 5000 + "x", 51, "nested 50 deep", id="signs"),
        pytest.param("x+" * 10_000 + "x", 20_000, "20,000 characters", id="length"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_where_it_stands(text, position, cause):
    with pytest.raises(InputError, match=cause) as caught:
        parse(text, 2, "problem.f")
    assert (caught.value.key, caught.value.position) == ("problem.f", position)


def test_a_number_is_not_a_condition():
    with pytest.raises(InputError, match="a condition is needed"):
        parse_condition("x - 1", 2)
