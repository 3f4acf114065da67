"""From what a file lists to a mesh."""

import numpy as np

from solver.arrays import Ints
from solver.errors import InputError
from solver.limits import MAX_CELLS, require_memory
from solver.mesh.mesh import Mesh
from solver.mesh.ragged import Ragged
from solver.mesh.readers.groups import with_groups
from solver.mesh.readers.raw import RawMesh
from solver.mesh.repair.pipeline import repair
from solver.mesh.repair.soup import Soup, counted
from solver.mesh.sides import name_sides
from solver.mesh.topology import vertex_set_keys
from solver.progress import Progress

_BYTES_A_CORNER = 200


def assemble(raw: RawMesh, merge_points: bool, progress: Progress) -> Mesh:
    dim = _dimension(raw)
    loops, elements = raw.listed(dim)
    numbers, cells = np.unique(elements, return_inverse=True)
    if len(numbers) > MAX_CELLS:
        raise InputError(f"it has {len(numbers):,} cells; the limit is {MAX_CELLS:,}.")
    require_memory(_BYTES_A_CORNER * len(loops.values), "this mesh")
    cell_of = np.full(raw.size, -1)
    cell_of[numbers] = np.arange(len(numbers))
    notes = list(raw.notes)
    if raw.may_repeat:
        firsts, cell_of[numbers] = _first_copies(loops, cells)
        if repeated := len(numbers) - len(firsts):
            kept = np.flatnonzero(np.isin(cells, firsts))
            loops, cells = loops.take(kept), cell_of[elements[kept]]
            notes.append(f"Dropped {counted(repeated, 'repeated element')}; each cell keeps all of its groups.")
    if curved := sum(int((cell_of[elements] >= 0).sum()) for elements, _ in raw.higher_order):
        notes.append(f"Reduced {counted(curved, 'higher-order cell')} to the corners, so curved sides are straight.")
    if raw.doubt:
        notes.append(_doubt_note(raw))
    repaired = repair(Soup(raw.points, loops, cells, tuple(notes)), dim, merge_points, progress)
    progress("Naming the groups", 0.0)
    return name_sides(with_groups(raw, repaired, cell_of))


def _dimension(raw: RawMesh) -> int:
    dim = max((block.dim for block in raw.blocks), default=-1)
    if dim == 1:
        raise InputError(
            "it has only lines, no cells with an area or a volume. Mesh the inside and save its cells too."
        )
    if dim < 1:
        raise InputError(f"it has {counted(len(raw.points), 'point')} and no cells. Is the file complete?")
    if raw.points.shape[1] not in range(dim, 4):
        raise InputError(f"its cells are {dim}D, but its points have {counted(raw.points.shape[1], 'coordinate')}.")
    return dim


def _first_copies(loops: Ragged, cells: Ints) -> tuple[Ints, Ints]:
    """The first copy of each cell, ascending, and the place of every cell among those."""
    keys = vertex_set_keys(Ragged.from_sizes(loops.values, np.bincount(cells[loops.rows])))
    _, firsts, copies = np.unique(keys, return_index=True, return_inverse=True)
    return np.sort(firsts), np.argsort(np.argsort(firsts))[copies]


def _doubt_note(raw: RawMesh) -> str:
    """Points that nothing uses turn the doubt into a refusal; a few are usual, such as the centres of arcs."""
    used = np.zeros(len(raw.points), dtype=bool)
    for nodes in [block.loops.values for block in raw.blocks] + [nodes for _, nodes in raw.higher_order]:
        used[nodes] = True
    if (unused := int((~used).sum())) > 2:
        raise InputError(f"it seems cut short: {raw.doubt}, and no element uses {unused:,} of its points.")
    return f"Check that the file is complete: {raw.doubt}."
