import pickle
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.mathtext import MathTextParser

from solver import Boundary, InputError, MeshSpec, Method, Problem, Region, solve
from solver.formula.evaluation import evaluator
from solver.formula.formula import parse
from solver.formula.parameters import Parameters, names_of
from solver.formula.tokens import names_in
from solver.formula.vocabulary import GREEK

INSULATED = Boundary(where="true", flux="0")


def value(text, **parameters):
    return evaluator([parse(text, 2, "", names_of(parameters))])(np.array([[2.0], [3.0]]))[0][0]


@pytest.mark.parametrize("name", ["edg", "hdg"])
def test_a_heated_rod_with_a_cooled_end_follows_its_closed_form(name):
    """−κ u″ = q, u(0) = T0 and κ u′ + h (u − T_air) = 0 at the far end."""
    kappa, q, h, start, air = 400, 2e4, 25, 80, 20
    problem = Problem(
        parameters={"kappa": kappa, "q": "50 kappa", "h": h, "T0": start, "T_air": air, "L": 1},
        conductivity="kappa",
        f="q",
        boundary=[INSULATED, Boundary(where="x = 0", value="T0"), Boundary(where="x = L", robin="h", flux="h T_air")],
    )
    slope = (q + h * (air - start + q / (2 * kappa))) / (kappa + h)
    solution = solve(MeshSpec(kind="voronoi", n=4).build(), problem, Method(name))
    for point in solution.at([(0.3, 0.4), (1, 0.5), (1, 1)]):
        x = point.at[0]
        assert point.u == pytest.approx(start + slope * x - q * x * x / (2 * kappa), rel=1e-9)
    assert solution.extremes.max_u == pytest.approx(start + kappa * slope**2 / (2 * q), rel=1e-8)
    assert solution.extremes.max_at[0] == pytest.approx(kappa * slope / q, abs=1e-3)


def test_a_parameter_moves_the_border_of_a_region_and_the_note_follows():
    ends = [INSULATED, Boundary(group="left", value="0"), Boundary(group="right", value="1")]
    problem = Problem(region=[Region(where="x < a", conductivity="K")], boundary=ends)
    mesh = MeshSpec(kind="quads", n=4).build()
    solution = solve(mesh, replace(problem, parameters={"a": 0.25, "K": 10}))
    assert solution.balance.parts["right"] == pytest.approx(1 / (0.25 / 10 + 0.75))
    assert not solution.notes
    assert "cuts through 4 cells" in solve(mesh, replace(problem, parameters={"a": 0.3, "K": 10})).notes[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2xy", 12), ("pix", 2 * np.pi), ("2e1", 20), ("2eps", 1), ("2a x", 20), ("a(1 + x)", 15), ("x^a", 32),
        ("A - a", 2), ("κ + \\kappa + kappa", 12), ("sin p x", np.sin(2)), ("e1 + E", 9 + np.e), ("u = a", 5),
        ("x0", -1), ("πκ", 4 * np.pi),
    ],
)  # fmt: skip
def test_parameters_are_factors_like_any_other_and_change_no_released_meaning(text, expected):
    assert value(text, a=5, A=7, p=1, eps=0.5, kappa=4, e1=9, x0=-1) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["x", "R", "E", "pi", "sin", "xy", "pix", "ln", "if", "x_1", "θ", "theta", "true"])
def test_a_name_with_a_meaning_is_taken(name):
    with pytest.raises(InputError, match="is taken") as error:
        names_of({name: 1})
    assert error.value.key == f"parameters.{name}"


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"a": "b + 1", "b": "2c", "c": "a"}, "circular: a needs b needs c needs a"),
        ({"a": "a"}, "circular: a needs a"),
        ({"a": "x"}, "cannot depend on x"),
        ({"a": "kapa", "kappa": 1}, "Did you mean 'kappa'"),
        ({"a": "1/b", "b": 0}, "divides by zero"),
        ({"a": float("nan")}, "finite"),
        ({"2a": 1}, "not a name"),
        ({"a b": 1}, "not a name"),
        ({"κ": 1, "kappa": 2}, "another spelling"),
        (["a"], "must map names"),
    ],
)
def test_a_bad_definition_is_named(parameters, message):
    with pytest.raises(InputError, match=message):
        names_of(parameters)


def test_definitions_may_come_in_any_order():
    random = np.random.default_rng(0)
    chain = [("p0", 1), *((f"p{i}", f"p{i - 1} + p{random.integers(i)}/p{i - 1}") for i in range(1, 30))]
    shuffled = dict(chain[i] for i in random.permutation(30))
    assert Parameters(shuffled).numbers == Parameters(dict(chain)).numbers


def test_problems_with_parameters_compare_hash_and_pickle():
    given = {"a": np.float64(2), "b": "a / 3"}
    problem = Problem(f="a", parameters=given)
    given["a"] = 5
    same = Problem(f="a", parameters={"b": "a / 3", "a": 2})
    assert len({problem, same, pickle.loads(pickle.dumps(problem))}) == 1
    assert problem != replace(problem, parameters=given)
    assert Problem(parameters={}) == Problem()


def test_unknown_names_are_found_in_order():
    assert names_in("u = kappa sin(pi x) + 2 T0 xy + κ + 1e-3") == ["kappa", "T0"]


def test_every_name_can_be_typeset():
    names = [*(name for name in GREEK.values() if name.lower() not in ("pi", "theta")), "T_air", "k1", "a_b_c", "_"]
    parser, known = MathTextParser("path"), names_of(dict.fromkeys(names, 1))
    parser.parse(f"${parse(' '.join(names), 2, '', known).latex}$")
    assert parse("kappa T_air^2", 2, "", known).latex == r"{\kappa}\,T_{\mathrm{air}}^{2}"
