"""Contour lines in the plane, and isosurfaces in a solid."""

from typing import Any

import numpy as np

from edg_gui.scene import colors
from edg_gui.scene.pieces import Plane
from edg_gui.scene.sampling import STAGE, Grid
from edg_gui.scene.scene import ColorScale, Layer
from edg_gui.scene.simplices import clip, section
from solver.support import Floats, Ints, Progress


def levels_of(scale: ColorScale, count: int, chosen: tuple[float, ...]) -> Floats:
    """The `chosen` values, or else `count` that divide the colour bar into equal parts."""
    return np.unique(chosen) if chosen else colors.value_at(scale, np.arange(1, count + 1) / (count + 1))


def loose(role: str, corners: Floats, **style: Any) -> Layer:
    """A layer of simplices (count, corners, 3) that share no points."""
    elements = np.arange(corners.shape[0] * corners.shape[1]).reshape(corners.shape[:2])
    return Layer(role, corners.reshape(-1, 3), elements, **style)


def contour_lines(surface: Layer, scale: ColorScale, levels: Floats, progress: Progress) -> list[Layer]:
    """Lines on a coloured surface: white where it is dark, and black where it is light."""
    assert surface.values is not None
    parts = _level_sets(surface.points, surface.elements, surface.values, scale, levels, progress)
    on_light = colors.lightness(scale, levels) > 0.7
    return [
        loose("contours", np.concatenate([parts[i][0] for i in np.flatnonzero(chosen)]), color=color, size=0.9)
        for chosen, color in ((~on_light, colors.CHALK), (on_light, colors.INK))
        if chosen.any()
    ]


def isosurfaces(
    volume: Grid, values: Floats, scale: ColorScale, levels: Floats, plane: Plane | None, progress: Progress
) -> Layer:
    """Surfaces in the tetrahedra of `volume`, without what the `plane` cuts away."""
    parts = _level_sets(volume.points, volume.elements, values.ravel(), scale, levels, progress)
    corners, sources = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    heights = np.repeat(levels, [len(rows) for _, rows in parts])
    if plane is not None:
        corners, kept = clip(corners, plane.heights(corners))
        sources, heights = sources[kept], heights[kept]
    owners = volume.pieces.cells[sources // volume.level**3]
    return loose("contours", corners, values=np.repeat(heights, 3), owners=owners, origins=corners.reshape(-1, 3))


def _level_sets(
    points: Floats, elements: Ints, values: Floats, scale: ColorScale, levels: Floats, progress: Progress
) -> list[tuple[Floats, Ints]]:
    """For each level its simplices, and the element that each lies in."""
    at_corners = (np.abs(values) if scale.log else values)[elements]
    low, high = np.minimum.reduce(list(at_corners.T)), np.maximum.reduce(list(at_corners.T))
    parts: list[tuple[Floats, Ints]] = []
    for number, level in enumerate(levels):
        progress(STAGE, number / len(levels))
        crossed = np.flatnonzero((low < level) & (high >= level))
        corners, rows = section(points[elements[crossed]], at_corners[crossed] - level)
        parts.append((corners, crossed[rows]))
    return parts
