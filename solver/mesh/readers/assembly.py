"""From what a file lists to a mesh."""

import numpy as np

from solver.mesh.geometry import vertex_set_keys
from solver.mesh.mesh import Mesh
from solver.mesh.readers.groups import with_groups
from solver.mesh.readers.raw import RawMesh
from solver.mesh.repair import Soup, counted, repair
from solver.support import MAX_CELLS, InputError, Ints, Progress, Ragged, Remark, require_memory

_BYTES_A_CORNER = 200


def assemble(raw: RawMesh, merge_points: bool, progress: Progress) -> Mesh:
    progress("Mending the mesh", 0.0)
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
            notes.append(Remark(f"Dropped {counted(repeated, 'repeated element')}; each cell keeps all of its groups."))
    if curved := len(np.setdiff1d(np.concatenate([[-1], *(cell_of[each] for each, _ in raw.higher_order)]), -1)):
        notes.append(f"Reduced {counted(curved, 'higher-order cell')} to the corners, so curved sides are straight.")
    notes += _notes_on_the_end(raw)
    repaired = repair(Soup(raw.points, loops, cells, tuple(notes)), dim, merge_points and not raw.conforming, progress)
    progress("Naming the groups", 0.0)
    return with_groups(raw, repaired, cell_of)


def _dimension(raw: RawMesh) -> int:
    dim = max((block.dim for block in raw.blocks), default=-1)
    if dim == 1:
        raise InputError(
            "it has only lines, no cells with an area or a volume. Mesh the inside and save its cells too."
        )
    if dim < 1:
        cause = " ".join(note for note in raw.notes if note.startswith("Left out the elements"))
        raise InputError(f"it has {counted(len(raw.points), 'point')} and no cells. {cause or 'Is the file complete?'}")
    if raw.points.shape[1] not in range(dim, 4):
        raise InputError(f"its cells are {dim}D, but its points have {counted(raw.points.shape[1], 'coordinate')}.")
    return dim


def _first_copies(loops: Ragged, cells: Ints) -> tuple[Ints, Ints]:
    """The first copy of each cell, ascending, and the place of every cell among those."""
    keys = vertex_set_keys(Ragged.from_sizes(loops.values, np.bincount(cells[loops.rows])))
    _, firsts, copies = np.unique(keys, return_index=True, return_inverse=True)
    return np.sort(firsts), np.argsort(np.argsort(firsts))[copies]


def _notes_on_the_end(raw: RawMesh) -> list[str]:
    """Where a format cannot show a cut, points that nothing uses betray it. A few are usual, as the centres of arcs."""
    used = np.zeros(len(raw.points), dtype=bool)
    for nodes in [block.loops.values for block in raw.blocks] + [nodes for _, nodes in raw.higher_order]:
        used[nodes] = True
    unused = int((~used).sum())
    if (raw.doubt and unused > 2) or (raw.uncounted and unused > max(10, len(used) / 10)):
        raise InputError(
            f"it seems cut short: no element uses {unused:,} of its {len(used):,} points. "
            f"If it is complete, end it with {raw.doubt or 'a comment line'}."
        )
    if raw.doubt:
        return [f"The file does not end with {raw.doubt}. Check that it is complete."]
    return ["No element uses some of the points. Check that the file is complete."] * (raw.uncounted and unused > 2)
