from pathlib import Path

import numpy as np
import pytest

from edg_gui.export.script import python_script
from edg_gui.model.casefile import from_toml, to_toml
from edg_gui.model.keys import with_key
from edg_gui.model.sliders import Slider
from solver import InputError

TEXT = """format = 1
[parameters]
kappa = 400
"ε" = "kappa / 1000"
[mesh]
kind = "quads"
n = 2
[problem]
exact = "epsilon x"
[view]
points = [[0.5, 0.25]]
[[slider]]
name = "kappa"
range = [1, 1000]
log = true
"""


def test_parameters_sliders_and_points_are_saved():
    case = from_toml(TEXT, Path())
    assert case.problem.parameters == {"kappa": 400, "ε": "kappa / 1000"}
    assert case.slider_of("kappa") == Slider(name="kappa", range=(1, 1000), log=True)
    assert case.slider_of("ε").range == (0, 0.8)
    assert from_toml(to_toml(case, Path()), Path()) == case
    assert with_key(case, "parameters.kappa", 3).problem.parameters == {"kappa": 3, "ε": "kappa / 1000"}


def test_the_script_has_the_parameters_and_the_points(capsys):
    exec(python_script(from_toml(TEXT, Path())), {})
    line = next(line for line in capsys.readouterr().out.splitlines() if "u at (0.5, 0.25)" in line)
    assert float(line.split()[4]) == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("kappa = 400", "kappa = true", "parameters.kappa: must be a finite number"),
        ("[1, 1000]", "[0, 1000]", "needs a range above 0"),
        ("[[0.5, 0.25]]", "[0.5, 0.25]", "view.points: must be a point"),
        ("[problem]", "[problem]\nparameters = 1", r"belongs under a table of its own, \[parameters\]"),
    ],
)
def test_mistakes_in_the_file_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        from_toml(TEXT.replace(old, new), Path())


@pytest.mark.parametrize("value", [0, 1, -3, 0.3, 400, 1e-12, -2e9, 7e200])
def test_a_slider_holds_its_value_and_rises_from_end_to_end(value):
    slider = Slider.around("a", value)
    fractions = np.linspace(0, 1, 201)
    values = [slider.value(fraction) for fraction in fractions]
    assert (values[0], values[-1]) == slider.range
    assert values[0] <= value < values[-1]
    assert (np.diff(values) > 0).all()
    assert [slider.fraction(each) for each in values] == pytest.approx(fractions, abs=2.5e-3)
