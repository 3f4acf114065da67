"""Errors against size or cost on logarithmic axes, with the slopes that theory gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from edg_gui.export.figure.plots import ON_WHITE, Size, add_minor_ticks, set_axis
from edg_gui.export.figure.typography import rule, typeset
from solver.runs import StudyRow
from solver.spaces import Method
from solver.support import Floats

QUANTITIES = ("u", "sigma")

_ABSCISSAS = {
    "h": ("mean cell size", lambda row: row.mean_size),
    "unknowns": ("unknowns", lambda row: row.unknowns),
    "time": ("time (s)", lambda row: row.time),
}
_MARKERS = "os^Dv<>ph*"
_DASHES = ("-", (0, (4, 1.6)), (0, (1, 1.2)), (0, (5, 1.3, 1, 1.3)), (0, (7, 2)))
_GAP = 0.55  # font sizes between a curve and its slope


def draw_convergence(
    axes: Axes, rows: Sequence[StudyRow], against: str, quantity: str, size: Size, colors: Sequence[str] = ON_WHITE
) -> None:
    """The error of one of `QUANTITIES`, against one of `ABSCISSAS`."""
    name, abscissa = _ABSCISSAS[against]
    curves, looks = {}, _looks(rows, colors)
    for method, look in looks.items():
        points = np.array([(abscissa(r), getattr(r, f"error_{quantity}") or 0) for r in rows if r.method == method])
        # An exact zero, or a mesh with no free unknown, has no place on a logarithmic axis.
        points = points[(points > 0).all(axis=1)]
        axes.plot(*points.T, **look, label=method.label, scalex=False, scaley=False)
        curves[method] = np.log10(points)
    cloud = np.concatenate([np.empty((0, 2)), *curves.values()])
    low, high = (cloud.min(axis=0), cloud.max(axis=0)) if len(cloud) else (np.array([-2.0, -2.0]), np.zeros(2))
    lacking = np.maximum(0.6 - (high - low), 0) / 2
    low, high = low - lacking, high + lacking
    em = (high - low) / np.maximum(np.array(size) - (1.6, 3.0), 1.0)  # decades to a font size
    if against != "time" and len(cloud):
        orders = {method: method.rates[QUANTITIES.index(quantity)] for method in curves}
        per_order = 1.0 if against == "h" else -1 / rows[0].dim
        for order, slope in _slopes(curves, orders, per_order, em, (low[0] - 0.6 * em[0], high[0] + 0.6 * em[0])):
            inks = {looks[method]["color"] for method in curves if orders[method] == order}
            slope.draw(axes, inks.pop() if len(inks) == 1 else matplotlib.rcParams["text.color"])
            low[1], high[1] = min(low[1], slope.box.y0 + 0.3 * em[1]), max(high[1], slope.box.y1 - 0.3 * em[1])
    low, high = 10 ** (low - 0.8 * em), 10 ** (high + 0.8 * em)
    symbol = "u" if quantity == "u" else r"\sigma"
    truth = rf"{symbol}_\mathrm{{ref}}" if any(row.reference for row in rows) else symbol
    set_axis(axes.xaxis, name, low[0], high[0], size[0], log=True)
    set_axis(axes.yaxis, rf"$\Vert {truth} - {symbol}_h \Vert$", low[1], high[1], size[1], log=True)
    add_minor_ticks(axes, size)
    axes.grid(True)


def legend_of(rows: Sequence[StudyRow], colors: Sequence[str] = ON_WHITE) -> list[Line2D]:
    """An entry for each curve; with several methods at several degrees, one for each method and each degree."""
    looks = _looks(rows, colors)
    families, degrees = {_family(method): method for method in looks}, {method.k: method for method in looks}
    if len(families) == 1 or len(degrees) == 1:
        return [Line2D([], [], **look, label=typeset(method.label)) for method, look in looks.items()]
    ink = {"color": matplotlib.rcParams["text.color"]}
    return [
        *(Line2D([], [], **looks[method] | ink, label=family) for family, method in families.items()),
        *(
            Line2D(
                [],
                [],
                color=looks[m]["color"],
                linewidth=3 * matplotlib.rcParams["lines.linewidth"],
                label=f"$k = {k}$",
            )
            for k, m in sorted(degrees.items())
        ),
    ]


def _family(method: Method) -> str:
    return method.label.replace(f", k = {method.k}", "")


def _looks(rows: Sequence[StudyRow], colors: Sequence[str]) -> dict[Method, dict[str, Any]]:
    """Marker and dashes tell methods apart. Colour tells degrees apart, or methods if there is one degree."""
    methods = list(dict.fromkeys(row.method for row in rows))
    families, degrees = list(dict.fromkeys(map(_family, methods))), sorted({method.k for method in methods})
    looks = {}
    for method in methods:
        family = families.index(_family(method))
        degree = degrees.index(method.k)
        looks[method] = {
            "color": colors[(degree if len(degrees) > 1 else family) % len(colors)],
            "marker": _MARKERS[(family if len(families) > 1 else degree) % len(_MARKERS)],
            "linestyle": _DASHES[family % len(_DASHES)],
            "markerfacecolor": "none" if family % 2 else "auto",
            # An open marker is larger, so that it rings a filled one in the same place.
            "markersize": matplotlib.rcParams["lines.markersize"] * (1.35 if family % 2 else 0.85),
        }
    return looks


@dataclass(frozen=True, eq=False)
class _Slope:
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


def _slopes(
    curves: dict[Method, Floats], orders: dict[Method, int], per_order: float, em: Floats, within: tuple[float, float]
) -> list[tuple[int, _Slope]]:
    """A triangle for each order, beside a curve that should have it, wherever it touches nothing else."""
    taken = [Path(curve + em * (0, shift)) for curve in curves.values() if len(curve) for shift in (-0.25, 0.25)]
    slopes = []
    for order in sorted(set(orders.values()), reverse=True):
        own = [curve for method, curve in curves.items() if orders[method] == order and len(curve) > 1]
        for slope in _candidates(own, order * per_order, _fraction(order, per_order), em):
            inside = within[0] <= slope.box.x0 and slope.box.x1 <= within[1]
            if inside and not any(slope.meets(path) for path in taken):
                slopes.append((order, slope))
                taken.append(Path(slope.box.padded(0.1 * em[0], 0.1 * em[1]).corners()[[0, 1, 3, 2, 0, 3]]))
                break
    return slopes


def _candidates(curves: list[Floats], slope: float, text: str, em: Floats) -> Iterator[_Slope]:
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
                yield _Slope(corners, text, Bbox([centre - half, centre + half]))


def _fraction(order: int, per_order: float) -> str:
    """The slope as text: 3 against h, and −3/2 against the unknowns of a 2D mesh."""
    return str(order * Fraction(per_order).limit_denominator(3)).replace("-", "−")
