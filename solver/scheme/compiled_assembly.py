"""The `Assembler` of a large system, which keeps the small matrices as they come."""

from collections.abc import Sequence

import numpy as np

from solver.linear.bundled import BundledMatrix, LastRows, empty_bundles
from solver.scheme.assembly import TraceSystem, trace_system
from solver.support import LANES, Floats, Ints, Progress, running_sums


class BundlingAssembler:
    """The matrices of block i lie in the `cells[i]`. Its last bundle is filled up with zero matrices."""

    def __init__(self, blocks: Sequence[Ints], cells: Sequence[Ints], size: int) -> None:
        self._blocks, self._size = blocks, size
        bundled = [_in_lanes(block) for block in blocks]
        counts = np.array([len(each) for each in bundled])
        starts = running_sums(np.repeat([block.shape[1] for block in blocks], counts))
        self._bundles = empty_bundles(np.concatenate([each.reshape(-1, LANES) for each in bundled]), starts)
        self._cells, self._first_bundles = np.concatenate([_in_lanes(each) for each in cells]), running_sums(counts)
        self._loads = np.empty(self._bundles.dofs.shape)

    def room(self, block: int) -> Floats:
        """For the upper triangles (bundles, entries, lanes) of one block, to be filled in before its loads are put."""
        first, last = self._bundles.firsts[self._first_bundles[block : block + 2]]
        width = self._blocks[block].shape[1]
        return self._bundles.entries[first:last].reshape(-1, width * (width + 1) // 2, LANES)

    def put(self, block: int, matrices: Floats | None, loads: Floats) -> None:
        first, last = self._bundles.starts[self._first_bundles[block : block + 2]]
        room, count = self.room(block), len(loads)
        if matrices is not None:
            columns, rows = np.tril_indices(loads.shape[1])
            room[...] = _in_lanes(matrices[:, rows, columns])
        self._loads[first:last] = _in_lanes(loads).reshape(-1, LANES)
        if used := count % LANES:
            room[-1, :, used:] = self._loads[last - loads.shape[1] : last, used:] = 0

    def finish(self, fixed_values: Floats, progress: Progress) -> TraceSystem:
        free = self._size - len(fixed_values)
        loads = np.bincount(self._bundles.dofs.ravel(), self._loads.ravel(), self._size).astype(float)
        matrix, fixed_rows = BundledMatrix(self._bundles, self._cells, free), LastRows(self._bundles, free, self._size)
        return trace_system(matrix, fixed_rows, loads, fixed_values)


def _in_lanes(table: np.ndarray) -> np.ndarray:
    """(count, …) → (bundles, …, lanes), with the last row repeated to fill the last bundle."""
    if spare := -len(table) % LANES:
        table = np.concatenate([table, *[table[-1:]] * spare])
    return np.moveaxis(table.reshape(-1, LANES, *table.shape[1:]), 1, -1)
