"""The range over which a parameter's slider runs."""

import math
from dataclasses import dataclass

from solver.support import InputError


@dataclass(frozen=True, kw_only=True)
class Slider:
    name: str
    range: tuple[float, float]
    log: bool = False

    @classmethod
    def around(cls, name: str, value: float) -> "Slider":
        """Linear near 1, where a number is often a position or a power; else two decades to each side."""
        if value > 0 and not 0.1 <= value <= 10:
            power = round(math.log10(value))
            return cls(
                name=name, range=(float(f"1e{max(power - 2, -299)}"), float(f"1e{min(power + 2, 299)}")), log=True
            )
        end = float(f"{2 * value:.1g}") or 1.0
        return cls(name=name, range=(min(end, 0.0), max(end, 0.0)))

    def check(self) -> None:
        low, high = self.range
        if not (low < high and high - low < 1e300 and high - low > 1e-12 * abs(high)):
            raise InputError(
                f"the slider of {self.name} needs two different numbers, the smaller first.", "slider.range"
            )
        if self.log and low <= 0:
            raise InputError(f"the logarithmic slider of {self.name} needs a range above 0.", "slider.range")

    def reaching(self, value: float) -> "Slider":
        low, high = min(self.range[0], value), max(self.range[1], value)
        return Slider(name=self.name, range=(low, high), log=self.log and low > 0)

    def value(self, fraction: float) -> float:
        """The number at this `fraction` of the way, with no more digits than a slider can choose."""
        low, high = self.range
        if not 0 < fraction < 1:
            return low if fraction <= 0 else high
        value = (
            math.exp(self._place(low) * (1 - fraction) + self._place(high) * fraction)
            if self.log
            else low + (high - low) * fraction
        )
        step = value * (self._place(high) - self._place(low)) if self.log else high - low
        return min(max(round(value, 2 - math.floor(math.log10(step / 2))), low), high) + 0.0

    def fraction(self, value: float) -> float:
        low, high = self.range
        return (self._place(min(max(value, low), high)) - self._place(low)) / (self._place(high) - self._place(low))

    def _place(self, value: float) -> float:
        return math.log(value) if self.log else value
