"""Small dense matrices of `lanes`."""

import numpy as np

from solver.compiled.jit import inlined, subroutine
from solver.compiled.lanes import Lanes, as_lanes, lane, spread, sqrt
from solver.support import LANES, Floats


@subroutine
def zeros(rows: int, columns: int) -> Lanes:
    return as_lanes(np.zeros((rows, columns, LANES)))


@subroutine
def add_product(out: Lanes, a: Lanes, b: Lanes, sign: float, upper: bool) -> None:
    """out += sign a b; if `upper`, only what is on and above the diagonal is sure to be right.

    Two rows by three columns are summed at a time, so that all six sums stay in registers. At the edges some coincide.
    """
    rows, columns = out.shape
    for i in range(0, rows, 2):
        i0, i1 = np.uintp(i), np.uintp(min(i + 1, rows - 1))
        for j in range(i if upper else 0, columns, 3):
            j0, j1, j2 = np.uintp(j), np.uintp(min(j + 1, columns - 1)), np.uintp(min(j + 2, columns - 1))
            s00 = s01 = s02 = s10 = s11 = s12 = spread(0)
            for k in range(len(b)):
                a0, a1 = a[i0, k], a[i1, k]
                s00, s01, s02 = s00 + a0 * b[k, j0], s01 + a0 * b[k, j1], s02 + a0 * b[k, j2]
                s10, s11, s12 = s10 + a1 * b[k, j0], s11 + a1 * b[k, j1], s12 + a1 * b[k, j2]
            s00, s01, s02 = out[i0, j0] + sign * s00, out[i0, j1] + sign * s01, out[i0, j2] + sign * s02
            s10, s11, s12 = out[i1, j0] + sign * s10, out[i1, j1] + sign * s11, out[i1, j2] + sign * s12
            out[i0, j0], out[i0, j1], out[i0, j2], out[i1, j0], out[i1, j1], out[i1, j2] = s00, s01, s02, s10, s11, s12


@subroutine
def product(a: Lanes, b: Lanes) -> Lanes:
    """a b. If b has several times as many rows as a has columns, each block of it is multiplied."""
    rows, inner = a.shape
    out = zeros(len(b) // inner * rows, b.shape[1])
    for block in range(len(b) // inner):
        add_product(out[block * rows : (block + 1) * rows], a, b[block * inner : (block + 1) * inner], 1.0, False)
    return out


@subroutine
def inverse_cholesky(a: Lanes) -> Lanes:
    """L⁻¹, where a = L Lᵀ is given from the diagonal on. Raises `ArithmeticError` if a pivot is not positive."""
    inverse = zeros(len(a), len(a))
    for row in range(len(a)):
        pivot = a[row, row]
        for i in range(row):
            entry = spread(0)  # of L
            for j in range(i + 1):
                entry += inverse[i, j] * a[j, row]
            pivot -= entry * entry
            for j in range(i + 1):
                inverse[row, j] -= entry * inverse[i, j]
        for n in range(LANES):
            if not lane(pivot, n) > 0:
                raise ArithmeticError
        inverse[row, row] = scale = 1 / sqrt(pivot)
        for j in range(row):
            inverse[row, j] *= scale
    return inverse


@inlined
def pack(matrix: Lanes, out: Lanes) -> None:
    """The upper triangle of a `matrix`, column by column."""
    for j in range(len(matrix)):
        for i in range(j + 1):
            out[np.uintp(j * (j + 1) // 2 + i)] = matrix[i, j]


@subroutine
def read(table: Floats, first: int) -> Lanes:
    """The matrices of a `table` (count, a, b) from the `first` on. Past its end, the last is repeated."""
    out = np.empty((table.shape[1], table.shape[2], LANES))
    for i in range(table.shape[1]):
        for j in range(table.shape[2]):
            for n in range(LANES):
                out[i, j, n] = table[np.uintp(min(first + n, len(table) - 1)), i, j]
    return as_lanes(out)


@inlined
def write(table: Floats, first: int, matrix: Lanes, top: int) -> None:
    """The reverse of `read`, into the rows from `top` on."""
    for i in range(len(matrix)):
        for j in range(matrix.shape[1]):
            for n in range(LANES):
                table[np.uintp(min(first + n, len(table) - 1)), np.uintp(top + i), j] = lane(matrix[i, j], n)
