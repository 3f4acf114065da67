"""A flat 2D pane on matplotlib axes: the field is an image, and every line and marker is a vector."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from edg_gui.export.figure.page import Page
from edg_gui.export.figure.pens import overhang
from edg_gui.export.figure.raster import Pixels, fill, show_image, supersampled
from edg_gui.export.figure.sheet import Picture
from edg_gui.export.figure.ticks import ticks_between
from edg_gui.scene import MIST, ColorScale, Layer, Pane, opacity_at, rgb
from edg_gui.scene import clip as clipped
from solver.support import Floats, spans

_SHARP_DPI = 300  # from here on, the steps along an outline are too small to see
_MOST_VECTOR_TRIANGLES = 20_000
_MOST_PIECES = 200_000  # into which coloured segments are cut
_COLOR_STEP = 4  # of 255, between neighbouring pieces of a segment


class FlatLens:
    def __init__(self, picture: Picture) -> None:
        scene = picture.scene
        border = overhang(scene.panes) * min(np.ptp(scene.bounds, axis=0).max(), 4 * picture.camera.scale)
        self._bounds = scene.bounds[:, :2] + np.array([[-border], [border]])
        self._focus, self._scale = np.array(picture.camera.focus[:2]), picture.camera.scale

    def extremes(self, with_axes: bool) -> Floats:
        return (self._bounds - self._focus) / self._scale

    def place(self, point: Floats) -> Floats:
        return point[:2]

    def aim(self, axes: Axes, low: Floats, high: Floats) -> None:
        limits = (self._focus + self._scale * np.array([low, high])).T
        axes.set(xlim=limits[0], ylim=limits[1])

    def dress(self, page: Page, axes: Axes, pane: Pane, labelled: tuple[bool, bool]) -> None:
        limits = np.array([axes.get_xlim(), axes.get_ylim()])
        if not page.style.axes:
            axes.set_axis_off()
            return
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_position(("outward", 0.3 * page.style.font_size))
        width, height = axes.get_position(original=True).size
        across = ticks_between(limits[0, 0], limits[0, 1], width, lambda label: page.width_of(label) + 1.2 * page.em)
        up = ticks_between(limits[1, 0], limits[1, 1], height, lambda _: 2.4 * page.em)
        for axis, ticks, name, wanted in zip((axes.xaxis, axes.yaxis), (across, up), "xy", labelled, strict=True):
            axis.set_ticks(ticks.values, ticks.labels if wanted else [])
            axis.set_label_text(ticks.named(f"${name}$") if wanted else "")
        axes.set(xlim=limits[0], ylim=limits[1])
        if not up.power:
            axes.yaxis.label.set(rotation=0, va="center", ha="right")

    def paint(self, axes: Axes, pane: Pane, pixels: tuple[int, int], dpi: float, clip: bool) -> None:
        low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
        slack = 1e-3 * (high - low)
        points_per_unit = 72 * pixels[0] / dpi / (high - low)[0]
        for layer in pane.layers:
            corners = layer.points[layer.elements, :2].astype(float)
            seen = ((corners.max(axis=1) >= low - slack) & (corners.min(axis=1) <= high + slack)).all(axis=1)
            if not seen.any():
                continue
            corners = corners[seen]
            layer = replace(layer, opacity=opacity_at(layer, points_per_unit))
            values = None if layer.values is None or pane.scale is None else layer.values[layer.elements[seen]]
            is_surface = corners.shape[1] == 3 and layer.role != "arrows"
            if is_surface and (values is not None or len(corners) > _MOST_VECTOR_TRIANGLES):
                draw = partial(_image, (corners - low) / (high - low), values, layer, pane.scale)
                show_image(axes, supersampled(draw, pixels, smooth=dpi < _SHARP_DPI), layer.opacity)
            elif layer.gloom is not None:
                gloom = layer.gloom[layer.elements[seen]]
                for color, heights in ((layer.color, gloom), (MIST, -gloom)):
                    if len(part := clipped(corners, heights)[0]):
                        _draw_shapes(axes, part, color, layer, clip)
            elif values is None or pane.scale is None:
                _draw_shapes(axes, corners, layer.color, layer, clip)
            else:
                for color, same in _by_color(corners, values.astype(float), pane.scale):
                    _draw_shapes(axes, same, color, layer, clip)


def _image(
    unit: Floats, values: Floats | None, layer: Layer, scale: ColorScale | None, size: tuple[int, int]
) -> Pixels:
    if values is not None and scale is not None:
        return fill(unit * size, values.astype(float), size, partial(rgb, scale))
    color = np.round(255 * np.array(to_rgb(layer.color))).astype(np.uint8)
    return fill(unit * size, np.zeros(unit.shape[:2]), size, lambda _: color)


def _by_color(corners: Floats, values: Floats, scale: ColorScale) -> list[tuple[str, Floats]]:
    """Shapes in groups of one colour, since a vector line has only one."""
    if corners.shape[1] == 2:
        corners, values = _cut_segments(corners, values, scale)
    codes = rgb(scale, values.mean(axis=1)).astype(np.int64) @ (1 << 16, 1 << 8, 1)
    order = np.argsort(codes, kind="stable")
    distinct, starts = np.unique(codes[order], return_index=True)
    groups = zip(distinct, np.split(corners[order], starts[1:]), strict=True)
    return [(f"#{code:06x}", same) for code, same in groups]


def _cut_segments(ends: Floats, values: Floats, scale: ColorScale) -> tuple[Floats, Floats]:
    """Segments in pieces along which the colour hardly changes."""
    start, middle, end = (rgb(scale, at).astype(int) for at in (values[:, 0], values.mean(axis=1), values[:, 1]))
    change = np.abs(middle - start).max(axis=1) + np.abs(end - middle).max(axis=1)
    counts = np.clip(change // _COLOR_STEP, 1, max(1, _MOST_PIECES // len(ends)))
    whole = np.repeat(np.arange(len(ends)), counts)
    index = spans(np.zeros_like(counts), counts)
    part = (index[:, None] + (0, 1)) / counts[whole, None]
    ends, values = ends[whole], values[whole]
    return (
        ends[:, :1] + part[:, :, None] * (ends[:, 1:] - ends[:, :1]),
        values[:, :1] + part * (values[:, 1:] - values[:, :1]),
    )


def _draw_shapes(axes: Axes, corners: Floats, color: str, layer: Layer, clip: bool) -> None:
    """Markers, segments or triangles of one colour, as one object."""
    size, count = layer.size, corners.shape[1]
    common: dict[str, Any] = {"alpha": layer.opacity, "clip_on": clip, "zorder": 1, "snap": False}
    if count == 1:
        x, y = corners[:, 0].T
        axes.plot(x, y, "o", color=color, markersize=size, markeredgewidth=0, scalex=False, scaley=False, **common)
        return
    if count == 3:
        # Triangles that turn the same way fill as one shape, with no seams.
        a, b = np.moveaxis(corners[:, 1:] - corners[:, :1], 1, 0)
        corners = np.where((a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0])[:, None, None], corners[:, ::-1], corners)
    codes = np.tile([Path.MOVETO] + [Path.LINETO] * (count - 1), len(corners))
    path = Path(corners.reshape(-1, 2), codes)
    path.should_simplify = False
    patch = PathPatch(path, color=color, fill=count == 3, linewidth=size if count == 2 else 0, capstyle="round")
    patch.set(**common)
    axes.add_artist(patch)  # `add_patch` would walk the path in Python
