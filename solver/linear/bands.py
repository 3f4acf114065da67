"""A sparse matrix cut into bands of rows, one for each core."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import TypeVar

import numpy as np
from scipy.sparse import csr_array

from solver.support import CORES, Floats, use_kernels

Outcome = TypeVar("Outcome")
Product = Callable[[Floats], Floats]

# On fewer entries, waking a thread takes as long as the product.
_LEAST_ENTRIES = 200_000


class Bands:
    """`matrices[i]` is the rows `rows[i]` of the matrix, and shares its memory. Close it to end the threads."""

    def __init__(self, matrix: csr_array) -> None:
        count = int(np.clip(matrix.nnz // _LEAST_ENTRIES, 1, CORES))
        cuts = np.searchsorted(matrix.indptr, np.linspace(0, matrix.nnz, count + 1))
        self.rows = [slice(start, stop) for start, stop in pairwise([*cuts[:-1], matrix.shape[0]])]
        self.matrices = self.split(matrix)
        self._pool, self._compiled = ThreadPoolExecutor(max(1, count - 1)), use_kernels(matrix.nnz)
        self.diagonal: Floats = np.concatenate(self.each(lambda band, rows: self.matrices[band].diagonal(rows.start)))
        self.products: list[Product] = [band.dot for band in self.matrices]
        if self._compiled:
            self.products = self.each(lambda band, _: _compiled_product(self.matrices[band]))

    def split(self, matrix: csr_array) -> list[csr_array]:
        """Another matrix with as many rows, in the same bands."""
        bands = []
        for rows in self.rows:
            offsets = matrix.indptr[rows.start : rows.stop + 1]
            # The constructor would copy arrays that are a small part of their base.
            band = csr_array((len(offsets) - 1, matrix.shape[1]))
            entries = slice(offsets[0], offsets[-1])
            band.data, band.indices, band.indptr = matrix.data[entries], matrix.indices[entries], offsets - offsets[0]
            bands.append(band)
        return bands

    def each(self, function: Callable[[int, slice], Outcome]) -> list[Outcome]:
        """`function` of each band's number and rows, all at once."""
        others = [self._pool.submit(function, band, rows) for band, rows in enumerate(self.rows) if band]
        return [function(0, self.rows[0]), *(other.result() for other in others)]

    def multiply(self, vector: Floats, out: Floats) -> float:
        """Set `out` to A `vector`, and return their inner product."""

        def band_product(band: int, rows: slice) -> float:
            out[rows] = self.products[band](vector)
            return float(out[rows] @ vector[rows])

        return sum(self.each(band_product))

    def strong_products(self, weak: float) -> list[Product]:
        """As `products`, without the entries |a_ij| < `weak` √(a_ii a_jj), where that saves time."""
        if not self._compiled:
            return self.products
        from solver.compiled import floats, ints, strong_entries

        limits = np.sqrt(weak * self.diagonal)

        def strong(band: int, rows: slice) -> Product:
            whole = self.matrices[band]
            arrays = strong_entries(ints(whole.indptr), ints(whole.indices), floats(whole.data), limits[rows], limits)
            return csr_array(arrays, shape=whole.shape).dot

        return self.each(strong)

    def close(self) -> None:
        self._pool.shutdown()


def _compiled_product(band: csr_array) -> Product:
    from solver.compiled import floats, ints, multiply_rows, row_groups

    offsets, entries = ints(band.indptr), floats(band.data)
    groups = row_groups(offsets, ints(band.indices))
    if 2 * len(groups[1]) > band.nnz:  # with few rows in a group, SciPy is as fast
        return band.dot
    return lambda vector: multiply_rows(offsets, entries, groups, floats(vector))
