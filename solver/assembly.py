"""Adding the cells' matrices into the trace system."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from solver.arrays import Floats, Ints
from solver.progress import Progress
from solver.threads import streamed

_ENTRIES_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class TraceSystem:
    """`matrix` λ = `rhs` for the free trace values. The fixed ones come after them, and keep their own rows."""

    matrix: csr_array
    rhs: Floats
    fixed_rows: csr_array  # (fixed, free + fixed)
    fixed_loads: Floats


class Assembler:
    """Stacks the rows of many small matrices, then adds up those of each trace function.

    Block i has `counts[i]` matrices of the size `widths[i]`. Its place is set beforehand, so threads can fill in
    blocks in any order and the sums still come out the same to the last bit.
    """

    def __init__(self, counts: Sequence[int], widths: Sequence[int]) -> None:
        rows = np.multiply(counts, widths)
        self._first_rows = _offsets(rows)
        self._offsets = _offsets(np.repeat(np.array(widths, dtype=np.int32), rows))
        self._targets, self._loads = np.empty(rows.sum(), self._offsets.dtype), np.empty(rows.sum())
        self._columns, self._entries = np.empty(self._offsets[-1], self._offsets.dtype), np.empty(self._offsets[-1])

    def put(self, block: int, dofs: Ints, matrices: Floats, loads: Floats) -> None:
        """Trace functions (count, width), with their matrices (count, width, width) and loads (count, width)."""
        first, last = self._first_rows[block : block + 2]
        entries = slice(self._offsets[first], self._offsets[last])
        self._targets[first:last], self._loads[first:last] = dofs.ravel(), loads.ravel()
        self._entries[entries] = matrices.ravel()
        self._columns[entries].reshape(matrices.shape)[...] = dofs[:, None]

    def finish(self, size: int, fixed_values: Floats, progress: Progress) -> TraceSystem:
        """The system for `size` trace functions, the last of which have `fixed_values`."""
        free = size - len(fixed_values)
        loads = np.bincount(self._targets, self._loads, size).astype(float)
        count = len(self._targets)
        stacked = csr_array((self._entries, self._columns, self._offsets), shape=(count, size))
        # Column j of this lists the stacked rows that belong to trace function j: a counting sort.
        each = np.arange(count + 1, dtype=self._targets.dtype)
        by_target = csr_array((np.ones(count, np.int8), self._targets, each), shape=(count, size)).tocsc()

        def band(start: int, stop: int) -> csr_array:
            rows = by_target.indptr[start : stop + 1]
            taken = stacked[by_target.indices[rows[0] : rows[-1]]]
            merged = csr_array((taken.data, taken.indices, taken.indptr[rows - rows[0]]), shape=(stop - start, size))
            merged.sum_duplicates()
            return merged

        spans = pairwise(np.linspace(0, free, 2 + stacked.nnz // _ENTRIES_AT_ONCE).astype(int))
        bands = streamed(lambda span: band(*span)[:, :free], spans, progress, "Building the matrix")
        matrix, fixed_rows = _joined(bands, free, self._columns), band(free, size)
        return TraceSystem(matrix, loads[:free] - (fixed_rows.T @ fixed_values)[:free], fixed_rows, loads[free:])


def _joined(bands: Iterable[csr_array], size: int, unmerged: Ints) -> csr_array:
    """Room is asked for all `unmerged` entries; what is never written to takes no memory, and is given back."""
    entries, columns, offsets = np.empty(len(unmerged)), np.empty_like(unmerged), np.zeros(size + 1, unmerged.dtype)
    row = 0
    for band in bands:
        start, stop = offsets[row], offsets[row] + band.nnz
        entries[start:stop], columns[start:stop] = band.data, band.indices
        offsets[row : row + len(band.indptr)] = start + band.indptr
        row += band.shape[0]
    for array in (entries, columns):
        array.resize(offsets[-1], refcheck=False)
    return csr_array((entries, columns, offsets), shape=(size, size))


def _offsets(widths: Ints) -> Ints:
    offsets: Ints = np.zeros(len(widths) + 1, dtype=np.int32 if widths.sum(dtype=np.int64) < 2**31 else np.int64)
    np.cumsum(widths, out=offsets[1:], dtype=offsets.dtype)
    return offsets
