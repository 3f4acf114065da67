"""Zoom insets on a pane: the magnified picture, a frame round its source, and the connectors between them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle

from edg_gui.export.figure.framing import Frame
from edg_gui.export.figure.page import Page
from edg_gui.export.figure.pens import THINNEST
from edg_gui.export.figure.sheet import Picture
from edg_gui.export.figure.typography import rule
from edg_gui.scene import Loupe, extent, loupes
from solver.support import Floats


def loupes_in(page: Page, picture: Picture, index: int, frame: Frame) -> list[Loupe]:
    """Those of a pane, which is printed within `frame`."""
    if not picture.insets or not (insets := picture.insets[index]):
        return []
    (camera, parallel), scene = picture.cameras[index], picture.scene.of(index)
    shown = extent(scene, camera, parallel).clip(frame.low, frame.high)
    found = loupes(insets, scene.panes[index], camera, parallel, shown)
    if len(found) < len(insets):
        page.note("An inset is left out: the place that it magnifies is not in the picture.")
    return found


def add_inset(page: Page, parent: Axes, frame: Frame, loupe: Loupe) -> Axes:
    """Draw the frames and the connectors over `parent`, and return the blank axes that are to show the source."""

    def on_parent(spots: Floats) -> Floats:
        return (spots - frame.low) / (frame.high - frame.low)

    box, (low, high) = parent.get_position(original=True), on_parent(loupe.target)
    axes = page.axes(*(box.min + low * box.size), *((high - low) * box.size))
    axes.set_axis_off()
    axes.add_artist(Rectangle((0, 0), 1, 1, transform=axes.transAxes, color="white", linewidth=0, zorder=0))
    width = max(1.3 * rule(), 1.6 * (page.style.line_width or 0))
    source = on_parent(loupe.source).clip(0, 1)
    _stroke(parent, [_round(source)], width)
    _stroke(parent, list(on_parent(loupe.connectors).clip(0, 1)), max(0.6 * width, THINNEST))
    _stroke(axes, [_round(np.array([(0, 0), (1, 1)]))], width)
    return axes


def _round(rectangle: Floats) -> Floats:
    return np.column_stack([rectangle[[0, 1, 1, 0, 0], 0], rectangle[[0, 0, 1, 1, 0], 1]])


def _stroke(axes: Axes, lines: list[Floats], width: float) -> None:
    """Black with a white rim, which shows on any colour."""
    for color, more, zorder in (("white", 0.7, 3), ("black", 0.0, 4)):
        drawn = LineCollection(lines, colors=color, linewidths=width + more, joinstyle="miter", capstyle="projecting")
        drawn.set(transform=axes.transAxes, clip_on=False, zorder=zorder, snap=False)
        axes.add_collection(drawn, autolim=False)
