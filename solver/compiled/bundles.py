"""A symmetric matrix as the sum of small ones that are never added up, and products with it.

That takes about half the memory of sparse rows, and a product is as fast as its memory can be read.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled.dense import add_product, pack, zeros
from solver.compiled.jit import inlined, kernel, subroutine
from solver.compiled.lanes import Lanes, as_lanes, spread
from solver.support import LANES, Floats, Ints


class Bundles(NamedTuple):
    """A bundle is `LANES` small matrices of one size, its pieces. Dofs past the end of a vector are left out.

    Bundle b has the rows and columns `dofs[starts[b]:starts[b + 1]]`. Its `entries` from `firsts[b]` on are the upper
    triangle, column by column.
    """

    dofs: Ints  # (…, lanes)
    starts: Ints
    entries: Floats  # (…, lanes)
    firsts: Ints


class Images(NamedTuple):
    """A P, for a matrix A in `Bundles`. Each has its rows, the columns of the same bundle of Pᵀ A P, and `entries`."""

    entries: Floats  # (…, lanes): from `firsts[b]` on, column by column
    firsts: Ints


class Band(NamedTuple):
    """One thread's share of a product: it multiplies these `bundles`, and owns the rows from `low` to `high`."""

    bundles: Ints
    low: int
    high: int


@kernel
def multiply(matrix: Bundles, band: Band, vector: Floats, out: Floats) -> tuple[Ints, Floats]:
    """Add the products with the `vector` to `out`. Terms for rows that the band does not own are returned instead."""
    x, y, rows, terms = _room(matrix)
    entries, count = as_lanes(matrix.entries), 0
    for bundle in band.bundles:
        size = _gather(matrix, bundle, vector, x)
        _symmetric_product(entries, matrix.firsts[bundle], size, as_lanes(x), as_lanes(y))
        count = _scatter(matrix, bundle, band, y, out, rows, terms, count)
    return rows[:count], terms[:count]


@kernel
def multiply_images(
    fine: Bundles, coarse: Bundles, images: Images, band: Band, vector: Floats, out: Floats
) -> tuple[Ints, Floats]:
    """As `multiply`, with A P."""
    x, (_, y, rows, terms) = _room(coarse)[0], _room(fine)
    entries, given, found, count = as_lanes(images.entries), as_lanes(x), as_lanes(y), 0
    for bundle in band.bundles:
        size, first = fine.starts[bundle + 1] - fine.starts[bundle], images.firsts[bundle]
        for i in range(size):
            found[i] = spread(0)
        for j in range(_gather(coarse, bundle, vector, x)):
            for i in range(size):
                found[i] += entries[np.uintp(first + j * size + i)] * given[j]
        count = _scatter(fine, bundle, band, y, out, rows, terms, count)
    return rows[:count], terms[:count]


@subroutine
def _room(matrix: Bundles) -> tuple[Floats, Floats, Ints, Floats]:
    """For a bundle's vector and its product, and for as many rows and terms as there could ever be."""
    widest = 0
    for bundle in range(len(matrix.starts) - 1):
        widest = max(widest, matrix.starts[bundle + 1] - matrix.starts[bundle])
    count = matrix.dofs.size
    return np.empty((widest, LANES)), np.empty((widest, LANES)), np.empty(count, np.int32), np.empty(count)


@inlined
def _gather(matrix: Bundles, bundle: int, vector: Floats, x: Floats) -> int:
    start, size = matrix.starts[bundle], matrix.starts[bundle + 1] - matrix.starts[bundle]
    for i in range(size):
        for n in range(LANES):
            dof = matrix.dofs[np.uintp(start + i), n]
            x[i, n] = vector[np.uintp(dof)] if dof < len(vector) else 0.0
    return int(size)


@inlined
def _scatter(
    matrix: Bundles, bundle: int, band: Band, y: Floats, out: Floats, rows: Ints, terms: Floats, count: int
) -> int:
    for i in range(matrix.starts[bundle + 1] - matrix.starts[bundle]):
        for n in range(LANES):
            dof = matrix.dofs[np.uintp(matrix.starts[bundle] + i), n]
            if band.low <= dof < band.high:
                out[np.uintp(dof)] += y[i, n]
            elif dof < len(out):
                rows[count], terms[count], count = dof, y[i, n], count + 1
    return count


@inlined
def _symmetric_product(entries: Lanes, first: int, size: int, x: Lanes, y: Lanes) -> None:
    for j in range(size):
        total, given = entries[np.uintp(first + j)] * x[j], x[j]
        for i in range(j):
            entry = entries[np.uintp(first + i)]
            total += entry * x[i]
            y[i] += entry * given
        y[j] = total
        first += j + 1


@kernel
def diagonal(matrix: Bundles, size: int) -> Floats:
    out = np.zeros(size)
    for bundle in range(len(matrix.starts) - 1):
        for i in range(matrix.starts[bundle + 1] - matrix.starts[bundle]):
            for n in range(LANES):
                dof = matrix.dofs[matrix.starts[bundle] + i, n]
                if dof < size:
                    out[dof] += matrix.entries[matrix.firsts[bundle] + i * (i + 3) // 2, n]
    return out


@kernel
def coarse_dofs(fine: Bundles, offsets: Ints, columns: Ints, size: int) -> tuple[Ints, Ints]:
    """The `dofs` and `starts` of Pᵀ A P. P has these `offsets` and `columns`; pieces with fewer dofs end in `size`."""
    dofs, starts = np.empty_like(fine.dofs), np.zeros_like(fine.starts)
    seen, counts = np.full(size, -1, np.int32), np.empty(LANES, np.int32)
    for bundle in range(len(starts) - 1):
        if starts[bundle] + size > len(dofs):
            dofs = np.concatenate((dofs, np.empty((len(dofs) + size, LANES), np.int32)))
        for n in range(LANES):
            end, piece = starts[bundle], bundle * LANES + n
            for i in range(fine.starts[bundle], fine.starts[bundle + 1]):
                row = fine.dofs[i, n]
                if row < len(offsets) - 1:
                    for j in range(np.uintp(offsets[row]), np.uintp(offsets[row + 1])):
                        if seen[np.uintp(columns[j])] != piece:
                            seen[np.uintp(columns[j])], dofs[end, n], end = piece, columns[j], end + 1
            counts[n], starts[bundle + 1] = end, max(end, starts[bundle + 1])
        for n in range(LANES):
            for i in range(counts[n], starts[bundle + 1]):
                dofs[i, n] = size
    return dofs[: starts[-1]], starts


@kernel
def project(
    fine: Bundles, band: Band, prolongation: tuple[Ints, Ints, Floats], size: int, coarse: Bundles, images: Images
) -> None:
    """Fill in the entries of Pᵀ A P and of A P, for a P with `size` columns."""
    (offsets, columns, weights), places = prolongation, np.empty(size + 1, np.int32)
    for bundle in band.bundles:
        start, rows = fine.starts[bundle], fine.starts[bundle + 1] - fine.starts[bundle]
        width = coarse.starts[bundle + 1] - coarse.starts[bundle]
        hats = np.zeros((width, rows, LANES))
        for n in range(LANES):
            for j in range(width):
                places[coarse.dofs[coarse.starts[bundle] + j, n]] = j
            for i in range(rows):
                row = fine.dofs[start + i, n]
                if row < len(offsets) - 1:
                    for j in range(np.uintp(offsets[row]), np.uintp(offsets[row + 1])):
                        hats[np.uintp(places[np.uintp(columns[j])]), i, n] = weights[j]
        image = as_lanes(images.entries[images.firsts[bundle] : images.firsts[bundle + 1]].reshape(hats.shape))
        for j in range(width):
            _symmetric_product(as_lanes(fine.entries), fine.firsts[bundle], rows, as_lanes(hats)[j], image[j])
        small = zeros(width, width)
        add_product(small, as_lanes(hats), image.T, 1.0, True)
        pack(small, as_lanes(coarse.entries)[coarse.firsts[bundle] :])
