"""The one mapping from values to colours, and the colours of everything else."""

from functools import cache

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from numpy.typing import ArrayLike, NDArray

from edg_gui.scene.scene import ColorScale, Layer
from solver.support import Floats

Bytes = NDArray[np.uint8]

INK = "#10141a"  # on top of a field
CHALK = "#ffffff"  # on top of a field, where ink would not show
MIST = "#b4b2c8"  # likewise, for lines that should stay quiet
PENCIL = "#3d4755"  # on top of the background or a backdrop
BACKDROP = "#ecedf0"
RIM = "#98a3b3"
CASING = "#59626f"  # round coloured lines
MARK = "#ff3d71"
UNDEFINED = "#9e9e9e"
ON_DARK = {PENCIL: "#c9d1dd", BACKDROP: "#6a707b", RIM: "#3a3f48"}

# After Okabe and Ito, and Tol: they stay apart for colour-blind readers.
CATEGORIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#882255", "#999933")

EDGE_OPACITY = 0.7
EDGE_WIDTH = 0.6  # typographic points
BARE_ROOM = 5  # edges with no field under them may be so many times as crowded before they fade
_DUSK = 0.3  # the lightness under which ink does not show


@cache
def _table(colormap: str) -> Bytes:
    return np.round(255 * colormaps[colormap](np.linspace(0, 1, 256))[:, :3]).astype(np.uint8)


def _bytes(*colors: str) -> Bytes:
    return np.round(255 * np.array([to_rgb(color) for color in colors])).astype(np.uint8)


def palette(scale: ColorScale) -> Bytes:
    """The colours (n, 3) that divide the bar into equal parts, from bottom to top."""
    return _bytes(*(color for _, color in scale.categories)) if scale.categories else _table(scale.colormap)


def position(scale: ColorScale, values: ArrayLike) -> Floats:
    """Where values lie on the bar: 0 at its bottom and 1 at its top, and beyond for those out of range."""
    numbers = np.asarray(values, dtype=float)
    if scale.categories:
        return (numbers + 0.5) / len(scale.categories)
    if scale.log:
        return np.log(np.maximum(np.abs(numbers) / scale.low, 0.1)) / np.log(scale.high / scale.low)
    return (numbers - scale.low) / (scale.high - scale.low)


def value_at(scale: ColorScale, positions: ArrayLike) -> Floats:
    """The values at positions on a continuous bar."""
    where = np.asarray(positions, dtype=float)
    return scale.low * (scale.high / scale.low) ** where if scale.log else scale.low + (scale.high - scale.low) * where


def rgb(scale: ColorScale, values: ArrayLike) -> Bytes:
    """The colours (…, 3) of values. Those out of range take the colour of the nearer end."""
    colors, index = _looked_up(scale, values)
    return colors[index]


def lightness(scale: ColorScale, values: ArrayLike) -> Floats:
    """How light the colours of values look, from 0 to 1."""
    colors, index = _looked_up(scale, values)
    return (colors @ np.array([0.299, 0.587, 0.114]) / 255)[index]


def _looked_up(scale: ColorScale, values: ArrayLike) -> tuple[Bytes, NDArray[np.intp]]:
    """The palette with the colour of nan after it, and the place of each value there."""
    colors = palette(scale)
    index = np.clip(position(scale, values) * len(colors), 0, len(colors) - 1)
    return np.concatenate([colors, _bytes(UNDEFINED)]), np.where(np.isnan(index), len(colors), index).astype(np.intp)


def gloom(scale: ColorScale, values: ArrayLike) -> Floats:
    """Positive where the colours of values are too dark for ink."""
    return _DUSK - lightness(scale, values)


def has_white(scale: ColorScale) -> bool:
    """Whether some colour of the bar would be lost on paper."""
    return bool(palette(scale).min(axis=1).max() > 200)


def edge_opacity(spacing: float) -> float:
    """The opacity of mesh edges that are `spacing` typographic points apart. Crowded edges would hide the field."""
    return EDGE_OPACITY * float(np.clip((spacing - 0.5) / 9, 0.04, 1))


def opacity_at(layer: Layer, points_per_unit: float) -> float:
    """The opacity of a layer when a unit of length is drawn `points_per_unit` typographic points long."""
    return layer.opacity if layer.spacing is None else edge_opacity(layer.spacing * points_per_unit)
