"""Rows of different lengths in two flat arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from solver.support.arrays import Floats, Ints, stable_order


@dataclass(frozen=True, eq=False)
class Ragged:
    """Row i is `values[offsets[i]:offsets[i + 1]]`."""

    values: Ints
    offsets: Ints

    @classmethod
    def from_sizes(cls, values: ArrayLike, sizes: ArrayLike) -> Ragged:
        offsets = np.concatenate([[0], np.cumsum(np.asarray(sizes, dtype=np.int64))])
        return cls(np.asarray(values, dtype=np.int64), offsets)

    @classmethod
    def from_rows(cls, rows: Ragged | Ints | Iterable[Sequence[int] | Ints]) -> Ragged:
        """From a table (rows, size) or from any sequence of rows."""
        if isinstance(rows, Ragged):
            return rows
        if isinstance(rows, np.ndarray) and rows.ndim == 2:
            return cls.from_sizes(rows.ravel(), np.full(len(rows), rows.shape[1]))
        listed = list(rows)
        return cls.from_sizes(np.fromiter(chain.from_iterable(listed), np.int64), [len(row) for row in listed])

    @classmethod
    def grouped(cls, rows: Ints, values: Ints, count: int) -> Ragged:
        """`count` rows, with `values[i]` in row `rows[i]`, in their given order."""
        return cls.from_sizes(values[stable_order(rows)], np.bincount(rows, minlength=count))

    @classmethod
    def joined(cls, parts: Sequence[Ragged]) -> Ragged:
        return cls.from_sizes(np.concatenate([p.values for p in parts]), np.concatenate([p.sizes for p in parts]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, row: int | np.integer) -> Ints:
        return self.values[self.offsets[row] : self.offsets[row + 1]]

    def __iter__(self) -> Iterator[Ints]:
        return (self[row] for row in range(len(self)))

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.offsets)

    @property
    def rows(self) -> Ints:
        """The row of each value."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @property
    def following(self) -> Ints:
        """For each value the position of the next one, with each row read as a closed loop."""
        following = np.arange(1, len(self.values) + 1)
        following[self.offsets[1:] - 1] = self.offsets[:-1]
        return following

    def positions(self, rows: Ints) -> Ints:
        """Where the values of `rows` lie, row after row."""
        return spans(self.offsets[rows], self.sizes[rows])

    def take(self, rows: Ints) -> Ragged:
        return Ragged.from_sizes(self.values[self.positions(rows)], self.sizes[rows])

    def with_values(self, values: Ints) -> Ragged:
        return Ragged(values, self.offsets)

    def reversed_where(self, flip: ArrayLike) -> Ragged:
        """The same rows, with those marked in `flip` running backwards."""
        rows, position = self.rows, np.arange(len(self.values))
        mirrored = self.offsets[rows] + self.offsets[rows + 1] - 1 - position
        return self.with_values(self.values[np.where(np.asarray(flip)[rows], mirrored, position)])

    def without_repeats(self) -> Ragged:
        """The same closed loops, without the values that equal the next one."""
        kept = self.values != self.values[self.following]
        return Ragged.from_sizes(self.values[kept], np.bincount(self.rows[kept], minlength=len(self)))

    def by_size(self) -> Iterator[tuple[Ints, Ints]]:
        """For each length that occurs: the rows that have it, and their values as a table (rows, length)."""
        for size in np.flatnonzero(np.bincount(self.sizes)):
            rows = np.flatnonzero(self.sizes == size)
            yield rows, self.values[self.offsets[rows, None] + np.arange(size)]

    def sum(self, terms: Floats) -> Floats:
        """Add up `terms`, one for each value, within each row. No row may be empty."""
        return np.add.reduceat(terms, self.offsets[:-1], axis=0)


def spans(starts: Ints, sizes: Ints) -> Ints:
    """The ranges start, …, start + size − 1, one after another."""
    return np.arange(sizes.sum()) + np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
