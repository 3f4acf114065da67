"""The multifrontal Cholesky factorisation A = L Lᵀ, on LAPACK and BLAS.

A part of the `Tree` gathers its pieces of A or what its halves left over, eliminates its own unknowns, and leaves an
update for its rim. Its panel (own, own + rim) holds its columns of L. Of a square only the upper triangle counts, which
is Fortran's lower one. The factor keeps each row of a panel from its diagonal on.
"""

from typing import Any

import llvmlite.binding
import numpy as np
from numba import types
from numba.extending import get_cython_function_address

from solver.compiled.bundles import Bundles
from solver.compiled.dissection import Tree
from solver.compiled.jit import inlined, kernel, subroutine
from solver.support import LANES, Floats, Ints


def _fortran(library: str, name: str, arguments: int) -> Any:
    """SciPy's routine, which takes addresses. It is linked by name, as an address could not be kept on disk."""
    llvmlite.binding.add_symbol(f"edg_{name}", get_cython_function_address(f"scipy.linalg.cython_{library}", name))
    return types.ExternalFunction(f"edg_{name}", types.void(*[types.uintp] * arguments))


_POTRF, _TRSM, _SYRK = _fortran("lapack", "dpotrf", 5), _fortran("blas", "dtrsm", 11), _fortran("blas", "dsyrk", 10)


@kernel
def factorise_parts(
    tree: Tree, matrix: Bundles, factor: tuple[Ints, Floats], first: int, last: int, a: Floats, b: Floats
) -> Floats:
    """Fill in the panels of the parts from `first` to `last`, and return the update of the last.

    `a` and `b` are the updates of the first one's halves, if it has any. A pivot that is not positive raises.
    """
    updates, places = [a, b], np.empty(len(tree.order), np.int32)
    for part in range(first, last + 1):
        start, own, rim = tree.owned[part], tree.owned[part + 1] - tree.owned[part], _rim(tree, part)
        panel, update = np.zeros((own, own + len(rim))), np.empty((len(rim), len(rim)))
        _clear(update)
        for i in range(own):
            places[start + i] = i
        for i in range(len(rim)):
            places[rim[i]] = own + i
        for i in range(tree.parts.piece_starts[part], tree.parts.piece_starts[part + 1]):
            _add_piece(matrix, tree.parts.pieces[i], tree.numbers, places, panel, update)
        if tree.parts.first_halves[part] >= 0:
            for half in (part - 1, tree.parts.first_halves[part] + 0):
                _extend_add(updates.pop(), places[_rim(tree, half)], panel, update)
        if own and not _eliminate(panel, update, np.empty(4, np.int32), np.empty(2), np.empty(4, np.uint8)):
            raise ArithmeticError
        _keep(panel, factor[1][factor[0][part] :])
        updates.append(update)
    return updates[-1]


@subroutine
def _rim(tree: Tree, part: int) -> Ints:
    return tree.rims[tree.rim_starts[part] : tree.rim_starts[part + 1]]


@inlined
def _start(size: int, i: int) -> int:
    """Where row i of a panel with `size` columns would start in the factor, had it its first i entries too."""
    return i * size - i * (i + 1) // 2


@inlined
def _clear(square: Floats) -> None:
    for i in range(len(square)):
        row = square[i, i:]
        for j in range(len(row)):
            row[j] = 0


@inlined
def _keep(panel: Floats, kept: Floats) -> None:
    for i in range(len(panel)):
        row = kept[_start(panel.shape[1], i) :]
        for j in range(np.uintp(i), np.uintp(panel.shape[1])):
            row[j] = panel[i, j]


@inlined
def _add_piece(matrix: Bundles, piece: int, numbers: Ints, places: Ints, panel: Floats, update: Floats) -> None:
    bundle, n = piece // LANES, piece % LANES
    start, own = matrix.starts[bundle], len(panel)
    for j in range(matrix.starts[bundle + 1] - start):
        column = np.uintp(matrix.dofs[np.uintp(start + j), n])
        if column >= len(numbers):
            continue
        first, b = matrix.firsts[bundle] + j * (j + 1) // 2, places[np.uintp(numbers[column])]
        for i in range(j + 1):
            row = np.uintp(matrix.dofs[np.uintp(start + i), n])
            if row >= len(numbers):
                continue
            a, entry = places[np.uintp(numbers[row])], matrix.entries[np.uintp(first + i), n]
            if min(a, b) < own:
                panel[np.uintp(min(a, b)), np.uintp(max(a, b))] += entry
            else:
                update[np.uintp(min(a, b) - own), np.uintp(max(a, b) - own)] += entry


@inlined
def _extend_add(half: Floats, places: Ints, panel: Floats, update: Floats) -> None:
    own = len(panel)
    for i in range(len(places)):
        shift = 0 if places[i] < own else own
        target, row = panel if places[i] < own else update, np.uintp(places[i] - shift)
        for j in range(np.uintp(i), np.uintp(len(places))):
            target[row, np.uintp(places[j] - shift)] += half[i, j]


@inlined
def _eliminate(panel: Floats, update: Floats, numbers: Ints, scalars: Floats, letters: Ints) -> bool:
    """L₁₁ L₁₁ᵀ = A₁₁, L₂₁ = A₂₁ L₁₁⁻ᵀ, and `update` −= L₂₁ L₂₁ᵀ. The last three are room for Fortran's arguments."""
    numbers[0], numbers[1], numbers[2] = len(panel), len(update), panel.shape[1]
    scalars[0], scalars[1] = 1.0, -1.0
    letters[0], letters[1], letters[2], letters[3] = ord("L"), ord("R"), ord("T"), ord("N")
    own, rim, stride, status = _at(numbers, 0), _at(numbers, 1), _at(numbers, 2), _at(numbers, 3)
    lower, right, transposed, plain = _at(letters, 0), _at(letters, 1), _at(letters, 2), _at(letters, 3)
    one, minus_one = _at(scalars, 0), _at(scalars, 1)
    corner, below = _at(panel[0], 0), _at(panel[0], len(panel))
    _POTRF(lower, own, corner, stride, status)
    if len(update) and numbers[3] == 0:
        _TRSM(right, lower, transposed, plain, rim, own, one, corner, stride, below, stride)
        _SYRK(lower, plain, rim, own, minus_one, below, stride, one, _at(update[0], 0), rim)
    # Reading them here keeps the arguments alive through the calls.
    return bool(numbers[3] == 0 and scalars[0] > 0 and letters[0] > 0 and panel.size + update.size > 0)


@inlined
def _at(array: np.ndarray, index: int) -> np.uintp:
    return np.uintp(array.ctypes.data) + np.uintp(index * array.itemsize)


@kernel
def substitute_forwards(tree: Tree, factor: tuple[Ints, Floats], first: int, last: int, values: Floats) -> Floats:
    """values ← L⁻¹ values on a subtree, in the tree's numbering. What its rim is to gain is returned."""
    front, gains, rim = np.empty_like(values), np.empty_like(values), _rim(tree, last)
    for number in rim:
        gains[number] = 0
    for part in range(first, last + 1):
        _forwards(tree, factor, part, values, gains, tree.owned[last + 1], front)
    for i in range(len(rim)):
        front[i] = gains[rim[i]]
    return front[: len(rim)]


@kernel
def substitute_backwards(tree: Tree, factor: tuple[Ints, Floats], first: int, last: int, values: Floats) -> None:
    """values ← L⁻ᵀ values on a subtree, whose rim is done."""
    front = np.empty_like(values)
    for part in range(last, first - 1, -1):
        _backwards(tree, factor, part, values, front)


@inlined
def _forwards(
    tree: Tree, factor: tuple[Ints, Floats], part: int, values: Floats, gains: Floats, end: int, front: Floats
) -> None:
    own, rim = (
        values[tree.owned[part] : tree.owned[part + 1]],
        tree.rims[tree.rim_starts[part] : tree.rim_starts[part + 1]],
    )
    panel, size = factor[1][factor[0][part] :], len(own) + len(rim)
    for i in range(size):
        front[i] = own[i] if i < len(own) else 0.0
    for i in range(len(own)):
        row = panel[_start(size, i) :]
        own[i] = known = front[i] / row[i]
        for j in range(np.uintp(i + 1), np.uintp(size)):
            front[j] -= known * row[j]
    for i in range(len(rim)):
        (values if rim[i] < end else gains)[np.uintp(rim[i])] += front[len(own) + i]


@inlined
def _backwards(tree: Tree, factor: tuple[Ints, Floats], part: int, values: Floats, front: Floats) -> None:
    own, rim = (
        values[tree.owned[part] : tree.owned[part + 1]],
        tree.rims[tree.rim_starts[part] : tree.rim_starts[part + 1]],
    )
    panel, size = factor[1][factor[0][part] :], len(own) + len(rim)
    for i in range(len(rim)):
        front[len(own) + i] = values[np.uintp(rim[i])]
    for i in range(len(own)):  # in the order of memory, which the processor reads ahead
        row, total = panel[_start(size, i) :], own[i]
        for j in range(np.uintp(len(own)), np.uintp(size)):
            total -= row[j] * front[j]
        own[i] = total
    for i in range(len(own) - 1, -1, -1):
        row, total = panel[_start(size, i) :], own[i]
        for j in range(np.uintp(i + 1), np.uintp(len(own))):
            total -= row[j] * own[j]
        own[i] = total / row[i]
