"""Nested dissection: halve a matrix's pieces again and again, and give an unknown to the least part with all of it."""

from typing import NamedTuple

import numpy as np

from solver.compiled.bundles import Bundles
from solver.compiled.jit import inlined, kernel, subroutine
from solver.support import LANES, Floats, Ints


class Parts(NamedTuple):
    """In the order of elimination: the two halves of a part come before it, and the second just before.

    A part that is not halved has the `pieces[piece_starts[p]:piece_starts[p + 1]]`.
    """

    first_halves: Ints  # −1 for a part that is not halved
    parents: Ints
    first_descendants: Ints
    pieces: Ints
    piece_starts: Ints


class Tree(NamedTuple):
    """Unknown `order[i]` has the number i, which is its `numbers` entry.

    Part p owns those from `owned[p]` to `owned[p + 1]`, and its pieces also touch the later ones
    `rims[rim_starts[p]:rim_starts[p + 1]]`.
    """

    parts: Parts
    order: Ints
    numbers: Ints
    owned: Ints
    rim_starts: Ints
    rims: Ints


@kernel
def halve(centres: Floats, widths: Floats, leaf: int) -> Parts:
    """`centres` and `widths` (pieces, axes) place each piece along some axes.

    A part of more than `leaf` pieces is cut at its mean, across the axis where that should meet the fewest.
    """
    pieces = np.arange(len(centres)).astype(np.int32)
    # Parts are found in the reverse of their final order.
    found, pending = [(0, 0)][:0], [(0, len(pieces), -1)]
    while pending:
        low, high, whole = pending.pop()
        middle = _cut(centres, widths, pieces[low:high]) if high - low > leaf else 0
        if 0 < middle < high - low:
            pending.append((low, low + middle, len(found)))
            pending.append((low + middle, high, len(found)))
        found.append((whole, high))
    last = len(found) - 1
    first_halves, parents = np.full(last + 1, -1, np.int32), np.empty(last + 1, np.int32)
    firsts, starts = np.empty(last + 1, np.int32), np.zeros(last + 2, np.int32)
    for part in range(last + 1):
        whole, starts[part + 1] = found[last - part]
        parents[part] = last - whole
        firsts[part] = part if first_halves[part] < 0 else firsts[first_halves[part]]
        if part < last and first_halves[parents[part]] < 0:
            first_halves[parents[part]] = part
    return Parts(first_halves, parents, firsts, pieces, starts)


@inlined
def _cut(centres: Floats, widths: Floats, pieces: Ints) -> int:
    """Put the pieces of one side first, and count them."""
    best, fewest, pivot = 0, np.inf, 0.0
    sample = pieces[:: 1 + len(pieces) // 101]
    for axis in range(centres.shape[1]):
        low, high, total, width = np.inf, -np.inf, 0.0, 0.0
        for piece in sample:
            low, high = min(low, centres[piece, axis]), max(high, centres[piece, axis])
            total, width = total + centres[piece, axis], width + widths[piece, axis]
        if width / (high - low) < fewest:
            best, fewest, pivot = axis, width / (high - low), total / len(sample) + 1e-3 * width / len(sample)
    count = 0
    for i in range(len(pieces)):
        piece = pieces[i]
        pieces[i], pieces[count] = pieces[count], piece
        count += centres[piece, best] < pivot
    return count


@subroutine
def _owners(parts: Parts, matrix: Bundles, size: int) -> Ints:
    """The part that owns each unknown."""
    owners = np.full(size, -1, np.int32)
    for part in range(len(parts.parents)):
        for k in range(parts.piece_starts[part], parts.piece_starts[part + 1]):
            bundle, n = parts.pieces[k] // LANES, parts.pieces[k] % LANES
            for i in range(matrix.starts[bundle], matrix.starts[bundle + 1]):
                dof = np.uintp(matrix.dofs[np.uintp(i), n])
                if dof < size:
                    owner = part if owners[dof] < 0 else owners[dof]
                    while owner < part:
                        owner = parts.parents[owner]
                    owners[dof] = owner
    for i in range(size):
        owners[i] = max(owners[i], 0)  # one that no piece has will have the pivot 0
    return owners


@kernel
def elimination_tree(parts: Parts, matrix: Bundles, size: int) -> Tree:
    owners, count = _owners(parts, matrix, size), len(parts.parents)
    owned, rim_starts = np.zeros(count + 2, np.int32), np.zeros(count + 1, np.int32)
    for part in owners:
        owned[part + 2] += 1
    for part in range(count):
        owned[part + 2] += owned[part + 1]
    order, numbers = np.empty_like(owners), np.empty_like(owners)
    for dof, part in enumerate(owners):
        numbers[dof], order[owned[part + 1]] = owned[part + 1], dof
        owned[part + 1] += 1

    rims, end = np.empty(8 * size, np.int32), 0
    for part, first in enumerate(parts.first_halves):
        if end + size >= len(rims):
            rims = np.concatenate((rims, rims))
        if first < 0:
            end = _rim_of_pieces(parts, part, matrix, numbers, owned[part + 1], rims, end)
        else:
            end = _rim_of_halves(rims, rim_starts, first, part - 1, owned[part + 1], end)
        rim_starts[part + 1] = end
    return Tree(parts, order, numbers, owned[:-1], rim_starts, rims[:end])


@inlined
def _rim_of_pieces(parts: Parts, part: int, matrix: Bundles, numbers: Ints, later: int, rims: Ints, start: int) -> int:
    """Put the numbers from `later` on that its pieces have into `rims`, ascending from `start`, and return the end."""
    end = start
    for k in range(parts.piece_starts[part], parts.piece_starts[part + 1]):
        bundle, n = parts.pieces[k] // LANES, parts.pieces[k] % LANES
        for i in range(matrix.starts[bundle], matrix.starts[bundle + 1]):
            dof = np.uintp(matrix.dofs[np.uintp(i), n])
            if dof >= len(numbers) or numbers[dof] < later:
                continue
            place = end
            while place > start and rims[np.uintp(place - 1)] > numbers[dof]:
                place -= 1
            if place == start or rims[np.uintp(place - 1)] != numbers[dof]:
                for j in range(end, place, -1):
                    rims[np.uintp(j)] = rims[np.uintp(j - 1)]
                rims[np.uintp(place)], end = numbers[dof], end + 1
    return end


@inlined
def _rim_of_halves(rims: Ints, rim_starts: Ints, first: int, second: int, later: int, end: int) -> int:
    """Likewise, by merging the rims of the two halves."""
    i, j, none = rim_starts[first], rim_starts[second], np.iinfo(np.int32).max
    while True:
        a = rims[np.uintp(i)] if i < rim_starts[first + 1] else none
        b = rims[np.uintp(j)] if j < rim_starts[second + 1] else none
        if min(a, b) == none:
            return end
        rims[np.uintp(end)] = min(a, b)
        i, j, end = i + (a <= b), j + (b <= a), end + (min(a, b) >= later)
