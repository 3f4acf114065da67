"""Any text gives a formula that works, or a message with a position."""

import random

import numpy as np
import pytest

from solver.formula import evaluator, parse, parse_condition
from solver.formula.vocabulary import FUNCTIONS, KEYWORDS, SIGN_SPELLINGS, SYMBOLS, WORD_SPELLINGS
from solver.support.errors import InputError

POINTS = np.random.default_rng(4).uniform(-1, 2, (3, 7))
SCRAPS = [
    *FUNCTIONS,
    *KEYWORDS,
    *SYMBOLS,
    *SIGN_SPELLINGS,
    *WORD_SPELLINGS,
    *" .;\\$_@²⁻⁽½₁İß٣\0\n0129",
    "1e308",
    "np.",
]


def random_formula(random, depth):
    """Text that is also a Python expression."""
    if depth == 0:
        return random.choice(["x", "y", "z", "pi", "0.0", "1.0", "2.0", "0.5"])
    a, b, c = (random_formula(random, random.randrange(depth)) for _ in range(3))
    forms = [f"{a} + {b}", f"{a} - {b}", f"{a} * {b}", f"{a} / (3 + sin({b}))", f"-{a}", f"({a})", f"({a})**3"]
    return random.choice([*forms, f"cos({a})", f"abs({a})**0.5", f"maximum({a}, {b})", f"where({a} < 0.3, {b}, {c})"])


def test_random_formulas_agree_with_python():
    chance = random.Random(0)
    names = {**vars(np), **dict(zip("xyz", POINTS, strict=True))}
    for _ in range(500):
        text = random_formula(chance, 5)
        found = evaluator([parse(text, 3)])(POINTS)[0]
        np.testing.assert_allclose(found, eval(text, names), rtol=1e-9, atol=1e-7, err_msg=text)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("read", [parse, parse_condition])
def test_damaged_formulas_give_results_or_clear_errors(read):
    chance, accepted = random.Random(1), 0
    for _ in range(4000):
        text = random_formula(chance, chance.randrange(4)) + (" < y" if read is parse_condition else "")
        for _ in range(chance.randrange(1, 4)):
            at = chance.randrange(len(text) + 1)
            text = text[:at] + chance.choice(SCRAPS) + text[at + chance.randrange(3) :]
        try:
            formula = read(text, 3, "key")
        except InputError as error:
            assert error.key == "key" and 0 <= error.position <= len(text), text
            continue
        accepted += 1
        assert formula.latex
        assert all(values.shape == (7,) for values in evaluator([formula, formula.diff(0).diff(1)])(POINTS)), text
    assert accepted > 100
