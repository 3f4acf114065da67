"""The range that a colour bar covers, and its ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.ticker import MaxNLocator

from edg_gui.scene.colors import position
from edg_gui.scene.scene import ColorScale
from solver.support import Floats

ROUNDING = 1e-11  # a variation this small, relative to the solution, is rounding error
POINTWISE_DEPTH = 1000.0  # a log scale of values that pass through zero ends this far below their largest
MAX_DEPTH = 1e10


@dataclass(frozen=True)
class Extent:
    """The least and the greatest of some values, and the size below which their variation is rounding error."""

    low: float
    high: float
    noise: float = 0.0

    @classmethod
    def of(cls, arrays: Sequence[Floats], reference: float = 0.0) -> "Extent":
        """Of the finite values in `arrays`, which were computed from numbers as large as `reference`."""
        finite = [part for part in (array[np.isfinite(array)] for array in arrays) if part.size]
        low = min((float(part.min()) for part in finite), default=0.0)
        high = max((float(part.max()) for part in finite), default=0.0)
        return cls(low, high, ROUNDING * max(reference, -low, high))

    @property
    def largest(self) -> float:
        return max(-self.low, self.high)

    @property
    def remark(self) -> str:
        """What a reader should know who sees one colour only."""
        if self.largest == 0:
            return "zero everywhere"
        if self.largest <= self.noise:
            return f"zero to rounding ({self.largest:.0e})"
        return f"constant: {self.high:.6g}" if self.high - self.low <= self.noise else ""


def linear_range(extents: Sequence[Extent], centred: bool) -> tuple[float, float]:
    """A range for all the extents, in which noise and constants come out as one colour."""
    low, high = min(e.low for e in extents), max(e.high for e in extents)
    noise, largest = max(e.noise for e in extents), max(-low, high)
    if largest <= noise:
        bound = 10.0 ** math.ceil(math.log10(100 * noise)) if noise else 1.0
        return (0.0 if low >= 0 and high > 0 and not centred else -bound), bound
    if centred:
        low, high = -largest, largest
    elif high - low <= noise:
        low, high = low - 0.1 * largest, high + 0.1 * largest
    # An end that just misses a round number goes on to it, so that the bar has a tick there.
    round_numbers, reach = _round_numbers(low, high, 6), 0.03 * (high - low)
    return (
        min([low, *(float(x) for x in round_numbers if x >= low - reach)]),
        max([high, *(float(x) for x in round_numbers if x <= high + reach)]),
    )


def log_range(extents: Sequence[Extent], pointwise: bool) -> tuple[float, float]:
    """A range for magnitudes. `pointwise` ones pass through zero, so their least says nothing."""
    present = [extent for extent in extents if extent.largest > 0]
    if not present:
        return 1e-17, 1e-15
    high = max(extent.largest for extent in present)
    low = min(extent.largest / POINTWISE_DEPTH if pointwise else extent.low for extent in present)
    return min(max(low, high / MAX_DEPTH), high / 3), high


def round_ticks(scale: ColorScale, most: int = 7) -> tuple[list[tuple[float, str]], int]:
    """Up to about `most` values with their texts, and the power of ten that the texts leave out."""
    if scale.ticked is not None:
        ticks, power = round_ticks(replace(scale, low=scale.ticked[0], high=scale.ticked[1], ticked=None), most)
        return [(value, text) for value, text in ticks if abs(position(scale, value) - 0.5) <= 0.501], power
    if scale.log:
        return [(value, f"{value:.0e}".replace("e-0", "e-").replace("e+0", "e")) for value in _decades(scale, most)], 0
    values, slack = _round_numbers(scale.low, scale.high, max(most - 1, 2)), 1e-9 * (scale.high - scale.low)
    power = math.floor(math.log10(max(-scale.low, scale.high)))
    power = 0 if -2 <= power <= 4 else power
    decimals = max(0, -math.floor(math.log10((values[1] - values[0]) / 10.0**power) + 1e-6))
    inside = [float(value) for value in values if scale.low - slack <= value <= scale.high + slack]
    return [(value, f"{value / 10.0**power:z.{decimals}f}".replace("-", "−")) for value in inside], power


def _round_numbers(low: float, high: float, intervals: int) -> Floats:
    # The locator takes a range below 1e-13 for an empty one, so it is given one near 1.
    unit = 10.0 ** math.floor(math.log10(high - low))
    return np.asarray(MaxNLocator(intervals, steps=[1, 2, 5, 10]).tick_values(low / unit, high / unit)) * unit


def _decades(scale: ColorScale, most: int) -> list[float]:
    powers = range(math.floor(math.log10(scale.low)), math.ceil(math.log10(scale.high)) + 1)
    for digits in ((1,), (1, 3), (1, 2, 5), range(1, 10)):
        values = [d * 10.0**p for p in powers for d in digits if scale.low * 0.999 <= d * 10.0**p <= scale.high * 1.001]
        if len(values) >= 3:
            break
    return values[:: max(1, math.ceil(len(values) / most))]
