"""The Delaunay triangulation of points in the plane: each point splits a triangle, and edges round it are flipped."""

from typing import NamedTuple

import numpy as np

from solver.compiled.jit import inlined, kernel
from solver.support import Floats, Ints


class Triangles(NamedTuple):
    corners: Ints  # (triangles, 3), anticlockwise
    across: Ints  # the neighbour across from each corner; −1 outside


@kernel
def delaunay_triangles(points: Floats, order: Ints) -> Triangles:
    """The last three `points` go anticlockwise round the others, which are inserted in this `order`.

    It is quick if each is near the one before. Raises `ArithmeticError` if rounding has folded a triangle over.
    """
    count = len(order)
    mesh = Triangles(np.empty((2 * count + 1, 3), np.int32), np.empty((2 * count + 1, 3), np.int32))
    suspects = np.empty(count + 4, np.int32)
    _set(mesh, 0, (count, count + 1, count + 2), (-1, -1, -1))
    for done, point in enumerate(order):
        old = _locate(mesh, points, point, 2 * done)
        suspects[0], suspects[1], suspects[2], left = old, 2 * done + 1, 2 * done + 2, 3
        _split(mesh, old, 2 * done + 1, 2 * done + 2, point)
        while left:
            if left == len(suspects):
                raise ArithmeticError
            triangle = suspects[left - 1]
            other = mesh.across[triangle, 0]
            if other >= 0 and _flip_if_due(mesh, points, triangle, other):
                suspects[left], left = other, left + 1
            else:
                left -= 1
    for triangle in range(len(mesh.corners)):
        if not _turn(points, mesh.corners[triangle, 0], mesh.corners[triangle, 1], mesh.corners[triangle, 2]) > 0:
            raise ArithmeticError
    return mesh


@inlined
def _turn(points: Floats, a: int, b: int, c: int) -> float:
    """Twice the signed area."""
    x, y = points[a, 0], points[a, 1]
    return float((points[b, 0] - x) * (points[c, 1] - y) - (points[b, 1] - y) * (points[c, 0] - x))


@inlined
def _locate(mesh: Triangles, points: Floats, point: int, triangle: int) -> int:
    """Walk from a `triangle` to the one that holds the `point`."""
    for _ in range(len(mesh.corners)):
        for k in range(3):
            if _turn(points, point, mesh.corners[triangle, (k + 1) % 3], mesh.corners[triangle, (k + 2) % 3]) < 0:
                triangle = mesh.across[triangle, k]
                break
        else:
            return triangle
    raise ArithmeticError


@inlined
def _split(mesh: Triangles, old: int, second: int, third: int, point: int) -> None:
    """Into three triangles, each of which has the `point` as its first corner."""
    (a, b, c), (beyond_a, beyond_b, beyond_c) = _turned(mesh.corners, old, 0), _turned(mesh.across, old, 0)
    _set(mesh, old, (point, b, c), (beyond_a, second, third))
    _set(mesh, second, (point, c, a), (beyond_b, third, old))
    _set(mesh, third, (point, a, b), (beyond_c, old, second))
    _relink(mesh, beyond_b, old, second)
    _relink(mesh, beyond_c, old, third)


@inlined
def _flip_if_due(mesh: Triangles, points: Floats, near: int, far: int) -> bool:
    """Turn (p, b, c) and (q, c, b) into (p, b, q) and (p, q, c), if q is inside the circle through the first."""
    k = 0 if mesh.across[far, 0] == near else 1 if mesh.across[far, 1] == near else 2
    (p, b, c), q = _turned(mesh.corners, near, 0), mesh.corners[far, k]
    inside = 0.0
    for one, two, three in ((p, b, c), (b, c, p), (c, p, b)):
        squared = (points[one, 0] - points[q, 0]) ** 2 + (points[one, 1] - points[q, 1]) ** 2
        inside += squared * _turn(points, q, two, three)
    if not inside > 0:
        return False
    (_, at_cp, at_pb), (_, at_bq, at_qc) = _turned(mesh.across, near, 0), _turned(mesh.across, far, k)
    _set(mesh, near, (p, b, q), (at_bq, far, at_pb))
    _set(mesh, far, (p, q, c), (at_qc, at_cp, near))
    _relink(mesh, at_bq, far, near)
    _relink(mesh, at_cp, near, far)
    return True


@inlined
def _turned(table: Ints, triangle: int, first: int) -> tuple[int, int, int]:
    return table[triangle, first], table[triangle, (first + 1) % 3], table[triangle, (first + 2) % 3]


@inlined
def _set(mesh: Triangles, triangle: int, corners: tuple[int, int, int], across: tuple[int, int, int]) -> None:
    mesh.corners[triangle, 0], mesh.corners[triangle, 1], mesh.corners[triangle, 2] = corners
    mesh.across[triangle, 0], mesh.across[triangle, 1], mesh.across[triangle, 2] = across


@inlined
def _relink(mesh: Triangles, triangle: int, old: int, new: int) -> None:
    for k in range(3 if triangle >= 0 else 0):
        if mesh.across[triangle, k] == old:
            mesh.across[triangle, k] = new
