"""Bounds over a box hold every value in it, and close in on the value as the box shrinks."""

import numpy as np
import pytest

from solver.formula import evaluator, parse, value_bounds
from solver.formula.vocabulary import FUNCTIONS

TEXTS = [
    *(f"{name}(3x - y)" for name, count in FUNCTIONS.items() if count == 1),
    *(f"{name}(3x, y + 0.5)" for name, count in FUNCTIONS.items() if count in (2, None)),
    *(f"(x - y)^{power}" for power in (2, 3, -1, -2, 0.5, -1.5)),
    "x*y - x/y", "2^x", "theta", "r", "mod(5x, 0.7)", "where(x < y and not (x <= 0 or y == 1), x, 3 - y)",
]  # fmt: skip


@pytest.mark.parametrize("text", TEXTS)
def test_bounds_hold_the_values_and_are_tight_on_small_boxes(text):
    formula, random = parse(text, 2), np.random.default_rng(1)
    low = random.uniform(-1.5, 1.5, (2, 300))
    high = low + np.geomspace(1e-9, 2, 300)
    values = evaluator([formula])(random.uniform(low, high, (40, 2, 300)).swapaxes(0, 1))[0]
    least, greatest = value_bounds(formula, low, high)
    slack = 1e-9 * (1 + np.abs(values))
    assert not ((values < least - slack) | (values > greatest + slack)).any()
    small = np.flatnonzero(np.isfinite(values[0, :50]))
    assert np.median(greatest[small] - least[small]) < 1e-5
