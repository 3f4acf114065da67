"""The `Assembler`, by compiled kernels."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from solver.compiled import Pieces, incidence, ints, merge_rows
from solver.scheme.assembly import TraceSystem, running_sums, trace_system
from solver.support import Floats, Ints, Progress, in_parallel

_ENTRIES_AT_ONCE = 1_000_000


class CompiledAssembler:
    """Keeps the small matrices as they come, and then gathers each row of the large one from them."""

    def __init__(self, blocks: Sequence[Ints], size: int) -> None:
        self._blocks, self._size = blocks, size
        counts = np.array([len(block) for block in blocks])
        widths = np.repeat([block.shape[1] for block in blocks], counts)
        firsts, dofs = running_sums(widths**2), ints(np.concatenate([block.ravel() for block in blocks]))
        self._pieces = Pieces(dofs, running_sums(widths), np.empty(firsts[-1]), firsts[:-1])
        self._first_pieces, self._loads = running_sums(counts), np.empty(len(dofs))

    def room(self, block: int) -> Floats:
        count, width = self._blocks[block].shape
        start = self._pieces.firsts[self._first_pieces[block]] if count else 0
        return self._pieces.entries[start : start + count * width**2].reshape(count, width, width)

    def put(self, block: int, matrices: Floats, loads: Floats) -> None:
        if matrices.base is not self._pieces.entries:
            self.room(block)[...] = matrices
        start = self._pieces.starts[self._first_pieces[block]]
        self._loads[start : start + loads.size] = loads.ravel()

    def finish(self, fixed_values: Floats, progress: Progress) -> TraceSystem:
        pieces, free = self._pieces, self._size - len(fixed_values)
        rows_of = incidence(pieces, self._size)

        def merged(first: int, stop: int, width: int) -> csr_array:
            bands = 2 + (stop - first) * len(pieces.entries) // (self._size * _ENTRIES_AT_ONCE)
            spans = list(pairwise(np.linspace(first, stop, bands).astype(int).tolist()))

            def run(offsets: Ints, columns: Ints, entries: Floats) -> None:
                def band(span: tuple[int, int]) -> None:
                    merge_rows(pieces, rows_of, *span, width, offsets[span[0] - first :], columns, entries)

                in_parallel(band, spans, progress, "Building the matrix")

            lengths = np.empty(stop - first, np.int32)
            run(lengths, np.empty(0, np.int32), np.empty(0))
            offsets = running_sums(lengths)
            columns, entries = np.empty(offsets[-1], np.int32), np.empty(offsets[-1])
            run(offsets, columns, entries)
            return csr_array((entries, columns, offsets), shape=(stop - first, width))

        loads = np.bincount(pieces.dofs, self._loads, self._size).astype(float)
        return trace_system(merged(0, free, free), merged(free, self._size, self._size), loads, fixed_values)
