"""Triangles that show the slopes of the theory on logarithmic axes."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from edg_gui.export.figure.typography import rule
from solver.support import Floats

_GAP = 0.55  # font sizes between a curve and its slope
_MOST_PLACES = 5  # along a curve


@dataclass(frozen=True, eq=False)
class Slope:
    """A right triangle, in decades, with its `text` beside the upright side; `box` holds both."""

    corners: Floats
    text: str
    text_box: Bbox

    @property
    def box(self) -> Bbox:
        return Bbox.union([Path(self.corners).get_extents(), self.text_box])

    def meets(self, path: Path) -> bool:
        triangle = Path([*self.corners, self.corners[0]], closed=True)
        return triangle.intersects_path(path, filled=False) or path.intersects_bbox(self.text_box, filled=False)

    def draw(self, axes: Axes, ink: str) -> None:
        axes.add_artist(
            Polygon(10**self.corners, fill=False, color=ink, linewidth=rule(), joinstyle="round", gid="slope")
        )
        x, y = 10 ** self.text_box.get_points().mean(axis=0)
        axes.text(x, y, self.text, ha="center", va="center_baseline")


def slopes_beside(
    curves: list[Floats], orders: list[int], per_order: float, em: Floats, within: tuple[float, float]
) -> list[tuple[int, Slope]]:
    """A triangle for each order but 0, beside a curve that should have it, wherever it touches nothing else."""
    taken = [Path(curve + em * (0, shift)) for curve in curves if len(curve) for shift in (-0.25, 0.25)]
    slopes = []
    for order in sorted(set(orders) - {0}, reverse=True):
        own = [_thinned(curve) for curve, its in zip(curves, orders, strict=True) if its == order and len(curve) > 1]
        for slope in _candidates(own, order * per_order, _fraction(order, per_order), em):
            inside = within[0] <= slope.box.x0 and slope.box.x1 <= within[1]
            if inside and not any(slope.meets(path) for path in taken):
                slopes.append((order, slope))
                taken.append(Path(slope.box.padded(0.1 * em[0], 0.1 * em[1]).corners()[[0, 1, 3, 2, 0, 3]]))
                break
    return slopes


def _thinned(curve: Floats) -> Floats:
    """The steps of an adaptive run are too short for a triangle each."""
    return curve[:: -max(1, (len(curve) - 1) // (_MOST_PLACES - 1))][::-1]


def _candidates(curves: list[Floats], slope: float, text: str, em: Floats) -> Iterator[Slope]:
    """Places below the curves, then above, from the fine end, where the order shows; then smaller, then farther."""
    half = np.array([0.29 * len(text) + 0.15, 0.5]) * em
    for distance, widest, side in product((1, 3, 6, 12), (1.5, 1.0, 0.6), (-1, 1)):
        for back in range(max(map(len, curves), default=0) - 1):
            pieces = [curve[len(curve) - back - 2 : len(curve) - back] for curve in curves if len(curve) > back + 1]
            for piece in sorted(pieces, key=lambda ends: -side * (ends[:, 1] - slope * ends[:, 0]).mean()):
                reach = min(0.4 * abs(piece[1, 0] - piece[0, 0]), widest * em[0])
                if reach < 0.35 * em[0]:
                    continue
                x = piece[:, 0].mean() + np.array([-reach, reach])
                on_curve = np.interp(x, *piece[np.argsort(piece[:, 0])].T)
                gap = distance * _GAP * np.hypot(em[1], slope * em[0])
                y = slope * x + side * (np.max(side * (on_curve - slope * x)) + gap)
                upright = int(side * slope < 0)  # the end of the hypotenuse that has the upright side
                corners = np.array([(x[0], y[0]), (x[1], y[1]), (x[upright], y[1 - upright])])
                height = y[1 - upright] - side * max(abs(y[1] - y[0]) / 2.5 - 0.2 * em[1], 0)
                centre = np.array([x[upright] + (2 * upright - 1) * (half[0] + 0.12 * em[0]), height])
                yield Slope(corners, text, Bbox([centre - half, centre + half]))


def _fraction(order: int, per_order: float) -> str:
    """The slope as text: 3 against h, and −3/2 against the unknowns of a 2D mesh."""
    return str(order * Fraction(per_order).limit_denominator(3)).replace("-", "−")
