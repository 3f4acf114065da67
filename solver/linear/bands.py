"""A matrix cut into bands of rows, one for each core."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any, Protocol, TypeVar

import numpy as np
from scipy.sparse import csr_array

from solver.support import CORES, Floats

Outcome = TypeVar("Outcome")
AddProduct = Callable[[Floats, Floats], None]  # adds a matrix times the first vector to the second

# On fewer entries, waking a thread takes as long as the product.
_LEAST_ENTRIES = 200_000
_SECONDS_PER_ENTRY = 6e-10


class Matrix(Protocol):
    """What a `csr_array` and a `BundledMatrix` have in common. `size` counts the entries that are stored."""

    shape: tuple[int, int]
    size: int

    @property
    def nnz(self) -> int: ...
    def __matmul__(self, vector: Floats) -> Floats: ...
    def diagonal(self) -> Floats: ...
    def tocsr(self) -> csr_array: ...


class Bands(ABC):
    """Band i is the `rows[i]` of a symmetric `matrix`, which end at the `cuts`. Close it to end the threads."""

    def __init__(self, matrix: Matrix, cuts: Sequence[int]) -> None:
        self.matrix, self.diagonal = matrix, matrix.diagonal()
        self.rows = [slice(start, stop) for start, stop in pairwise([0, *cuts, matrix.shape[0]])]
        self._pool = ThreadPoolExecutor(max(1, len(cuts)))

    @abstractmethod
    def add_product(self, vector: Floats, out: Floats) -> None:
        """Add A `vector` to `out`."""

    @abstractmethod
    def galerkin(self, prolongation: csr_array) -> tuple[AddProduct, Matrix]:
        """As `add_product` for A P, and Pᵀ A P."""

    def __matmul__(self, vector: Floats) -> Floats:
        out = np.zeros_like(vector)
        self.add_product(vector, out)
        return out

    def split(self, matrix: csr_array) -> list[csr_array]:
        """A matrix with as many rows, in the same bands, which share its memory."""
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

    def close(self) -> None:
        self._pool.shutdown()


class _SparseBands(Bands):
    def __init__(self, matrix: csr_array) -> None:
        super().__init__(matrix, np.searchsorted(matrix.indptr, even_shares(matrix.size)).tolist())
        self._bands = self.split(matrix)

    def add_product(self, vector: Floats, out: Floats) -> None:
        self._add(self._bands, vector, out)

    def galerkin(self, prolongation: csr_array) -> tuple[AddProduct, Matrix]:
        images, prolongations = self.each(lambda band, _: self._bands[band] @ prolongation), self.split(prolongation)
        coarse, *others = self.each(lambda band, _: prolongations[band].T.tocsr() @ images[band])
        return lambda vector, out: self._add(images, vector, out), sum(others, coarse)

    def _add(self, bands: list[csr_array], vector: Floats, out: Floats) -> None:
        self.each(lambda band, rows: np.add(out[rows], bands[band] @ vector, out=out[rows]))


def in_bands(matrix: Any) -> Bands:
    return _SparseBands(matrix) if isinstance(matrix, csr_array) else matrix.in_bands()


def even_shares(entries: int) -> Floats:
    """After how many of its `entries` each band but the last should end."""
    return np.linspace(0, entries, 1 + int(np.clip(entries // _LEAST_ENTRIES, 1, CORES)))[1:-1]


def product_seconds(matrix: Matrix) -> float:
    """Roughly, on two cores."""
    return _SECONDS_PER_ENTRY * matrix.size
