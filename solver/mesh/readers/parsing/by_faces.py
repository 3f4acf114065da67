"""Cells that a file gives only as the owners of its faces, as finite-volume codes do."""

import numpy as np

from solver.mesh.readers.raw import RawMesh
from solver.support import Bools, InputError, Ints, Ragged


def add_cells_between(raw: RawMesh, faces: Ragged, sides: Ints) -> tuple[Ints, Ints]:
    """`sides` (faces, 2) has the cell that each face points out of and the one that it points into, or −1.

    Gives the numbers of the cells that occur, ascending, and their elements.
    """
    rows, columns = np.nonzero(sides >= 0)
    numbers, cells = np.unique(sides[rows, columns], return_inverse=True)
    order = np.argsort(cells, kind="stable")
    return numbers, add_cells_of(raw, faces, Ragged.from_sizes(rows[order], np.bincount(cells)), columns[order] == 1)


def add_cells_of(raw: RawMesh, faces: Ragged, cells: Ragged, inwards: Bools | None = None) -> Ints:
    """`cells` lists each cell's faces, of which those marked `inwards` point into it. Faces of two points are edges."""
    if len(cells.values) and not 0 <= cells.values.min() <= cells.values.max() < len(faces):
        raise InputError(f"a cell has a face that is not among the file's {len(faces):,}: the file is damaged.")
    loops = faces.take(cells.values)
    if inwards is not None:
        loops = loops.reversed_where(inwards)
    if len(loops) and (loops.sizes == 2).all():
        return raw.add_polygons(_chained(loops.values, cells))
    return raw.add_polyhedra(loops, cells.sizes)


def _chained(ends: Ints, cells: Ragged) -> Ragged:
    """The loop of each cell. Edge i, from `ends[2i]` to `ends[2i + 1]`, lies beside `cells.values[i]`."""
    owners = np.repeat(cells.rows, 2)
    order = np.lexsort((ends, owners))
    first, second = order[::2], order[1::2]
    broken = np.append(owners[first[ends[first] != ends[second]]], np.flatnonzero(cells.sizes < 3))
    partner = np.empty_like(order)
    partner[first], partner[second] = second, first
    walked = np.empty(len(cells.values), dtype=np.int64)
    for rows, table in cells.by_size():
        at = 2 * cells.offsets[rows]
        for step in range(table.shape[1]):
            walked[cells.offsets[rows] + step] = at
            at = partner[at ^ 1]
    broken = np.append(broken, cells.rows[np.bincount(walked // 2, minlength=len(walked)) != 1])
    if len(broken):
        raise InputError(f"the edges of cell {broken.min() + 1} do not form one loop. It has a hole, or lacks an edge.")
    return cells.with_values(ends[walked])
