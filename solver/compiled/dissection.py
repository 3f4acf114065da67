"""Nested dissection: halve the cells again and again, and give an unknown to the least part with all its cells."""

from typing import NamedTuple

import numpy as np

from solver.compiled.jit import kernel
from solver.support import Floats, Ints


class Tree(NamedTuple):
    """Parts in the order of elimination: the two halves of a part come before it, and the second just before.

    Unknown `order[i]` has the number i, which is its `numbers` entry. Part p owns those from `owned[p]` to
    `owned[p + 1]`, and its cells also touch the later ones `rims[rim_starts[p]:rim_starts[p + 1]]`.
    """

    first_halves: Ints  # −1 for a part that is not halved
    order: Ints
    numbers: Ints
    owned: Ints
    rim_starts: Ints
    rims: Ints


@kernel
def halve(centres: Floats, widths: Floats, leaf: int) -> tuple[Ints, Ints, Ints, Ints]:
    """Each cell's least part; and of each part its first half, the part that it halves, and its first descendant.

    `centres` and `widths` (cells, axes) place each cell along some axes. A part of more than `leaf` cells is cut at
    its mean, across the axis where that should meet the fewest.
    """
    cells, leaves = np.arange(len(centres)), np.empty(len(centres), np.int32)
    # Parts are found in the reverse of their final order.
    wholes, pending = [0][:0], [(0, len(cells), -1)]
    while pending:
        low, high, whole = pending.pop()
        middle = _cut(centres, widths, cells[low:high]) if high - low > leaf else 0
        if 0 < middle < high - low:
            pending.append((low, low + middle, len(wholes)))
            pending.append((low + middle, high, len(wholes)))
        else:
            for i in range(low, high):
                leaves[cells[i]] = len(wholes)
        wholes.append(whole)
    last = len(wholes) - 1
    first_halves, parents = np.full(last + 1, -1, np.int32), np.empty(last + 1, np.int32)
    firsts = np.empty(last + 1, np.int32)
    for part in range(last + 1):
        parents[part] = last - wholes[last - part]
        firsts[part] = part if first_halves[part] < 0 else firsts[first_halves[part]]
        if part < last and first_halves[parents[part]] < 0:
            first_halves[parents[part]] = part
    for cell in range(len(leaves)):
        leaves[cell] = last - leaves[cell]
    return leaves, first_halves, parents, firsts


@kernel
def _cut(centres: Floats, widths: Floats, cells: Ints) -> int:
    """Put the cells of one side first, and count them."""
    best, fewest, pivot = 0, np.inf, 0.0
    sample = cells[:: 1 + len(cells) // 101]
    for axis in range(centres.shape[1]):
        low, high, total, width = np.inf, -np.inf, 0.0, 0.0
        for cell in sample:
            low, high = min(low, centres[cell, axis]), max(high, centres[cell, axis])
            total, width = total + centres[cell, axis], width + widths[cell, axis]
        if width / (high - low) < fewest:
            best, fewest, pivot = axis, width / (high - low), total / len(sample) + 1e-3 * width / len(sample)
    count = 0
    for i in range(len(cells)):
        cell = cells[i]
        cells[i], cells[count] = cells[count], cell
        count += centres[cell, best] < pivot
    return count


@kernel
def owners(dofs: Ints, leaves: Ints, parents: Ints, count: int) -> Ints:
    """The part that owns each of the first `count` unknowns. A facet's `dofs` touch its `leaves` (facets, 2)."""
    low, high = np.full(count, len(parents), np.int32), np.zeros(count, np.int32)
    for facet in range(len(dofs)):
        for j in range(dofs.shape[1]):
            dof = dofs[facet, j]
            if dof < count:
                low[dof] = min(low[dof], leaves[facet, 0], leaves[facet, 1])
                high[dof] = max(high[dof], leaves[facet, 0], leaves[facet, 1])
    for i in range(count):
        part = low[i]
        while part < high[i]:
            part = parents[part]
        low[i] = part
    return low


@kernel
def elimination_tree(first_halves: Ints, parts: Ints, offsets: Ints, columns: Ints) -> Tree:
    """For a matrix with these `offsets` and `columns`, whose unknowns belong to `parts`."""
    owned, rim_starts = np.zeros(len(first_halves) + 2, np.int32), np.zeros(len(first_halves) + 1, np.int32)
    for part in parts:
        owned[part + 2] += 1
    for part in range(len(first_halves)):
        owned[part + 2] += owned[part + 1]
    order, numbers = np.empty_like(parts), np.empty_like(parts)
    for dof, part in enumerate(parts):
        numbers[dof], order[owned[part + 1]] = owned[part + 1], dof
        owned[part + 1] += 1

    rims, seen, end = np.empty(4 * len(parts), np.int32), np.full(len(parts), -1, np.int32), 0
    for part, first in enumerate(first_halves):
        if end + len(parts) > len(rims):
            rims = np.concatenate((rims, rims))
        start, later = end, owned[part + 1]
        for half in (first, np.int32(part - 1)):
            for i in range(rim_starts[half], rim_starts[half + 1] if first >= 0 else 0):
                if rims[i] >= later and seen[rims[i]] != part:
                    seen[rims[i]], rims[end], end = part, rims[i], end + 1
        for own in range(owned[part], later):
            for i in range(offsets[order[own]], offsets[order[own] + 1]):
                number = numbers[np.uintp(columns[np.uintp(i)])]
                if number >= later and seen[number] != part:
                    seen[number], rims[end], end = part, number, end + 1
        _sort(rims[start:end])
        rim_starts[part + 1] = end
    return Tree(first_halves, order, numbers, owned[:-1], rim_starts, rims[:end])


@kernel
def _sort(values: Ints) -> None:
    """Shell's sort. These are short and nearly in order, which is the worst case of numba's quicksort."""
    for gap in (301, 57, 10, 1):
        for i in range(gap, len(values)):
            value, j = values[i], i
            while j >= gap and values[j - gap] > value:
                values[j], j = values[j - gap], j - gap
            values[j] = value
