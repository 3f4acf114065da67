"""The images in a figure, and flat triangles turned into them with no OpenGL.

Values are interpolated and then coloured, never the other way round, so every pixel has a colour of the colour bar.
"""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from PIL import Image

from solver.mesh.geometry import cross2
from solver.support import Floats, Ints, spans

Pixels = NDArray[np.uint8]

_BAND = 1 << 20  # pixels filled at a time
_SLACK = 1e-7  # pixels: a centre on the edge between two triangles must not be missed by both
_LARGEST_DOUBLED = 12e6  # pixels


def supersampled(draw: Callable[[tuple[int, int]], Pixels], size: tuple[int, int], smooth: bool = True) -> Pixels:
    """The RGBA image that `draw` makes, of `size` (width, height): to be `smooth`, it is drawn larger and reduced."""
    factor = 2 if smooth and 4 * size[0] * size[1] <= _LARGEST_DOUBLED and max(size) <= 4096 else 1
    image = draw((factor * size[0], factor * size[1]))
    if factor > 1:
        image = np.array(Image.fromarray(image).reduce(factor))
    # Viewers blend in the colour of clear pixels along an outline: black would leave a dark fringe.
    image[image[:, :, 3] == 0] = (255, 255, 255, 0)
    return image


def show_image(axes: Axes, image: Pixels, opacity: float = 1.0) -> None:
    """Fill `axes` with `image`, whose first row is the lowest. A PDF or an SVG gets its pixels as they are."""
    extent = (*axes.get_xlim(), *axes.get_ylim())
    alpha = opacity if opacity < 1 else None
    axes.imshow(image, extent=extent, origin="lower", interpolation="none", aspect="auto", alpha=alpha, zorder=1)


def fill(corners: Floats, values: Floats, size: tuple[int, int], color: Callable[[Floats], Pixels]) -> Pixels:
    """The RGBA image, (height, width, 4), of triangles with `corners` (t, 3, 2) in pixels and `values` (t, 3)."""
    width, height = size
    image = np.zeros((height, width, 4), np.uint8)
    order = np.argsort(corners[:, :, 1], axis=1)
    x, y, v = (np.take_along_axis(a, order, 1) for a in (corners[:, :, 0] - 0.5, corners[:, :, 1] - 0.5, values))
    dx, dy, dv = (a[:, 1:] - a[:, :1] for a in (x, y, v))
    area = cross2(dx, dy)
    seen = np.flatnonzero((area != 0) & (x.max(1) >= -_SLACK) & (x.min(1) <= width))
    with np.errstate(all="ignore"):
        along_x = cross2(dv, dy) / area
        along_y = cross2(dx, dv) / area
    rows_at_once = max(1, _BAND // width)
    for start in range(0, height, rows_at_once):
        owner, row = _whole_numbers(y[seen, 0], y[seen, 2], start, min(start + rows_at_once, height))
        triangle = seen[owner]
        span, column = _whole_numbers(*_crossings(x[triangle], y[triangle], row), 0, width)
        triangle, row = triangle[span], row[span]
        at = v[triangle, 0] + along_x[triangle] * (column - x[triangle, 0]) + along_y[triangle] * (row - y[triangle, 0])
        image[row, column, :3] = color(at)
        image[row, column, 3] = 255
    return image


def _whole_numbers(low: Floats, high: Floats, start: int, stop: int) -> tuple[Ints, Ints]:
    """The whole numbers of range(start, stop) in each interval from `low` to `high`: (interval, number) pairs."""
    first = np.ceil(np.clip(low - _SLACK, start, stop)).astype(np.int64)
    last = np.floor(np.clip(high + _SLACK, start - 1, stop - 1)).astype(np.int64)
    counts = np.maximum(last - first + 1, 0)
    return np.repeat(np.arange(len(counts)), counts), spans(first, counts)


def _crossings(x: Floats, y: Floats, row: Ints) -> tuple[Floats, Floats]:
    """Where each `row` enters and leaves its triangle, whose corners are sorted by y."""

    def on_edge(a: int, b: int, if_level: float) -> Floats:
        rise = y[:, b] - y[:, a]
        part = np.divide(row - y[:, a], rise, out=np.full(len(row), if_level), where=rise > _SLACK)
        return x[:, a] + np.clip(part, 0, 1) * (x[:, b] - x[:, a])

    long = on_edge(0, 2, 0.0)
    short = np.where(row < y[:, 1], on_edge(0, 1, 1.0), on_edge(1, 2, 0.0))
    return np.minimum(long, short), np.maximum(long, short)
