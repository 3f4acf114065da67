"""Where on a mesh a given point lies."""

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh import Mesh
from solver.mesh.geometry import cells_round, length, place
from solver.support import Floats, InputError, Ints


def cells_at(mesh: Mesh, at: ArrayLike, key: str = "") -> tuple[Floats, Ints, Floats]:
    """The point, the cells that touch it, and the share of the angle round it that each fills; the shares add to 1.

    A point on the boundary is inside. One outside raises `InputError`.
    """
    try:
        point = np.asarray(at, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"a point is {mesh.dim} numbers, not {at!r}.", key) from None
    if point.shape != (mesh.dim,):
        raise InputError(f"a point on this mesh has {mesh.dim} coordinates, and this has {point.size}.", key)
    with np.errstate(all="ignore"):
        near = np.flatnonzero(length(mesh.cell_centroids - point) <= 1.01 * mesh.cell_diameters)
    cells, shares = cells_round(mesh.simplices, near, point)
    if not len(cells):
        raise InputError(f"the point {place(point)} is outside the mesh, which has {extents(mesh)}.", key)
    return point, cells, shares / shares.sum()


def extents(mesh: Mesh) -> str:
    return ", ".join(f"{axis} from {a:.6g} to {b:.6g}" for axis, a, b in zip("xyz", *mesh.bounds, strict=False))
