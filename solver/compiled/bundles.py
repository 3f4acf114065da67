"""A symmetric matrix as the sum of small ones that are never added up, and products with it.

That takes about half the memory of sparse rows, and a product is as fast as its memory can be read.
"""

from typing import NamedTuple

import numpy as np

from solver.compiled.dense import add_product, pack, zeros
from solver.compiled.jit import inlined, kernel
from solver.compiled.lanes import as_lanes, spread
from solver.compiled.prefetch import read_ahead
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
    """A P in bundles, which have the rows of those of the `fine` A and the columns of those of the `coarse` Pᵀ A P."""

    fine: Bundles
    coarse: Bundles
    entries: Floats  # (…, lanes): from `firsts[b]` on, row by row
    firsts: Ints


class Band(NamedTuple):
    """One thread's share of a product: it multiplies these `bundles`, and owns the rows from `low` to `high`."""

    bundles: Ints
    low: int
    high: int


class Room(NamedTuple):
    """For a bundle's vector `x` and its product `y`, and for the `terms` that belong to `rows` of other bands."""

    x: Floats  # (dofs of a bundle, lanes)
    y: Floats
    rows: Ints
    terms: Floats


@kernel
def multiply(matrix: Bundles, band: Band, room: Room, vector: Floats, out: Floats) -> int:
    """Add the band's share of the product with a `vector` to `out`, and count the terms that are left in the `room`."""
    count = 0
    for bundle in band.bundles:
        _gather(matrix, bundle, vector, room)
        _symmetric_product(matrix, bundle, room.x, room.y)
        count = _scatter(matrix, bundle, band, room, out, count)
    return count


@kernel
def multiply_images(images: Images, band: Band, room: Room, vector: Floats, out: Floats) -> int:
    """As `multiply`, with A P."""
    count = 0
    for bundle in band.bundles:
        _gather(images.coarse, bundle, vector, room)
        _image_product(images, bundle, room)
        count = _scatter(images.fine, bundle, band, room, out, count)
    return count


@kernel
def add_terms(room: Room, count: int, out: Floats) -> None:
    for i in range(count):
        out[room.rows[i]] += room.terms[i]


@inlined
def span(matrix: Bundles, bundle: int) -> tuple[int, int]:
    """Where a bundle's dofs start, and how many they are."""
    start = matrix.starts[np.uintp(bundle)]
    return start, matrix.starts[np.uintp(bundle + 1)] - start


@inlined
def _gather(matrix: Bundles, bundle: int, vector: Floats, room: Room) -> None:
    start, size = span(matrix, bundle)
    for i in range(size):
        for n in range(LANES):
            dof = matrix.dofs[np.uintp(start + i), n]
            room.x[i, n] = vector[np.uintp(dof)] if dof < len(vector) else 0.0


@inlined
def _scatter(matrix: Bundles, bundle: int, band: Band, room: Room, out: Floats, count: int) -> int:
    start, size = span(matrix, bundle)
    for i in range(size):
        for n in range(LANES):
            dof = matrix.dofs[np.uintp(start + i), n]
            if np.uintp(dof - band.low) < np.uintp(band.high - band.low):
                out[np.uintp(dof)] += room.y[i, n]
            elif dof < len(out):
                room.rows[count], room.terms[count], count = dof, room.y[i, n], count + 1
    return count


@inlined
def _image_product(images: Images, bundle: int, room: Room) -> None:
    entries, x, y = as_lanes(images.entries), as_lanes(room.x), as_lanes(room.y)
    first, rows, columns = images.firsts[bundle], span(images.fine, bundle)[1], span(images.coarse, bundle)[1]
    for i in range(rows):
        total = spread(0)
        for j in range(columns):
            place = np.uintp(first + i * columns + j)
            read_ahead(entries, place)
            total += entries[place] * x[j]
        y[i] = total


@inlined
def _symmetric_product(matrix: Bundles, bundle: int, vector: Floats, out: Floats) -> None:
    """Two columns at a time, which halves the loads and stores of the vectors."""
    entries, x, y = as_lanes(matrix.entries), as_lanes(vector), as_lanes(out)
    first, size = matrix.firsts[np.uintp(bundle)], span(matrix, bundle)[1]
    y[0] = entries[np.uintp(first)] * x[0]
    for j in range(size % 2, size, 2):
        left = np.uintp(first + j * (j + 1) // 2)
        a, b, right = np.uintp(j), np.uintp(j + 1), left + np.uintp(j + 1)
        sum_a = entries[left + a] * x[a] + entries[right + a] * x[b]
        sum_b = entries[right + a] * x[a] + entries[right + b] * x[b]
        x_a, x_b = x[a], x[b]
        read_ahead(entries, right + a)
        for i in range(a):
            read_ahead(entries, left + i + i)
            entry_a, entry_b = entries[left + i], entries[right + i]
            sum_a, sum_b = sum_a + entry_a * x[i], sum_b + entry_b * x[i]
            y[i] = y[i] + entry_a * x_a + entry_b * x_b
        y[a], y[b] = sum_a, sum_b


@kernel
def diagonal_blocks(matrix: Bundles, firsts: Ints, offsets: Ints) -> Floats:
    """Row by row. Row i of a block starts in the column `firsts[i]`, and goes to `offsets[i]`.

    The dofs of each piece must ascend, unless all blocks are of one row.
    """
    out = np.zeros(offsets[-1])
    for bundle in range(len(matrix.starts) - 1):
        start, size = span(matrix, bundle)
        for j in range(size):
            for n in range(LANES):
                column, i = matrix.dofs[start + j, n], j
                while column < len(firsts) and i >= 0 and firsts[column] <= matrix.dofs[start + i, n] <= column:
                    row = matrix.dofs[start + i, n]
                    entry = matrix.entries[matrix.firsts[bundle] + j * (j + 1) // 2 + i, n]
                    out[offsets[column] + row - firsts[row]] += entry
                    if row < column:
                        out[offsets[row] + column - firsts[row]] += entry
                    i -= 1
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
def project(band: Band, prolongation: tuple[Ints, Ints, Floats], size: int, images: Images) -> None:
    """Fill in the entries of Pᵀ A P and of A P, for a P with `size` columns."""
    places = np.empty(size + 1, np.int32)
    for bundle in band.bundles:
        rows, width = span(images.fine, bundle)[1], span(images.coarse, bundle)[1]
        hats, image = np.zeros((width, rows, LANES)), np.empty((width, rows, LANES))
        _restrict(images, bundle, prolongation, places, hats, image)
        small = zeros(width, width)
        add_product(small, as_lanes(hats), as_lanes(image).T, 1.0, True)
        pack(small, as_lanes(images.coarse.entries)[images.coarse.firsts[bundle] :])


@inlined
def _restrict(
    images: Images, bundle: int, prolongation: tuple[Ints, Ints, Floats], places: Ints, hats: Floats, image: Floats
) -> None:
    """Set the rows of `hats` and of `image` to the bundle's columns of P and of A P, and keep the second."""
    (offsets, columns, weights), (start, rows) = prolongation, span(images.fine, bundle)
    for n in range(LANES):
        for j in range(len(hats)):
            places[images.coarse.dofs[images.coarse.starts[bundle] + j, n]] = j
        for i in range(rows):
            row = images.fine.dofs[start + i, n]
            if row < len(offsets) - 1:
                for j in range(np.uintp(offsets[row]), np.uintp(offsets[row + 1])):
                    hats[np.uintp(places[np.uintp(columns[j])]), i, n] = weights[j]
    for j in range(len(hats)):
        _symmetric_product(images.fine, bundle, hats[j], image[j])
        for i in range(rows):
            as_lanes(images.entries)[np.uintp(images.firsts[bundle] + i * len(hats) + j)] = as_lanes(image[j])[i]
