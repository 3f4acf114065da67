"""Linear algebra on many small matrices at once. The last axis, the lane, runs over them, and becomes SIMD."""

import numpy as np

from solver.compiled.jit import kernel
from solver.support import Floats


@kernel
def add_product(out: Floats, a: Floats, b: Floats, sign: float, upper: bool) -> None:
    """out += sign aᵀ b, on as much as all three have; only from the diagonal on, if `upper`."""
    inner, lanes = min(len(a), len(b)), out.shape[2]
    for i in range(min(len(out), a.shape[1])):
        for j in range(i if upper else 0, min(out.shape[1], b.shape[1])):
            for k in range(0, inner - 2, 3):  # three terms a pass, to spare loads and stores
                for n in range(lanes):
                    out[i, j, n] += sign * (
                        a[k, i, n] * b[k, j, n] + a[k + 1, i, n] * b[k + 1, j, n] + a[k + 2, i, n] * b[k + 2, j, n]
                    )
            for k in range(inner - inner % 3, inner):
                for n in range(lanes):
                    out[i, j, n] += sign * a[k, i, n] * b[k, j, n]


@kernel
def factorise(a: Floats, rows: int) -> bool:
    """Turn the first `rows` of a symmetric matrix, given from the diagonal on, into those of R, where a = Rᵀ R.

    The diagonal gets 1/R_ii. False if a pivot is not positive.
    """
    lanes = a.shape[2]
    for i in range(rows):
        for k in range(i):
            for j in range(i, a.shape[1]):
                for n in range(lanes):
                    a[i, j, n] -= a[k, i, n] * a[k, j, n]
        for n in range(lanes):
            if not a[i, i, n] > 0:
                return False
        for n in range(lanes):
            a[i, i, n] = 1 / np.sqrt(a[i, i, n])
        for j in range(i + 1, a.shape[1]):
            for n in range(lanes):
                a[i, j, n] *= a[i, i, n]
    return True


@kernel
def divide(root: Floats, b: Floats, transposed: bool) -> None:
    """b ← R⁻¹ b or R⁻ᵀ b, for a `root` R from `factorise`. If b has several times its rows, each block is divided."""
    size, lanes = len(root), b.shape[2]
    for start in range(0, len(b), size):
        block = b[start : start + size]
        for step in range(size):
            i = step if transposed else size - 1 - step
            for k in range(0 if transposed else i + 1, i if transposed else size):
                entry = root[min(i, k), max(i, k)]
                for j in range(b.shape[1]):
                    for n in range(lanes):
                        block[i, j, n] -= entry[n] * block[k, j, n]
            for j in range(b.shape[1]):
                for n in range(lanes):
                    block[i, j, n] *= root[i, i, n]


@kernel
def monomials(coords: Floats, recurrence: np.ndarray, out: Floats) -> None:
    """Values (points, monomials, lanes) at `coords` (points, d, lanes). Each is an earlier one times a coordinate."""
    for q in range(len(out)):
        for n in range(out.shape[2]):
            out[q, 0, n] = 1
        for i in range(1, out.shape[1]):
            earlier, axis = recurrence[i - 1, 0], recurrence[i - 1, 1]
            for n in range(out.shape[2]):
                out[q, i, n] = out[q, earlier, n] * coords[q, axis, n]


@kernel
def weigh(out: Floats, weights: Floats, a: Floats) -> None:
    """Set `out` to the first columns of `a`, with each row times its weight (rows, lanes)."""
    for i in range(len(out)):
        for j in range(out.shape[1]):
            for n in range(out.shape[2]):
                out[i, j, n] = weights[i, n] * a[i, j, n]


@kernel
def product(a: Floats, b: Floats) -> Floats:
    """aᵀ b."""
    out = np.zeros((a.shape[1], b.shape[1], b.shape[2]))
    add_product(out, a, b, 1.0, False)
    return out


@kernel
def to_lanes(table: Floats, first: int, lanes: int) -> Floats:
    """Some of the rows of a `table` (count, a, b) as (a, b, lanes). Past its end, the last row is repeated."""
    out = np.empty((table.shape[1], table.shape[2], lanes))
    for n in range(lanes):
        row = min(first + n, len(table) - 1)
        for i in range(table.shape[1]):
            for j in range(table.shape[2]):
                out[i, j, n] = table[row, i, j]
    return out
