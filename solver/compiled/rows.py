"""Sparse matrices by rows: adding small matrices into one, and multiplying by it.

Consecutive rows that have the same columns, as those of one face do, form a group. Their columns are read once.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled.jit import kernel
from solver.support import Floats, Ints


class Pieces(NamedTuple):
    """Matrix p has the rows and columns `dofs[starts[p]:starts[p + 1]]`, and its `entries` from `firsts[p]` on."""

    dofs: Ints
    starts: Ints
    entries: Floats
    firsts: Ints


class Incidence(NamedTuple):
    """Row i of the sum has, for each j from `starts[i]` to `starts[i + 1]`, the row `rows[j]` of `pieces[j]`."""

    starts: Ints
    pieces: Ints
    rows: Ints


@kernel
def incidence(pieces: Pieces, size: int) -> Incidence:
    starts = np.zeros(size + 2, np.int32)
    for dof in pieces.dofs:
        starts[dof + 2] += 1
    for i in range(size):
        starts[i + 2] += starts[i + 1]
    owners, rows = np.empty_like(pieces.dofs), np.empty_like(pieces.dofs)
    for piece in range(len(pieces.firsts)):
        for place in range(pieces.starts[piece], pieces.starts[piece + 1]):
            slot = starts[pieces.dofs[place] + 1]
            owners[slot], rows[slot] = piece, place - pieces.starts[piece]
            starts[pieces.dofs[place] + 1] += 1
    return Incidence(starts[:-1], owners, rows)


@kernel
def merge_rows(
    pieces: Pieces, of: Incidence, first: int, stop: int, width: int, offsets: Ints, columns: Ints, entries: Floats
) -> None:
    """The rows from `first` to `stop` of the sum, up to the column `width`, with columns in no order.

    Row `first` + i goes to `offsets[i]` on. With no room in `columns`, its length goes to `offsets[i]` instead.
    """
    counting = len(columns) == 0
    slots = np.zeros(width, np.int32)  # of each column, 1 + its place in `found`
    found, count = np.empty(width, np.int32), 0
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
                for place in range(pieces.starts[of.pieces[j]], pieces.starts[of.pieces[j] + 1]):
                    column = np.uintp(pieces.dofs[np.uintp(place)])
                    if column < width and not slots[column]:
                        found[count] = column
                        slots[column] = count = count + 1
        if counting:
            offsets[row - first] = count
            continue
        offset = offsets[row - first]
        for i in range(count):
            columns[np.uintp(offset + i)], entries[np.uintp(offset + i)] = found[i], 0.0
        for j in range(begin, end):
            start, size = pieces.starts[of.pieces[j]], pieces.starts[of.pieces[j] + 1] - pieces.starts[of.pieces[j]]
            source = pieces.firsts[of.pieces[j]] + of.rows[j] * size
            for i in range(size):
                column = np.uintp(pieces.dofs[np.uintp(start + i)])
                if column < width:
                    entries[np.uintp(offset - 1 + slots[column])] += pieces.entries[np.uintp(source + i)]


@kernel
def row_groups(offsets: Ints, columns: Ints) -> tuple[Ints, Ints]:
    """The first row of each group, and then the number of rows; and the columns of the groups, one after another."""
    firsts, kept, count, end = np.empty(len(offsets), np.int32), np.empty_like(columns), 0, 0
    for row in range(len(offsets) - 1):
        start, size = offsets[row], offsets[row + 1] - offsets[row]
        differences = int(row == 0 or size != start - offsets[row - 1])
        for i in range(0 if differences else size):
            differences |= columns[np.uintp(start + i)] ^ columns[np.uintp(start - size + i)]
        if differences:
            for i in range(size):
                kept[np.uintp(end + i)] = columns[np.uintp(start + i)]
            firsts[count], count, end = row, count + 1, end + size
    firsts[count] = len(offsets) - 1
    return firsts[: count + 1], kept[:end]


@kernel
def multiply_rows(offsets: Ints, entries: Floats, groups: tuple[Ints, Ints], vector: Floats) -> Floats:
    firsts, columns = groups
    out, gathered, end = np.empty(len(offsets) - 1), np.empty(len(vector)), 0
    for group in range(len(firsts) - 1):
        size = offsets[firsts[group] + 1] - offsets[firsts[group]]
        for i in range(size):
            gathered[i] = vector[np.uintp(columns[np.uintp(end + i)])]
        end += size
        for row in range(firsts[group], firsts[group + 1]):
            start, total = offsets[row], 0.0
            for i in range(size):
                total += entries[np.uintp(start + i)] * gathered[i]
            out[row] = total
    return out


@kernel
def strong_entries(
    offsets: Ints, columns: Ints, entries: Floats, row_limits: Floats, column_limits: Floats
) -> tuple[Floats, Ints, Ints]:
    """The entries, columns and offsets that are left of a matrix without its |a_ij| < row limit i × column limit j."""
    kept, kept_columns, starts = np.empty_like(entries), np.empty_like(columns), np.zeros_like(offsets)
    count = np.uintp(0)
    for row in range(len(offsets) - 1):
        for i in range(np.uintp(offsets[row]), np.uintp(offsets[row + 1])):
            kept[count], kept_columns[count] = entries[i], columns[i]
            count += np.uintp(abs(entries[i]) >= row_limits[row] * column_limits[np.uintp(columns[i])])
        starts[row + 1] = count
    return kept[:count], kept_columns[:count], starts
