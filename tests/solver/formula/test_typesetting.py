"""The typeset formula shows how the text was understood."""

import pytest
from matplotlib.mathtext import MathTextParser

from solver.formula import parse
from solver.formula.vocabulary import FUNCTIONS


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("1+x.^2.*y.^2", r"1 + x^{2}\,y^{2}"),
        ("np.sin(np.pi*x)", r"\mathrm{sin}(\pi\,x)"),
        ("x^1/2", r"\frac{x^{1}}{2}"),
        ("-x^2 + (-x)^2", "-x^{2} + (-x)^{2}"),
        ("x - (y - 1) - -2", "x - (y - 1) - (-2)"),
        ("x*2*(1/2)", r"x \cdot 2 \cdot \frac{1}{2}"),
        ("(x/2)^2", r"\left(\frac{x}{2}\right)^{2}"),
        ("2.5e-7^x", r"(2.5 \cdot 10^{-7})^{x}"),
        ("1e7 + 2500000 + 1200", r"10^{7} + 2.5 \cdot 10^{6} + 1200"),
        ("where(x<=0, 1, y)", r"(1\ \mathrm{if}\ x \leq 0,\ \mathrm{else}\ y)"),
    ],
)
def test_brackets_and_dots_appear_where_the_meaning_needs_them(text, latex):
    assert parse(text, 2).latex == latex


@pytest.mark.parametrize(
    "text",
    [
        "+".join(f"{name}(x{', y' * (count != 1)})" for name, count in FUNCTIONS.items() if name != "where"),
        "theta if not (x != 0 or y == 1) and r >= 1e-20 else true",
        "1/(1+" * 24 + "x" + ")" * 24,
        "sqrt(|e^(" * 10 + "x/2" + ")|)" * 10,
    ],
    ids=["functions", "conditions", "fractions", "roots"],
)
def test_mathtext_can_draw_the_result(text):
    assert MathTextParser("path").parse(f"${parse(text, 2).latex}$").width > 20
