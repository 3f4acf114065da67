"""Round ticks, thinned until their labels have room, and typeset."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from edg_gui.scene import ColorScale, Label, position, round_ticks
from solver.support import Floats

Spacing = Callable[[str], float]
"""The distance along an axis that a label needs for itself."""

_MOST = 9


@dataclass(frozen=True, eq=False)
class Ticks:
    """Labels count in units of 10^`power`."""

    values: Floats
    labels: list[str]
    power: int = 0

    def named(self, name: str) -> str:
        return rf"{name} $(\times 10^{{{self.power}}})$" if self.power else name

    def every(self, stride: int) -> "Ticks":
        """From the last one down."""
        return Ticks(self.values[::-stride][::-1], self.labels[::-stride][::-1], self.power)


def ticks_between(low: float, high: float, length: float, spacing: Spacing, *, log: bool = False) -> Ticks:
    """As many ticks as read well on an axis of this `length`."""
    scale = ColorScale(Label("", "", ""), "", low, high, log)

    def fit(ticks: Ticks) -> bool:
        gaps = np.diff(position(scale, ticks.values)) * length
        return len(gaps) < _MOST and (not len(gaps) or bool(gaps.min() >= spacing(max(ticks.labels, key=len))))

    choices = [ticks for ticks in (_logarithmic if log else _linear)(scale) if len(ticks.values) > 1]
    if not choices:
        return Ticks(np.empty(0), [])
    thinned = (choices[-1].every(stride) for stride in range(2, len(choices[-1].values) + 1))
    return next((ticks for ticks in choices if fit(ticks)), None) or next(filter(fit, thinned))


def ticks_of(scale: ColorScale, length: float, spacing: Spacing) -> Ticks:
    """Those of a colour bar, which are the same as on others of nearly its range."""
    if scale.ticked is not None:
        common = ticks_between(*scale.ticked, length, spacing, log=scale.log)
        if len(kept := np.flatnonzero(np.abs(position(scale, common.values) - 0.5) <= 0.501)) > 1:
            return Ticks(common.values[kept], [common.labels[index] for index in kept], common.power)
    return ticks_between(scale.low, scale.high, length, spacing, log=scale.log)


def _linear(scale: ColorScale) -> Iterator[Ticks]:
    """Those that the window's colour bar would have, from many to few."""
    for most in range(_MOST, 1, -1) if scale.high > scale.low else ():
        pairs, power = round_ticks(scale, most)
        yield Ticks(np.array([value for value, _ in pairs]), [text for _, text in pairs], power)


def _logarithmic(scale: ColorScale) -> Iterator[Ticks]:
    """Powers of ten, and on a short range some of their multiples, from many to few."""
    powers = range(math.floor(math.log10(scale.low)), math.ceil(math.log10(scale.high)) + 1)

    def within(digits: tuple[int, ...]) -> list[tuple[int, int]]:
        return [(d, p) for p in powers for d in digits if 0.999 * scale.low <= d * 10.0**p <= 1.001 * scale.high]

    plain = scale.low >= 1e-3 and scale.high < 1e4
    if len(within((1,))) < 2:
        # The more of 1, 2 and 5 there are in the range, the fewer other digits are tried.
        for digits in ((1, 2, 3, 4, 6, 8), (1, 2, 3, 5), (1, 2, 5), (1, 3))[
            min(max(len(within((1, 2, 5))) - 1, 0), 2) :
        ]:
            labels = [f"{d * 10.0**p:g}" if plain else rf"${d}{{\times}}10^{{{p}}}$" for d, p in within(digits)]
            yield Ticks(np.array([d * 10.0**p for d, p in within(digits)]), labels)
    yield Ticks(np.array([10.0**p for _, p in within((1,))]), [f"$10^{{{p}}}$" for _, p in within((1,))])
