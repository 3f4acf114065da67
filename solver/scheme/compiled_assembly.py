"""The `Assembler` of a large system, which keeps the small matrices as they come."""

from collections.abc import Sequence

import numpy as np

from solver.linear.large import BundledMatrix, LastRows, empty_bundles
from solver.scheme.assembly import TraceSystem, trace_system
from solver.scheme.batching import ORTHONORMAL_FROM, Chunk
from solver.scheme.compiled_cells import condense_compiled, kernel_tables
from solver.scheme.condensation import Recovery, condense
from solver.spaces import Method, Rule, TraceSpace
from solver.support import LANES, Floats, Ints, Progress, running_sums


class BundlingAssembler:
    """The matrices of block i lie in the `cells[i]`. Its last bundle is filled up with zero matrices."""

    def __init__(
        self, blocks: Sequence[Ints], cells: Sequence[Ints], space: TraceSpace, method: Method, rule: Rule
    ) -> None:
        self._blocks, self._space, self._method = blocks, space, method
        self._tables = kernel_tables(space, method, rule)
        bundled = [_in_lanes(block) for block in blocks]
        counts = np.array([len(each) for each in bundled])
        starts = running_sums(np.repeat([block.shape[1] for block in blocks], counts))
        self._bundles = empty_bundles(np.concatenate([each.reshape(-1, LANES) for each in bundled]), starts)
        self._cells, self._first_bundles = np.concatenate([_in_lanes(each) for each in cells]), running_sums(counts)
        self._loads = np.empty(self._bundles.dofs.shape)

    def condense(self, block: int, chunk: Chunk, excess: Floats | None, operators: Floats) -> Recovery:
        arguments = chunk, self._space, self._method, excess, operators
        if self._method.u_degree >= ORTHONORMAL_FROM:
            matrices, loads, recovery = condense(*arguments)
            self.put(block, matrices, loads)
        else:
            loads, recovery = condense_compiled(*arguments, self._tables, self._room(block))
            self._put_loads(block, loads)
        return recovery

    def put(self, block: int, matrices: Floats, loads: Floats) -> None:
        columns, rows = np.tril_indices(loads.shape[1])
        self._room(block)[...] = _in_lanes(matrices[:, rows, columns])
        self._put_loads(block, loads)

    def finish(self, fixed_values: Floats, progress: Progress) -> TraceSystem:
        free = self._space.size - len(fixed_values)
        loads = np.bincount(self._bundles.dofs.ravel(), self._loads.ravel(), self._space.size).astype(float)
        matrix, fixed_rows = (
            BundledMatrix(self._bundles, self._cells, free),
            LastRows(self._bundles, free, self._space.size),
        )
        return trace_system(matrix, fixed_rows, loads, fixed_values)

    def _room(self, block: int) -> Floats:
        """For the upper triangles (bundles, entries, lanes) of one block."""
        first, last = self._bundles.firsts[self._first_bundles[block : block + 2]]
        width = self._blocks[block].shape[1]
        return self._bundles.entries[first:last].reshape(-1, width * (width + 1) // 2, LANES)

    def _put_loads(self, block: int, loads: Floats) -> None:
        """And clear the lanes that only fill up the last bundle."""
        first, last = self._bundles.starts[self._first_bundles[block : block + 2]]
        self._loads[first:last] = _in_lanes(loads).reshape(-1, LANES)
        if used := len(loads) % LANES:
            self._room(block)[-1, :, used:] = self._loads[last - loads.shape[1] : last, used:] = 0


def _in_lanes(table: np.ndarray) -> np.ndarray:
    """(count, …) → (bundles, …, lanes), with the last row repeated to fill the last bundle."""
    if spare := -len(table) % LANES:
        table = np.concatenate([table, *[table[-1:]] * spare])
    return np.moveaxis(table.reshape(-1, LANES, *table.shape[1:]), 1, -1)
