"""Where matrices have their entries, at a resolution that does not depend on their size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from solver.results import Solution
from solver.support import Ints, Progress, silent

RESOLUTION = 2048  # blocks along the side of the largest matrix
_ENTRIES_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class Pattern:
    """The `blocks`, of `block` × `block` entries each, that hold any nonzero: (count, 2), by row and column."""

    title: str
    unknowns: int
    nonzeros: int
    block: int
    blocks: Ints


def patterns_of(solutions: Sequence[Solution], progress: Progress = silent) -> tuple[Pattern, ...]:
    """The patterns of the trace matrices, all with one size of block."""
    block = max(1, -(-max(solution.unknowns for solution in solutions) // RESOLUTION))
    return tuple(
        Pattern(s.method.label, s.unknowns, s.nonzeros, block, filled_blocks(s.matrix, block, progress))
        for s in solutions
    )


def filled_blocks(matrix: csr_array, block: int, progress: Progress = silent) -> Ints:
    size = matrix.shape[0]
    side = max(1, -(-size // block))
    filled = np.zeros((side, side), bool)
    rows_at_once = max(1, _ENTRIES_AT_ONCE * size // max(1, matrix.nnz))
    for start in range(0, size, rows_at_once):
        progress("Reading the matrix", start / size)
        starts = matrix.indptr[start : start + rows_at_once + 1]
        rows = np.repeat(np.arange(start, start + len(starts) - 1) // block, np.diff(starts))
        filled[rows, matrix.indices[starts[0] : starts[-1]] // block] = True
    return np.transpose(np.divmod(np.flatnonzero(filled), side))
