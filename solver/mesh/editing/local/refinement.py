"""Refining chosen cells. Their neighbours gain vertices, and are not split."""

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.editing.rebuild import CELL_BYTES, rebuild
from solver.mesh.generators import require_room
from solver.mesh.geometry import place
from solver.mesh.mesh import Mesh
from solver.support import Bools, InputError, Ints

# Against its coordinates, the width of a cell whose children would be lost in rounding.
_FINEST = 1e-11


def refine_cells(mesh: Mesh, cells: ArrayLike) -> Mesh:
    """`mesh` with `cells` (numbers, or one truth value a cell) split into cells about half as wide."""
    chosen = chosen_cells(mesh, cells)
    if not len(chosen):
        return mesh
    require_room(mesh.n_cells + (2**mesh.dim - 1) * len(chosen), CELL_BYTES[mesh.dim], "mesh.step")
    if (tiny := too_small(mesh)[chosen]).any():
        where = place(mesh.cell_centroids[chosen[tiny.argmax()]])
        raise InputError(f"the cell at {where} is too small to split: its coordinates have no digits left for that.")
    if mesh.dim == 2:
        from solver.mesh.editing.local.polygons import split_cells
    else:
        from solver.mesh.editing.local.polyhedra import split_cells
    return rebuild(mesh, split_cells(mesh, chosen))


def too_small(mesh: Mesh) -> Bools:
    """The cells that `refine_cells` refuses."""
    widths = mesh.cell_measures / mesh.cell_diameters ** (mesh.dim - 1)
    return widths < _FINEST * np.maximum(np.abs(mesh.cell_centroids).max(axis=1), 1e-20 * np.ptp(mesh.bounds))


def chosen_cells(mesh: Mesh, cells: ArrayLike) -> Ints:
    """The ascending numbers of `cells`, which are numbers or a mask."""
    given = np.asarray(cells)
    if given.dtype == bool and given.shape == (mesh.n_cells,):
        return np.flatnonzero(given)
    if given.size and (given.dtype.kind not in "iu" or given.min() < 0 or given.max() >= mesh.n_cells):
        raise InputError(f"give cells as whole numbers from 0 to {mesh.n_cells - 1}, or as one truth value a cell.")
    return np.unique(given).astype(np.int64)
