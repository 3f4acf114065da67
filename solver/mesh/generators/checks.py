"""What makes a mesh's description usable, checked before any work is done."""

from __future__ import annotations

import math
import re
from numbers import Integral
from typing import Any

import numpy as np

from solver.mesh.description import Domain, Loop, MeshDescription
from solver.mesh.generators.domains import SHAPES, distinct_corners
from solver.mesh.generators.kinds import KINDS
from solver.mesh.geometry import place
from solver.support import MAX_CELLS, Floats, InputError, require_memory, unknown

MAX_N = 10_000
MAX_LLOYD = 1_000
MAX_DISTORTION = 0.5
MAX_REFINE = 12
MAX_CORNERS = 5_000
MAX_SEGMENTS = 32
# For each cell at the peak of refining, in the worst case: hexahedra with warped faces.
REFINED_CELL_BYTES = 8_000

_SMALLEST, _LARGEST = 1e-12, 1e12
# Relative to the domain's size: the narrowest side, hole or gap; and the closest that a polygon comes to itself.
_THINNEST, _CLOSEST = 1e-4, 1e-6


def check_generated(spec: MeshDescription) -> None:
    if not isinstance(spec.kind, str) or spec.kind not in KINDS:
        raise InputError(unknown("kind of mesh", spec.kind, KINDS), "mesh.kind")
    _whole("n", spec.n, 1, MAX_N)
    _whole("seed", spec.seed, 0, 2**63 - 1)
    _whole("lloyd", spec.lloyd, 0, MAX_LLOYD)
    _number("the distortion", spec.distortion, 0, MAX_DISTORTION, "mesh.distortion")
    domain = spec.domain
    if not isinstance(domain.shape, str) or domain.shape not in SHAPES:
        raise InputError(unknown("shape", domain.shape, SHAPES), "mesh.domain.shape")
    shape = SHAPES[domain.shape]
    if spec.kind not in shape.kinds:
        cause = f"{spec.kind!r} cannot fill the shape {domain.shape!r}. Choose from: {', '.join(shape.kinds)}."
        raise InputError(cause, "mesh.kind")
    extent = _check_plane(domain, shape.fields)
    if KINDS[spec.kind].dim == 3 and not shape.solid:
        _number("the height", domain.height, _THINNEST * extent, extent / _THINNEST, "mesh.domain.height")


def check_refinements(times: int) -> None:
    _whole("refine", times, 0, MAX_REFINE)


def require_room(cells: int, cell_bytes: float, key: str) -> None:
    """Refuse a mesh that is past the limit on cells, or past the machine's memory."""
    if cells > MAX_CELLS:
        cause = f"this mesh would have about {cells:,} cells, and the limit is {MAX_CELLS:,}. Use a coarser one."
        raise InputError(cause, key)
    require_memory(cells * cell_bytes, f"a mesh of {cells:,} cells", key)


def _whole(name: str, value: Any, least: int, most: int, section: str = "mesh") -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.", f"{section}.{name}")


def _number(what: str, value: Any, least: float, most: float, key: str) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not least <= value <= most:
        raise InputError(f"{what} must be a number from {least:g} to {most:g}, not {value!r}.", key)


def _check_plane(domain: Domain, fields: tuple[str, ...]) -> float:
    """Check the `fields` of a domain, and return its longest side."""
    if "outline" in fields:
        return _check_polygon(domain)
    widths = [2.0]
    if "size" in fields:
        if not isinstance(domain.size, tuple | list) or len(domain.size) != 2:
            cause = f"the size must be two numbers, for x and y, not {domain.size!r}. Give z as `height`."
            raise InputError(cause, "mesh.domain.size")
        widths = list(domain.size)
        for width in widths:
            _number("each side", width, _SMALLEST, _LARGEST, "mesh.domain.size")
        if min(widths) < _THINNEST * max(widths):
            raise InputError(f"one side may be at most {1 / _THINNEST:,.0f} times the other.", "mesh.domain.size")
    if "radius" in fields:
        _number("the radius", domain.radius, _SMALLEST, _LARGEST, "mesh.domain.radius")
        widths = [2 * domain.radius]
    if "hole" in fields:
        room = min(widths) / 2
        _number("the radius of the hole", domain.hole, _THINNEST * room, 0.999 * room, "mesh.domain.hole")
    if "angle" in fields:
        _number("the angle, in degrees,", domain.angle, 1, 360, "mesh.domain.angle")
    if "segments" in fields:
        _whole("segments", domain.segments, 1, MAX_SEGMENTS, "mesh.domain")
    if "origin" in fields:
        if not isinstance(domain.origin, tuple | list) or len(domain.origin) != 2:
            cause = f"the origin must be two numbers, for x and y, not {domain.origin!r}. In 3D, z starts at 0."
            raise InputError(cause, "mesh.domain.origin")
        # Further away, too few digits are left for the cells.
        for value, width in zip(domain.origin, widths, strict=True):
            _number("each coordinate of the origin", value, -1e6 * width, 1e6 * width, "mesh.domain.origin")
    return max(widths)


def _check_polygon(domain: Domain) -> float:
    import shapely

    outer = _corners(domain.outline, "the outline", "mesh.domain.outline")
    if not isinstance(domain.holes, tuple | list):
        raise InputError("the holes must be a list of polygons.", "mesh.domain.holes")
    holes = [_corners(hole, f"hole {number}", "mesh.domain.holes") for number, hole in enumerate(domain.holes, 1)]
    if (count := len(outer) + sum(map(len, holes))) > MAX_CORNERS:
        cause = f"the polygon has {count:,} corners, and the limit is {MAX_CORNERS:,}. Simplify it, or open a mesh."
        raise InputError(cause, "mesh.domain.outline")
    extent = float(np.ptp(outer, axis=0).max())
    _number("the polygon's size", extent, _SMALLEST, _LARGEST, "mesh.domain.outline")
    if np.abs(outer).max() > 1e6 * extent:
        cause = "the polygon is over a million times its size away from the origin, which costs too many digits."
        raise InputError(f"{cause} Move it closer.", "mesh.domain.outline")
    for polygon, key, cause in (
        (shapely.Polygon(outer), "outline", "the outline crosses or touches itself{}. List its corners in order."),
        (shapely.Polygon(outer, holes), "holes", "a hole crosses itself or another, or leaves the outline{}. Move it."),
    ):
        if not polygon.is_valid:
            found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon))
            where = f" near {place(np.array(found.groups(), dtype=float))}" if found else ""
            raise InputError(cause.format(where), f"mesh.domain.{key}")
        touching = len(shapely.get_parts(polygon.boundary)) > 1 and not polygon.boundary.is_simple
        if touching or shapely.minimum_clearance(polygon) < _CLOSEST * extent:
            cause = "two parts of the polygon touch, or are closer than a millionth of its size. Move them apart."
            raise InputError(cause, f"mesh.domain.{key}")
    if polygon.area < _THINNEST * extent**2:
        raise InputError("the polygon is too thin to mesh: it has almost no area. Widen it.", "mesh.domain.outline")
    return extent


def _corners(loop: Loop, what: str, key: str) -> Floats:
    try:
        pairs = all(len(point) == 2 and all(math.isfinite(value) for value in point) for point in loop)
    except (TypeError, OverflowError):
        pairs = False
    if not pairs:
        raise InputError(f"{what} must be a list of points (x, y), each two finite numbers.", key)
    corners = distinct_corners(loop)
    if len(corners) < 3:
        raise InputError(f"{what} needs at least three different corners, and has {len(corners)}.", key)
    return corners
