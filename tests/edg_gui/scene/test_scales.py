import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import colormaps
from matplotlib.colors import LogNorm, Normalize

from edg_gui.scene.colors import rgb
from edg_gui.scene.ranges import Extent, linear_range, log_range, round_ticks
from edg_gui.scene.scene import ColorScale, Label

LABEL = Label("u", "$u$", "u")


@pytest.mark.parametrize(("log", "norm"), [(False, Normalize), (True, LogNorm)])
def test_colours_are_those_of_matplotlib(log, norm):
    values = np.random.default_rng(0).uniform(0.01, 12, 500)
    expected = 255 * colormaps["plasma"](norm(0.1, 10)(values))[:, :3]
    np.testing.assert_allclose(rgb(ColorScale(LABEL, "plasma", 0.1, 10, log), values), expected, atol=0.5)


def test_values_that_are_not_finite_leave_the_range_alone():
    assert linear_range([Extent.of([np.array([np.nan, 0.0, np.inf, 2.0])])], centred=False) == (0.0, 2.0)


@given(st.floats(-1, 1), st.floats(0, 1), st.integers(-20, 20), st.integers(0, 14), st.booleans())
def test_range_holds_the_values_and_its_ticks_are_written_truly(start, width, power, narrowness, centred):
    values = (round(start, 3) + np.array([0, round(width, 3) * 10.0**-narrowness])) * 10.0**power
    low, high = linear_range([Extent.of([values])], centred)
    assert low <= values[0] <= values[1] <= high and low < high
    marks, left_out = round_ticks(ColorScale(LABEL, "viridis", low, high))
    assert len({text for _, text in marks}) == len(marks) >= 2
    for value, text in marks:
        assert abs(float(text.replace("−", "-")) * 10.0**left_out - value) < 1e-3 * (high - low)


@given(st.floats(1e-18, 1e6), st.floats(0, 1), st.booleans())
def test_log_range_has_ticks_that_are_written_truly(high, share, pointwise):
    marks, _ = round_ticks(ColorScale(LABEL, "inferno", *log_range([Extent(share * high, high)], pointwise), log=True))
    assert len(marks) >= 2
    assert [float(text) / value for value, text in marks] == pytest.approx([1] * len(marks))
