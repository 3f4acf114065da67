"""The window's ticks, thinned until their labels have room, and typeset."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from edg_gui.scene import ranges
from edg_gui.scene.colors import position
from edg_gui.scene.scene import ColorScale, Label
from solver.arrays import Floats

Spacing = Callable[[str], float]
"""The distance along an axis that a label needs for itself."""


@dataclass(frozen=True, eq=False)
class Ticks:
    """Labels count in units of 10^`power`."""

    values: Floats
    labels: list[str]
    power: int = 0

    def named(self, name: str) -> str:
        return rf"{name} $(\times 10^{{{self.power}}})$" if self.power else name


def ticks_between(low: float, high: float, length: float, spacing: Spacing, *, log: bool = False) -> Ticks:
    """As many ticks as read well on an axis of this `length`, and nine at most."""
    scale = ColorScale(Label("", "", ""), "", low, high, log)
    found = Ticks(np.empty(0), [])
    for most in range(9, 1, -1) if high > low else ():
        pairs, power = ranges.ticks(scale, most)
        values = np.array([value for value, _ in pairs])
        if len(values) >= 2 or not len(found.values):
            found = Ticks(values, [text for _, text in pairs], power) if not log else _logarithmic(values)
        if _fit(found, scale, length, spacing):
            return found
    for kept in ([0, -1], [-1]) if len(found.values) else ():
        found = Ticks(found.values[kept], [found.labels[index] for index in kept], found.power)
        if _fit(found, scale, length, spacing):
            break
    return found


def _fit(ticks: Ticks, scale: ColorScale, length: float, spacing: Spacing) -> bool:
    gaps = np.diff(position(scale, ticks.values)) * length
    return not len(gaps) or bool(gaps.min() >= spacing(max(ticks.labels, key=len)))


def _logarithmic(values: Floats) -> Ticks:
    """Powers of ten if the values are such, and otherwise plain numbers with a common factor."""
    powers = np.log10(values)
    if np.allclose(powers, np.round(powers)):
        return Ticks(values, [f"$10^{{{power:z.0f}}}$" for power in powers])
    power = 0 if powers.min() >= -2.01 and powers.max() < 4 else math.floor(powers.min() + 1e-6)
    return Ticks(values, [f"{value / 10.0**power:g}" for value in values], power)
