"""How much of a view is printed.

A camera promises only that a circle round its focus is in sight; the rest depends on the shape of the window, which
a figure must not. Lengths here are in radii of that circle, from its centre.
"""

from dataclasses import dataclass

import numpy as np

from solver.support import Floats

_FITS = 1.02
_WIDEST_WINDOW = 3.5  # width over height


@dataclass(frozen=True, eq=False)
class Frame:
    """The rectangle from `low` to `high`. A `close_up` cuts through what is drawn."""

    low: Floats
    high: Floats
    close_up: bool

    @property
    def aspect(self) -> float:
        width, height = self.high - self.low
        return float(width / height)


def frame_round(points: Floats) -> Frame:
    """A tight frame round `points` (n, 2) if a window could show them all, or else the part of them in the centre."""
    low, high = points.min(axis=0), points.max(axis=0)
    reach = np.maximum(-low, high)
    if reach.min() <= _FITS and reach.max() <= _WIDEST_WINDOW:
        # A slice seen edge-on has no thickness.
        lacking = np.maximum(0.02 * (high - low).max() + 1e-9 - (high - low), 0) / 2
        return Frame(low - lacking, high + lacking, close_up=False)
    low, high = np.maximum(low, -1), np.minimum(high, 1)
    return Frame(low, high, close_up=True) if (high - low).min() > 0.05 else window_of(1.0)


def window_of(aspect: float) -> Frame:
    """What a window of this shape shows."""
    half = np.array([max(aspect, 1), max(1 / aspect, 1)])
    return Frame(-half, half, close_up=True)
