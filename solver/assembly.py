"""Adding the cells' matrices into the trace system."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from solver.arrays import Floats, Ints
from solver.progress import Progress
from solver.threads import in_parallel

_ENTRIES_AT_ONCE = 400_000

Block = tuple[Ints, Floats, Floats]
"""Trace functions (count, n), with their matrices (count, n, n) and loads (count, n)."""


@dataclass(frozen=True, eq=False)
class TraceSystem:
    """`matrix` λ = `rhs` for the free trace values. The fixed ones come after them, and keep their own rows."""

    matrix: csr_array
    rhs: Floats
    fixed_rows: csr_array  # (fixed, free + fixed)
    fixed_loads: Floats


def assemble(blocks: list[Block], size: int, fixed_values: Floats, progress: Progress) -> TraceSystem:
    """The system for `size` trace functions, the last of which have `fixed_values`. Empties `blocks` to save memory."""
    free = size - len(fixed_values)
    targets = np.concatenate([dofs.ravel() for dofs, _, _ in blocks])
    loads = np.bincount(targets, np.concatenate([load.ravel() for _, _, load in blocks]), size)
    stacked = _stack(blocks, size)
    # Column j of this lists the stacked rows that belong to trace function j: a counting sort.
    by_target = csr_array((np.ones(len(targets), np.int8), targets, np.arange(len(targets) + 1)), (len(targets), size))
    by_target = by_target.tocsc()

    def rows(span: tuple[int, int]) -> csr_array:
        starts = by_target.indptr[span[0] : span[1] + 1]
        gathered = stacked[by_target.indices[starts[0] : starts[-1]]]
        merged = csr_array(
            (gathered.data, gathered.indices, gathered.indptr[starts - starts[0]]), (len(starts) - 1, size)
        )
        merged.sum_duplicates()
        return merged if span[0] == free and span[1] == size else merged[:, :free]

    cuts = np.linspace(0, free, 2 + stacked.nnz // _ENTRIES_AT_ONCE).astype(int)
    *parts, fixed_rows = in_parallel(rows, pairwise([*cuts, size]), progress, "Building the matrix")
    stacked = None
    rhs = loads[:free] - (fixed_rows.T @ fixed_values)[:free]
    return TraceSystem(_joined(parts, free), rhs, fixed_rows, loads[free:])


def _stack(blocks: list[Block], size: int) -> csr_array:
    """All rows of all matrices under one another, with global column numbers."""
    widths = np.repeat([dofs.shape[1] for dofs, _, _ in blocks], [dofs.size for dofs, _, _ in blocks])
    offsets = _offsets(widths)
    entries, columns = np.empty(offsets[-1]), np.empty(offsets[-1], dtype=offsets.dtype)
    end = int(offsets[-1])
    while blocks:
        dofs, matrices, _ = blocks.pop()
        start = end - matrices.size
        entries[start:end] = matrices.ravel()
        columns[start:end].reshape(matrices.shape)[...] = dofs[:, None]
        end = start
    return csr_array((entries, columns, offsets), shape=(len(widths), size))


def _joined(parts: list[csr_array], size: int) -> csr_array:
    offsets = _offsets(np.concatenate([np.diff(part.indptr) for part in parts]))
    entries, columns = np.concatenate([p.data for p in parts]), np.concatenate([p.indices for p in parts])
    return csr_array((entries, columns, offsets), shape=(size, size))


def _offsets(widths: Ints) -> Ints:
    offsets = np.zeros(len(widths) + 1, dtype=np.int32 if widths.sum() < 2**31 else np.int64)
    np.cumsum(widths, out=offsets[1:])
    return offsets
