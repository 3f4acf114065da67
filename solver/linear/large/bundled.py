"""A large matrix, kept as the matrices of its cells."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator

from solver import compiled
from solver.compiled import Band, Bundles, Images, Room, floats, ints
from solver.linear.bands import AddProduct, Bands, Matrix, even_shares
from solver.support import LANES, Bools, Floats, Ints, in_parallel, running_sums

_ENTRIES_AT_ONCE = 500_000
_CELLS_IN_CACHE = 2048


class BundledMatrix:
    """The first `count` rows and columns of a sum of `bundles`, whose pieces lie in these `cells` (bundles, lanes).

    Across the `weak_faces` of the mesh, if it has any, cells are hardly coupled.
    """

    def __init__(self, bundles: Bundles, cells: Ints, count: int, weak_faces: Bools | None = None) -> None:
        self.bundles, self.cells, self.shape, self.size = bundles, cells, (count, count), bundles.entries.size
        self.weak_faces = weak_faces

    def __matmul__(self, vector: Floats) -> Floats:
        return _product(self.bundles, np.arange(len(self.cells)), vector)

    def diagonal(self) -> Floats:
        return self._diagonal

    def block_entries(self, firsts: Ints, offsets: Ints) -> Floats:
        """See `diagonal_blocks`."""
        return compiled.diagonal_blocks(self.bundles, ints(firsts), ints(offsets))

    def in_bands(self) -> Bands:
        return _BundledBands(self)

    @property
    def nnz(self) -> int:
        return int(self._offsets[-1])

    def tocsr(self) -> csr_array:
        columns, entries = np.empty(self.nnz, np.int32), np.empty(self.nnz)
        self._merge(self._offsets, columns, entries)
        return csr_array((entries, columns, self._offsets), shape=self.shape)

    @cached_property
    def _diagonal(self) -> Floats:
        rows = np.arange(self.shape[0] + 1, dtype=np.int32)
        return self.block_entries(rows[:-1], rows)

    @cached_property
    def _offsets(self) -> Ints:
        lengths = np.empty(self.shape[0], np.int32)
        self._merge(lengths, np.empty(0, np.int32), np.empty(0))
        return running_sums(lengths)

    def _merge(self, offsets: Ints, columns: Ints, entries: Floats) -> None:
        merge = partial(compiled.merge_rows, self.bundles, compiled.incidence(self.bundles, self.shape[0]))
        spans = pairwise(np.linspace(0, self.shape[0], 2 + self.size // _ENTRIES_AT_ONCE).astype(int).tolist())
        in_parallel(lambda span: merge(*span, offsets, columns, entries), spans)


class LastRows(LinearOperator):
    """The rows from `first` on, of the sum of `bundles` that has `count` rows and columns in all."""

    def __init__(self, bundles: Bundles, first: int, count: int) -> None:
        super().__init__(float, (count - first, count))
        self._bundles, self._first = bundles, first
        places = np.flatnonzero(bundles.dofs >= first) // LANES
        self._involved = np.unique(np.searchsorted(bundles.starts, places, "right") - 1)

    def _matvec(self, vector: Floats) -> Floats:
        return _product(self._bundles, self._involved, vector)[self._first :]

    def _rmatvec(self, vector: Floats) -> Floats:
        return _product(self._bundles, self._involved, np.append(np.zeros(self._first), vector))


def empty_bundles(dofs: Ints, starts: Ints) -> Bundles:
    """With room for their entries."""
    widths = np.diff(starts).astype(np.int64)
    firsts = running_sums(widths * (widths + 1) // 2)
    return Bundles(ints(dofs), ints(starts), np.empty((firsts[-1], LANES)), firsts)


def _room(terms: int, *factors: Bundles) -> Room:
    widest = max(np.diff(each.starts).max(initial=1) for each in factors)
    return Room(np.empty((widest, LANES)), np.empty((widest, LANES)), np.empty(terms, np.int32), np.empty(terms))


def _product(bundles: Bundles, chosen: Ints, vector: Floats) -> Floats:
    out = np.zeros(len(vector))
    compiled.multiply(bundles, Band(ints(chosen), 0, len(out)), _room(0, bundles), floats(vector), out)
    return out


class _BundledBands(Bands):
    """A band multiplies the bundles whose middle row it has. What they add to other rows waits until all are done."""

    def __init__(self, matrix: BundledMatrix) -> None:
        self._bundles, self._cells = bundles, _ = matrix.bundles, matrix.cells
        middles = np.minimum(bundles.dofs[(bundles.starts[:-1] + bundles.starts[1:]) // 2, LANES // 2], matrix.shape[0])
        order = np.argsort(middles)
        ends = np.searchsorted(np.cumsum(np.diff(bundles.firsts)[order]), even_shares(matrix.size) / LANES)
        super().__init__(matrix, middles[order[ends]].tolist())
        # Bundles lie by shape of cell. Taken by neighbourhood instead, they find their part of a vector in the cache.
        visits = self._cells[:, 0] // _CELLS_IN_CACHE * len(order) + np.arange(len(order))
        self._bands = [
            Band(ints(chosen[np.argsort(visits[chosen])]), rows.start, rows.stop)
            for chosen, rows in zip(np.split(order, ends), self.rows, strict=True)
        ]
        # Memory that is never written to costs nothing, so there is room for all terms that a product can have.
        self._rooms = [_room(bundles.dofs.size, bundles) for _ in self.rows]

    def add_product(self, vector: Floats, out: Floats) -> None:
        self._add(partial(compiled.multiply, self._bundles), vector, out)

    def galerkin(self, prolongation: csr_array) -> tuple[AddProduct, Matrix]:
        fine, count = self._bundles, prolongation.shape[1]
        rows = ints(prolongation.indptr), ints(prolongation.indices), floats(prolongation.data)
        coarse = empty_bundles(*compiled.coarse_dofs(fine, *rows[:2], count))
        firsts = running_sums(np.diff(fine.starts) * np.diff(coarse.starts))
        images = Images(fine, coarse, np.empty((firsts[-1], LANES)), firsts)
        self.each(lambda band, _: compiled.project(self._bands[band], rows, count, images))
        self._rooms = [_room(0, fine, coarse)._replace(rows=room.rows, terms=room.terms) for room in self._rooms]
        return partial(self._add, partial(compiled.multiply_images, images)), BundledMatrix(coarse, self._cells, count)

    def _add(self, multiply: Callable[..., int], vector: Floats, out: Floats) -> None:
        counts = self.each(lambda band, _: multiply(self._bands[band], self._rooms[band], floats(vector), out))
        for room, count in zip(self._rooms, counts, strict=True):
            compiled.add_terms(room, count, out)
