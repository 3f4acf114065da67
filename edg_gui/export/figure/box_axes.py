"""Vector axes round a 3D picture: the far walls of its bounding box, and ticks along the box's outline."""

from collections.abc import Callable
from itertools import combinations, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox, offset_copy

from edg_gui.export.figure.page import Page
from edg_gui.export.figure.ticks import ticks_of
from edg_gui.export.figure.typography import rule
from edg_gui.scene import ColorScale, Label, position
from solver.mesh.geometry import cross2
from solver.support import Floats

Projection = Callable[[Floats], Floats]

_CORNERS = np.array(list(product((0, 1), repeat=3)))
_EDGES = [(a, b) for a, b in combinations(range(8), 2) if np.abs(_CORNERS[a] - _CORNERS[b]).sum() == 1]


def box_corners(bounds: Floats) -> Floats:
    return bounds[_CORNERS, np.arange(3)]


def draw_box_axes(
    page: Page, axes: Axes, bounds: Floats, project: Projection, dim: int, height: tuple[Floats, ColorScale] | None
) -> None:
    """Axes for the first `dim` coordinates, and for the `height` of a lifted field: between two points, on a scale.

    `project` takes points in space to the data coordinates of `axes`.
    """
    corners = box_corners(bounds)
    seen = project(corners)
    far = {(axis, side): _faces_away(seen, axis, side) for axis in range(3) for side in (0, 1)}
    outline: dict[int, list[tuple[int, int]]] = {0: [], 1: [], 2: []}
    for a, b in _EDGES:
        along = int(np.flatnonzero(_CORNERS[a] != _CORNERS[b])[0])
        walls = [far[axis, _CORNERS[a, axis]] for axis in range(3) if axis != along]
        on_floor = not _CORNERS[[a, b], 2].any()
        if any(walls) and (dim == 3 or on_floor):
            _line(axes, seen[[a, b]], color="0.7", zorder=0)
        if walls[0] != walls[1] and (dim == 3 or on_floor):
            outline[along].append((a, b))
    taken: list[Bbox] = []
    if height is not None:
        _draw_axis(page, axes, height[0], project, height[1], seen.mean(axis=0), taken)
    for along in range(dim):
        if outline[along]:
            # The lower edge of the two, or the left one if they are upright.
            a, b = min(outline[along], key=lambda edge: _rank(seen[list(edge)]))
            scale = ColorScale(Label("", f"${'xyz'[along]}$", ""), "", *bounds[:, along])
            _draw_axis(page, axes, corners[[a, b]], project, scale, seen.mean(axis=0), taken)


def _faces_away(seen: Floats, axis: int, side: int) -> bool:
    """Whether a wall of the box turns clockwise on the page, when it turns anticlockwise about its outward normal."""
    step = 4 >> np.arange(3)
    origin = side * step[axis]
    u, v = (seen[origin + step[(axis + turn) % 3]] - seen[origin] for turn in (1, 2))
    return bool(cross2(u, v) * (2 * side - 1) <= 0)


def _rank(ends: Floats) -> float:
    run, rise = np.abs(ends[1] - ends[0])
    return float(ends.mean(axis=0)[0 if rise > 2 * run else 1])


def _draw_axis(
    page: Page, axes: Axes, ends: Floats, project: Projection, scale: ColorScale, centre: Floats, taken: list[Bbox]
) -> None:
    """One axis, less the labels that would touch those `taken` already: two axes meet in a corner."""
    seen = project(ends)
    mm = axes.get_position(original=True).width / np.ptp(axes.get_xlim())  # per unit of the data
    length = float(np.linalg.norm(seen[1] - seen[0])) * mm
    if length < 2.5 * page.em:
        return
    tangent = (seen[1] - seen[0]) * mm / length
    outward = np.array([tangent[1], -tangent[0]])
    outward *= 1 if outward @ (seen.mean(axis=0) - centre) >= 0 else -1
    _line(axes, seen, color="black", zorder=2)

    earlier = list(taken)

    def size_of(label: str) -> Floats:
        return np.array([page.width_of(label), 0.8 * page.em])

    def spacing(label: str) -> float:
        return float(np.min((size_of(label) + 0.9 * page.em) / np.maximum(np.abs(tangent), 1e-9)))

    def write(label: str, at: Floats, gap: float, upright: bool = False) -> float:
        """Put `label` `gap` mm outside the point `at`, and return how far out it then reaches."""
        depth = float(size_of(label)[:: -1 if upright else 1] @ np.abs(outward))
        x, y = outward * (gap + depth / 2) / 25.4
        moved = offset_copy(axes.transData, page.figure, x, y)
        text = axes.text(at[0], at[1], label, transform=moved, ha="center", va="center_baseline")
        if upright:
            text.set(rotation=90, va="center")
        box = page.extent([text])
        if any(box.padded(0.35 * page.em, 0).overlaps(other) for other in earlier):
            text.remove()
        else:
            taken.append(box)
        return gap + depth

    ticks = ticks_of(scale, length, spacing)
    points = ends[0] + position(scale, ticks.values)[:, None] * (ends[1] - ends[0])
    reach = 0.0
    for at, label in zip(project(points), ticks.labels, strict=True):
        _line(axes, np.array([at, at + outward * 0.3 * page.em / mm]), color="black", zorder=2)
        reach = max(reach, write(label, at, 0.5 * page.em))
    if name := ticks.named(scale.label.math):
        upright = abs(tangent[1]) > 0.9 and page.width_of(name) > 2 * page.em
        write(name, seen.mean(axis=0), reach + 0.3 * page.em, upright)


def _line(axes: Axes, ends: Floats, color: str, zorder: int) -> None:
    axes.plot(*ends.T, color=color, linewidth=rule(), clip_on=False, zorder=zorder, scalex=False, scaley=False)
