"""c at the points of many cells, and its products with vectors there.

An array c is (m, entries, q). The entries are one scalar, or the upper triangle row by row.
"""

from itertools import combinations_with_replacement

import numpy as np

from solver.problem import Data
from solver.support import Floats, Ints


def c_at(data: Data, coords: Floats, cells: Ints) -> Floats:
    """At `coords` (d, m, q) in `cells` (m,)."""
    parts = [(rows, material.c(coords[:, rows], data.cells(cells[rows]))) for material, rows in data.by_material(cells)]
    c = np.empty((len(cells), max(len(entries) for _, entries in parts), coords.shape[2]))
    for rows, entries in parts:
        if len(entries) < c.shape[1]:
            entries = [entries[0] * (i == j) for i, j in combinations_with_replacement(range(len(coords)), 2)]
        for place, entry in enumerate(entries):
            c[rows, place] = entry
    return c


def energy_density(c: Floats, vectors: Floats) -> Floats:
    """τ·c τ (m, q) for `vectors` τ (m, d, q)."""
    return np.einsum("maq,maq->mq", times(c, vectors), vectors)


def times(c: Floats, vectors: Floats) -> Floats:
    """c (m, entries, q) times `vectors` (m, d, q)."""
    return c * vectors if c.shape[1] == 1 else np.einsum("mabq,mbq->maq", matrices(c, vectors.shape[1]), vectors)


def conducted(c: Floats, vectors: Floats) -> Floats:
    """c⁻¹ times `vectors`, by elimination without pivoting, as c is positive definite."""
    if c.shape[1] == 1:
        return vectors / c
    dim = vectors.shape[1]
    rows = np.concatenate([matrices(c, dim), vectors[:, :, None]], axis=2)
    for axis in range(dim):
        pivot = rows[:, axis] / rows[:, axis, axis, None]
        rows -= rows[:, :, axis, None] * pivot[:, None]
        rows[:, axis] = pivot
    return rows[:, :, -1]


def matrices(c: Floats, dim: int) -> Floats:
    """(m, entries, …) → (m, d, d, …)."""
    if c.shape[1] == 1:
        return np.einsum("ab,m...->mab...", np.eye(dim), c[:, 0])
    places = np.zeros((dim, dim), dtype=np.int64)
    places[np.triu_indices(dim)] = np.arange(c.shape[1])
    return c[:, np.maximum(places, places.T)]
