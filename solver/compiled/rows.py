"""Adding up `Bundles` to a sparse matrix by rows. Piece p is lane p % LANES of bundle p // LANES."""

from typing import NamedTuple

import numpy as np

from solver.compiled.bundles import Bundles
from solver.compiled.jit import kernel
from solver.support import LANES, Floats, Ints


class Incidence(NamedTuple):
    """Row i of the sum has, for each j from `starts[i]` to `starts[i + 1]`, the row `rows[j]` of `pieces[j]`."""

    starts: Ints
    pieces: Ints
    rows: Ints


@kernel
def incidence(matrix: Bundles, size: int) -> Incidence:
    starts = np.zeros(size + 3, np.int32)
    for dof in matrix.dofs.ravel():
        starts[min(int(dof), size) + 2] += 1
    for i in range(size):
        starts[i + 2] += starts[i + 1]
    pieces, rows = np.empty(matrix.dofs.size, np.int32), np.empty(matrix.dofs.size, np.int32)
    for bundle in range(len(matrix.starts) - 1):
        for n in range(LANES):
            for row in range(matrix.starts[bundle + 1] - matrix.starts[bundle]):
                after = min(matrix.dofs[matrix.starts[bundle] + row, n], size) + 1
                pieces[starts[after]], rows[starts[after]] = bundle * LANES + n, row
                starts[after] += 1
    return Incidence(starts[: size + 1], pieces, rows)


@kernel
def merge_rows(
    matrix: Bundles, of: Incidence, first: int, stop: int, offsets: Ints, columns: Ints, entries: Floats
) -> None:
    """The rows from `first` to `stop` of the sum, with columns in no order.

    Row i goes to `offsets[i]` on. With no room in `columns`, its length goes to `offsets[i]` instead.
    """
    size, counting = len(of.starts) - 1, len(columns) == 0
    slots = np.zeros(size, np.int32)  # of each column, 1 + its place in `found`
    found, count = np.empty(size, np.int32), 0
    for row in range(first, stop):
        begin, end = of.starts[row], of.starts[row + 1]
        same = row > first and end - begin == begin - of.starts[row - 1]
        for j in range(begin, end):
            same = same and of.pieces[j] == of.pieces[j - (end - begin)]
        if not same:
            for i in range(count):
                slots[found[i]] = 0
            count = 0
            for j in range(begin, end):
                bundle, n = of.pieces[j] // LANES, of.pieces[j] % LANES
                for place in range(matrix.starts[bundle], matrix.starts[bundle + 1]):
                    column = np.uintp(matrix.dofs[np.uintp(place), n])
                    if column < size and not slots[column]:
                        found[count] = column
                        slots[column] = count = count + 1
        if counting:
            offsets[row] = count
            continue
        for i in range(count):
            columns[np.uintp(offsets[row] + i)], entries[np.uintp(offsets[row] + i)] = found[i], 0.0
        for j in range(begin, end):
            bundle, n = of.pieces[j] // LANES, of.pieces[j] % LANES
            for i in range(matrix.starts[bundle + 1] - matrix.starts[bundle]):
                column = np.uintp(matrix.dofs[np.uintp(matrix.starts[bundle] + i), n])
                if column < size:
                    low, high = min(i, of.rows[j]), max(i, of.rows[j])
                    entry = matrix.entries[np.uintp(matrix.firsts[bundle] + high * (high + 1) // 2 + low), n]
                    entries[np.uintp(offsets[row] - 1 + slots[column])] += entry
