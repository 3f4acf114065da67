"""How much of a view is printed.

A camera promises that a circle round its focus is in sight. The rest depends on the shape of the window, which the
camera may have kept. Lengths here are in radii of that circle, from its centre.
"""

from dataclasses import dataclass

import numpy as np

from edg_gui.scene import window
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


def frame_round(points: Floats, aspect: float | None = None) -> Frame:
    """A tight frame round as many of the `points` (n, 2) as a window of this `aspect` shows.

    With no `aspect`: round all of them if any window could show them, or else round the part in the centre.
    """
    low, high = points.min(axis=0), points.max(axis=0)
    reach = np.maximum(-low, high)
    seen = window(aspect or 1.0)
    if (reach <= _FITS * seen[1]).all() or (not aspect and reach.min() <= _FITS and reach.max() <= _WIDEST_WINDOW):
        # A slice seen edge-on has no thickness.
        lacking = np.maximum(0.02 * (high - low).max() + 1e-9 - (high - low), 0) / 2
        return Frame(low - lacking, high + lacking, close_up=False)
    low, high = np.maximum(low, seen[0]), np.minimum(high, seen[1])
    return Frame(low, high, close_up=True) if (high - low).min() > 0.05 else window_of(aspect or 1.0)


def window_of(aspect: float) -> Frame:
    """What a window of this shape shows."""
    low, high = window(aspect)
    return Frame(low, high, close_up=True)
