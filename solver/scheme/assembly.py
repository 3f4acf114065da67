"""Adding the cells' matrices into the trace system."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import csr_array

from solver.linear import Matrix
from solver.scheme.batching import Chunk
from solver.scheme.condensation import Recovery, condense, operator_arrays
from solver.spaces import Method, TraceSpace
from solver.support import Floats, Ints, Progress, running_sums, streamed

_ENTRIES_AT_ONCE = 200_000


@dataclass(frozen=True, eq=False)
class TraceSystem:
    """`matrix` λ = `rhs` for the free trace values. The fixed ones come after them, and keep their own rows."""

    matrix: Matrix
    rhs: Floats
    fixed_rows: Any  # (fixed, free + fixed): a sparse matrix, or a linear operator
    fixed_loads: Floats


def trace_system(matrix: Matrix, fixed_rows: Any, loads: Floats, fixed_values: Floats) -> TraceSystem:
    free = matrix.shape[0]
    return TraceSystem(matrix, loads[:free] - (fixed_rows.T @ fixed_values)[:free], fixed_rows, loads[free:])


class Assembler:
    """Lays the rows of many small matrices side by side in the rows of the large one, then merges them in place.

    Each chunk is a block of matrices, and the last block has the trace functions `boundary_dofs`. Every place is set
    beforehand, so threads can fill in blocks in any order and the sums still come out the same to the last bit.
    """

    def __init__(self, chunks: list[Chunk], boundary_dofs: Ints, space: TraceSpace, method: Method) -> None:
        self._chunks, self._space, self._method = chunks, space, method
        self._blocks = blocks = [*(chunk.dofs for chunk in chunks), boundary_dofs]
        self._operators = operator_arrays(chunks, method)
        self._first_rows = running_sums(np.array([block.size for block in blocks]))
        self._targets = np.concatenate([block.ravel() for block in blocks])
        widths = np.repeat(np.array([block.shape[1] for block in blocks], np.int32), np.diff(self._first_rows))
        # Column j of this lists the small rows that belong to trace function j, and their widths: a counting sort.
        each = np.arange(len(widths) + 1, dtype=self._first_rows.dtype)
        by_target = csr_array((widths, self._targets, each), shape=(len(widths), space.size)).tocsc()
        starts = running_sums(by_target.data)
        self._offsets, self._places = starts[by_target.indptr], np.empty(len(widths), starts.dtype)
        self._places[by_target.indices] = starts[:-1]
        self._entries, self._columns = np.empty(starts[-1]), np.empty(starts[-1], starts.dtype)
        self._loads = np.empty(len(widths))

    def condense(self, block: int, excess: Floats | None) -> Recovery:
        """Eliminate σ_h and u_h in the cells of a block, and put what is left."""
        chunk, operators = self._chunks[block], self._operators[block]
        matrices, loads, recovery = condense(chunk, self._space, self._method, excess, operators)
        self.put(block, matrices, loads)
        return recovery

    def put(self, block: int, matrices: Floats, loads: Floats) -> None:
        """The matrices (count, width, width) and loads (count, width) of one block."""
        dofs, rows = self._blocks[block], slice(*self._first_rows[block : block + 2])
        if not dofs.size:
            return
        self._loads[rows] = loads.ravel()
        for array, values in ((self._entries, matrices), (self._columns, dofs[:, None])):
            sliding_window_view(array, dofs.shape[1], writeable=True)[self._places[rows].reshape(dofs.shape)] = values

    def finish(self, fixed_values: Floats, progress: Progress) -> TraceSystem:
        """The system in which the last trace functions have `fixed_values`. It takes over the assembler's memory."""
        free = self._space.size - len(fixed_values)
        loads = np.bincount(self._targets, self._loads, self._space.size).astype(float)
        fixed_rows = self._merged(free, self._space.size)
        spans = pairwise(np.linspace(0, free, 2 + len(self._entries) // _ENTRIES_AT_ONCE).astype(int))
        offsets, row = np.zeros(free + 1, self._offsets.dtype), 0
        # Bands arrive in order and have only shrunk, so each overwrites nothing that is still to be read.
        for band in streamed(lambda span: self._merged(*span)[:, :free], spans, progress, "Building the matrix"):
            places = slice(offsets[row], offsets[row] + band.nnz)
            self._entries[places], self._columns[places] = band.data, band.indices
            offsets[row : row + len(band.indptr)] = places.start + band.indptr
            row += band.shape[0]
        for array in (self._entries, self._columns):
            array.resize(offsets[-1], refcheck=False)
        matrix = csr_array((self._entries, self._columns, offsets), shape=(free, free))
        return trace_system(matrix, fixed_rows, loads, fixed_values)

    def _merged(self, start: int, stop: int) -> csr_array:
        """A copy of these rows, with the entries of each column added up."""
        offsets = self._offsets[start : stop + 1]
        places = slice(offsets[0], offsets[-1])
        arrays = self._entries[places].copy(), self._columns[places].copy(), offsets - offsets[0]
        band = csr_array(arrays, shape=(stop - start, self._space.size))
        band.sum_duplicates()
        return band
