"""Moving one vertex of a plane mesh, no farther than its cells allow."""

from dataclasses import replace
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.rebuild import rebuild
from solver.mesh.editing.zones import zones
from solver.mesh.geometry import cross2, dot, length, place, unit
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, InputError, Ints

# A vertex stops short of a fold by this share of its way there, and at least by this share of its smallest cell.
_HELD_BACK, _LEAST_GAP = 0.1, 1e-3


def move_vertex(mesh: Mesh, vertex: int, to: ArrayLike) -> Mesh:
    """`mesh` with the point numbered `vertex` at `to`, or as near to that as `farthest_place` allows."""
    points = mesh.points.copy()
    points[vertex] = farthest_place(mesh, vertex, to)
    return rebuild(mesh, replace(Draft.of(mesh), points=points))


def farthest_place(mesh: Mesh, vertex: int, to: ArrayLike) -> Floats:
    """How far `vertex` gets on its way to `to` before a cell would fold.

    The domain, its regions and its boundary groups keep their shapes: a vertex on a straight part of their borders
    slides along that, and one at a corner stays.
    """
    edges, target = _edges_at(mesh, vertex), _point(to)
    start = mesh.points[vertex]
    way = target - start
    if len(rails := _rails(mesh, vertex, edges)):
        straight = len(rails) == 2 and abs(cross2(rails[0], rails[1])) < 1e-9 and dot(rails[0], rails[1]) < 0
        if not straight:
            return start.copy()
        way = dot(way, rails[0]) * rails[0]
        target = start + way
    if not way.any():
        return target
    cells = np.setdiff1d(mesh.face_cells[edges], -1)
    free = min(
        _free_path(mesh.points[mesh.cell_vertices[cell]] - start, mesh.cell_vertices[cell] == vertex, unit(way))
        for cell in cells
    )
    allowed = max(0, min((1 - _HELD_BACK) * free, free - _LEAST_GAP * mesh.cell_diameters[cells].min()))
    return target if length(way) <= allowed * (1 + 1e-9) else start + allowed * unit(way)


def nearest_vertex(mesh: Mesh, point: ArrayLike) -> int:
    """The number of the vertex at `point`, which may be off by a tenth of that vertex's shortest edge."""
    _require_plane(mesh)
    used = mesh.faces.values
    vertex = int(used[length(mesh.points[used] - _point(point)).argmin()])
    if length(mesh.points[vertex] - _point(point)) > 0.1 * mesh.face_measures[_edges_at(mesh, vertex)].min():
        raise InputError(f"there is no vertex at {place(_point(point))}.")
    return vertex


def _require_plane(mesh: Mesh) -> None:
    if mesh.dim != 2:
        raise InputError("a vertex can be moved only in 2D.")


def _point(given: ArrayLike) -> Floats:
    try:
        point = np.array(given, dtype=float).reshape(2)
    except (TypeError, ValueError):
        point = np.full(2, np.nan)
    if not (np.abs(point) < 1e100).all():
        raise InputError(f"a place must be two finite numbers, not {given!r}.")
    return point


def _edges_at(mesh: Mesh, vertex: int) -> Ints:
    _require_plane(mesh)
    if not isinstance(vertex, Integral) or not len(edges := np.flatnonzero(mesh.faces.values == vertex) // 2):
        raise InputError(f"{vertex!r} is not the number of a vertex. These are rows of `points`, counted from 0.")
    return edges


def _rails(mesh: Mesh, vertex: int, edges: Ints) -> Floats:
    """The directions of the borders that leave `vertex`. Where a boundary group ends, one counts twice."""
    sides = np.append(zones(mesh), -1)[mesh.face_cells[edges]]
    borders = edges[sides[:, 0] != sides[:, 1]]
    if any(np.isin(borders, group).sum() == 1 for group in mesh.boundaries.values()):
        borders = np.append(borders, borders[0])
    return unit(mesh.points[mesh.faces.values.reshape(-1, 2)[borders].sum(axis=1) - vertex] - mesh.points[vertex])


def _free_path(corners: Floats, moving: Bools, direction: Floats) -> float:
    """How far the `moving` corner, which is at the origin, can go before the polygon touches itself.

    It must not reach the rest of the outline, nor the shadow that a vertex of that casts as seen from either neighbour.
    """
    rest = np.roll(corners, -moving.argmax(), axis=0)[1:]
    starts = np.vstack([rest[:-1], rest[1:], rest[:-1]])
    runs = np.vstack([np.diff(rest, axis=0), rest[1:] - rest[0], rest[:-1] - rest[-1]])
    reaches = np.repeat([1, np.inf, np.inf], len(rest) - 1)
    slopes = cross2(direction, runs)
    crossing = np.abs(slopes) > 1e-12 * length(runs)
    distances = cross2(starts, runs)[crossing] / slopes[crossing]
    along = cross2(starts, direction)[crossing] / slopes[crossing]
    hits = (distances > 0) & (along > -1e-9) & (along < reaches[crossing] + 1e-9)
    ahead = dot(rest, direction)
    head_on = np.abs(cross2(rest, direction)) < 1e-8 * ahead
    return float(np.append(distances[hits], ahead[head_on]).min(initial=np.inf))
