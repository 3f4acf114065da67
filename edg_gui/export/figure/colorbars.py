"""Colour bars as vector objects, in the colours that the field itself gets."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Polygon
from matplotlib.transforms import Bbox

from edg_gui.export.figure.page import Page
from edg_gui.export.figure.ticks import ticks_of
from edg_gui.export.figure.typography import rule, wrapped
from edg_gui.scene import ColorScale, Pane, palette, position
from solver.support import Floats

_THICKNESS = 0.8  # em
_OVERSHOOT = 0.01  # of the range: less than this beyond an end does not earn an arrow


def overflow(scale: ColorScale, panes: Sequence[Pane]) -> tuple[bool, bool]:
    """Whether values go below and above a scale, so that its end colours stand for more than its end values."""
    values = [layer.values for pane in panes for layer in pane.layers if layer.values is not None and layer.values.size]
    places = [position(scale, part) for part in values]
    return any((at < -_OVERSHOOT).any() for at in places), any((at > 1 + _OVERSHOOT).any() for at in places)


def bar_beside(page: Page, scale: ColorScale, ends: tuple[bool, bool], panes: Bbox) -> None:
    """An upright bar to the right of `panes`, and as tall."""
    thickness, tips = _THICKNESS * page.em, _THICKNESS * page.em * np.array(ends)
    length = max(panes.height - tips.sum(), 2 * page.em)
    axes = page.axes(panes.x1 + 0.8 * page.em, panes.y0 + tips[0], thickness, length)
    _paint(axes, scale, tips / length, upright=True)
    ticks = ticks_of(scale, length, lambda _: (1.4 if scale.log else 1.7) * page.em)
    axes.yaxis.tick_right()
    axes.set_yticks(position(scale, ticks.values).clip(0, 1), ticks.labels)
    name = scale.label.math
    if not ticks.power and page.width_of(name) < 2.2 * page.em:
        page.heading(name, panes.x1 + 0.8 * page.em + thickness / 2, panes.y1 + 0.1 * page.em, page.room)
    else:
        axes.yaxis.set_label_position("right")
        axes.set_ylabel(wrapped(ticks.named(name), panes.height, page.width_of))


def bar_below(page: Page, scale: ColorScale, ends: tuple[bool, bool], panes: Bbox, top: float) -> None:
    """A level bar under the height `top`, centred on `panes`."""
    thickness, tips = _THICKNESS * page.em, _THICKNESS * page.em * np.array(ends)
    length = max(min(panes.width - 2.0 * page.em, 28 * page.em) - tips.sum(), 2 * page.em)
    left = (panes.x0 + panes.x1 - length + tips[0] - tips[1]) / 2
    axes = page.axes(left, top - 0.7 * page.em - thickness, length, thickness)
    _paint(axes, scale, tips / length, upright=False)
    ticks = ticks_of(scale, length, lambda label: page.width_of(label) + 0.6 * page.em)
    axes.set_xticks(position(scale, ticks.values).clip(0, 1), ticks.labels)
    axes.set_xlabel(wrapped(ticks.named(scale.label.math), panes.width, page.width_of))


def category_legend(page: Page, scale: ColorScale) -> None:
    names = [name for name, _ in scale.categories]
    page.legend_below([Patch(color=color, linewidth=0) for _, color in scale.categories], names, literal=True)


def _paint(axes: Axes, scale: ColorScale, tips: Floats, *, upright: bool) -> None:
    """Fill `axes` with the colours of `scale`, and with arrows as long as `tips` at its ends."""
    colors = palette(scale) / 255
    starts = np.arange(len(colors)) / len(colors)
    # Each band reaches under the next few, or viewers would show white seams between them.
    stops = np.minimum(starts + 0.05, 1)
    shapes: list[list[tuple[float, float]]] = [
        [(a, 0), (b, 0), (b, 1), (a, 1)] for a, b in zip(starts, stops, strict=True)
    ]
    shapes[0] += [(-tips[0], 0.5)]
    shapes[-1].insert(2, (1 + tips[1], 0.5))
    outline = [(-tips[0], 0.5), (0, 0), (1, 0), (1 + tips[1], 0.5), (1, 1), (0, 1)]
    turn = slice(None, None, -1 if upright else 1)
    bands = [np.array(shape)[:, turn] for shape in shapes]
    axes.add_collection(PolyCollection(bands, facecolors=colors, linewidths=0, clip_on=False, in_layout=False))
    axes.add_patch(Polygon(np.array(outline)[:, turn], fill=False, linewidth=rule(), clip_on=False, snap=False))
    axes.set(xlim=(0, 1), ylim=(0, 1), xticks=[], yticks=[], frame_on=False)
