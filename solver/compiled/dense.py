"""Small dense matrices of `lanes`. Only `zeros` allocates, which takes as long as a small product."""

import numpy as np

from solver.compiled.jit import inlined, routine, subroutine
from solver.compiled.lanes import Lanes, as_lanes, lane, spread, sqrt, with_lane
from solver.support import LANES, Floats

Three = tuple[Lanes, Lanes, Lanes]


@subroutine
def zeros(rows: int, columns: int) -> Lanes:
    return as_lanes(np.zeros((rows, columns, LANES)))


@inlined
def clear(matrix: Lanes) -> None:
    for i in range(len(matrix)):
        for j in range(matrix.shape[1]):
            matrix[i, j] = spread(0)


@routine
def add_product(out: Lanes, a: Lanes, b: Lanes, sign: float, upper: bool) -> None:
    """out += sign a b; if `upper`, only what is on and above the diagonal is sure to be right.

    Three rows by three columns are summed at a time, so that the sums stay in registers. At the edges some coincide.
    """
    rows, columns = out.shape
    for top in range(0, rows, 3):
        i0, i1, i2 = _three(top, rows)
        for left in range(top if upper else 0, columns, 3):
            j = _three(left, columns)
            s0 = s1 = s2 = spread(0), spread(0), spread(0)
            for k in range(len(b)):
                row = _get(b, k, j)
                s0, s1, s2 = _plus(s0, a[i0, k], row), _plus(s1, a[i1, k], row), _plus(s2, a[i2, k], row)
            s0, s1, s2 = (
                _plus(_get(out, i0, j), sign, s0),
                _plus(_get(out, i1, j), sign, s1),
                _plus(_get(out, i2, j), sign, s2),
            )
            _set(out, i0, j, s0)
            _set(out, i1, j, s1)
            _set(out, i2, j, s2)


@inlined
def set_product(out: Lanes, a: Lanes, b: Lanes) -> None:
    clear(out)
    add_product(out, a, b, 1.0, False)


@inlined
def add_image(out: Lanes, a: Lanes, vector: Lanes, sign: float) -> None:
    """out += sign a vector."""
    for i in range(len(out)):
        total = spread(0)
        for j in range(len(vector)):
            total += a[i, j] * vector[j]
        out[i] += sign * total


@routine
def cholesky(a: Lanes, root: Lanes) -> bool:
    """Whether `a`, given from the diagonal on, is L Lᵀ. The `root` gets L row by row, with its diagonal inverted."""
    positive = True
    for i in range(len(a)):
        for j in range(i + 1):
            entry = a[j, i]
            for k in range(j):
                entry -= root[_at(i, k)] * root[_at(j, k)]
            root[_at(i, j)] = entry * root[_at(j, j)] if j < i else 1 / sqrt(entry)
        for n in range(LANES):
            positive &= 0 < lane(root[_at(i, i)], n) < np.inf
    return positive


@routine
def divide(root: Lanes, b: Lanes) -> None:
    """b ← L⁻¹ b. If b has several times as many rows as L, each block of them is divided."""
    size = _rows(root)
    for top in range(0, len(b), size):
        for i in range(size):
            for left in range(0, b.shape[1], 3):
                j = _three(left, b.shape[1])
                rest = _get(b, np.uintp(top + i), j)
                for k in range(i):
                    rest = _plus(rest, -1.0 * root[_at(i, k)], _get(b, np.uintp(top + k), j))
                scale = root[_at(i, i)]
                _set(b, np.uintp(top + i), j, (scale * rest[0], scale * rest[1], scale * rest[2]))


@routine
def solve(root: Lanes, vector: Lanes) -> None:
    """vector ← (L Lᵀ)⁻¹ vector, by blocks as in `divide`."""
    size = _rows(root)
    for top in range(0, len(vector), size):
        block = vector[top:]
        for i in range(size):
            rest = block[i]
            for k in range(i):
                rest -= root[_at(i, k)] * block[k]
            block[i] = rest * root[_at(i, i)]
        for i in range(size - 1, -1, -1):
            block[i] = known = block[i] * root[_at(i, i)]
            for k in range(i):
                block[k] -= root[_at(i, k)] * known


@inlined
def pack(matrix: Lanes, out: Lanes) -> None:
    """The upper triangle of a `matrix`, column by column."""
    for j in range(len(matrix)):
        for i in range(j + 1):
            out[_at(j, i)] = matrix[i, j]


@inlined
def member(bundle: int, n: int, count: int) -> np.uintp:
    """Which of `count` things is in lane `n` of a `bundle`. The last fills the lanes that are left over."""
    return np.uintp(min(bundle * LANES + n, count - 1))


@inlined
def read(table: Floats, bundle: int, out: Lanes) -> None:
    """A bundle's matrices (a, b) of a `table` (a, count, b)."""
    for i in range(len(out)):
        for j in range(out.shape[1]):
            entry = spread(0)
            for n in range(LANES):
                entry = with_lane(entry, n, table[i, member(bundle, n, table.shape[1]), j])
            out[i, j] = entry


@inlined
def _at(i: int, j: int) -> np.uintp:
    """The place of an entry of a lower triangle that is kept row by row."""
    return np.uintp((i * (i + 1) >> 1) + j)


@inlined
def _rows(triangle: Lanes) -> int:
    return int(np.sqrt(2 * len(triangle)))


@inlined
def _three(first: int, count: int) -> tuple[np.uintp, np.uintp, np.uintp]:
    return np.uintp(first), np.uintp(min(first + 1, count - 1)), np.uintp(min(first + 2, count - 1))


@inlined
def _get(matrix: Lanes, i: int | np.uintp, j: Three) -> Three:
    return matrix[i, j[0]], matrix[i, j[1]], matrix[i, j[2]]


@inlined
def _set(matrix: Lanes, i: np.uintp, j: Three, values: Three) -> None:
    matrix[i, j[0]], matrix[i, j[1]], matrix[i, j[2]] = values


@inlined
def _plus(sums: Three, factor: Lanes, terms: Three) -> Three:
    return sums[0] + factor * terms[0], sums[1] + factor * terms[1], sums[2] + factor * terms[2]
