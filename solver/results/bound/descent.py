"""Least squares by preconditioned conjugate gradients, which may stop early: every iterate is admissible."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from solver.linear import Hierarchy
from solver.support import Bools, Floats, Ints, Progress, in_parallel

Operator = Callable[[Floats], Floats]

_VALUES_AT_ONCE = 200_000
# The descent ends when so many steps together have lowered the sum of squares by less than this share.
_PATIENCE, _GAIN, _MOST_STEPS = 4, 0.01, 200
# A simplex is a sliver if the eigenvalues of its metric are so far apart; the worst fill a matrix of so many entries.
_SLIVER, _SLIVER_ENTRIES = 1e4, 1_000_000


class Squares(NamedTuple):
    """Σ e·(metric e) over all rows and modes, where e = misfit + Σ_i x[dofs[i]] shapes[i]."""

    dofs: Ints  # (rows, functions)
    shapes: Floats  # (functions, components, modes)
    metric: Floats  # (rows, components, components)
    misfit: Floats  # (rows, components, modes)

    def field(self, values: Floats, rows: slice = slice(None)) -> Floats:
        flat = values.take(self.dofs[rows]) @ self.shapes.reshape(len(self.shapes), -1)
        return flat.reshape(-1, *self.shapes.shape[1:])

    def tested(self, field: Callable[[slice], Floats], size: int) -> Floats:
        """Half the gradient (size,) of the sum, if e were `field`."""
        terms, flat = np.empty(self.dofs.shape), self.shapes.reshape(len(self.shapes), -1)

        def fill(rows: slice) -> None:
            np.matmul((self.metric[rows] @ field(rows)).reshape(-1, flat.shape[1]), flat.T, out=terms[rows])

        in_parallel(fill, batches(len(terms), flat.shape[1]))
        return np.bincount(self.dofs.ravel(), terms.ravel(), size).astype(float, copy=False)

    def diagonal(self, size: int) -> Floats:
        terms = np.tensordot(self.metric, np.einsum("iam,ibm->abi", self.shapes, self.shapes))
        return np.bincount(self.dofs.ravel(), terms.ravel(), size).astype(float, copy=False)

    def leading_matrix(self, count: int, size: int, rows: Ints | slice = slice(None)) -> csr_array:
        """The matrix among the first `count` functions of each of the `rows`."""
        shapes, dofs = self.shapes[:count], self.dofs[rows, :count]
        entries = np.tensordot(self.metric[rows], np.einsum("iam,jbm->abij", shapes, shapes))
        places = np.repeat(dofs, count, axis=1).ravel(), np.tile(dofs, count).ravel()
        return csr_array((entries.ravel(), places), shape=(size, size))


def batches(count: int, width: int) -> list[slice]:
    """Rows of `width` values each, in batches that stay in the cache."""
    step = max(1, _VALUES_AT_ONCE // width)
    return [slice(start, start + step) for start in range(0, count, step)]


def minimise(terms: list[Squares], fixed: Bools, hats: int, progress: Progress, stage: str) -> Floats:
    """Values that bring the sum of `terms` near its least, and are zero where `fixed`.

    The first `hats` functions of the first term are those of the vertices, and get a cycle of multigrid.
    """
    size, terms = len(fixed), [term for term in terms if len(term.dofs)]
    diagonal = sum((term.diagonal(size) for term in terms), np.zeros(size))
    scale = np.divide(1, diagonal, out=np.zeros(size), where=~fixed & (diagonal > 0))
    coarse = np.flatnonzero(scale[: terms[0].dofs[:, :hats].max(initial=-1) + 1])
    if len(coarse):
        matrix = terms[0].leading_matrix(hats, int(terms[0].dofs[:, :hats].max()) + 1)[coarse][:, coarse]
        matrix.setdiag(diagonal[coarse] * (1 + 1e-10))  # definite, even where no value is fixed
        cycle = Hierarchy(matrix)
    stiff, solve_stiff = _on_slivers(terms[0], scale > 0, diagonal)
    scale[stiff] = 0

    def precondition(residual: Floats) -> Floats:
        direction = scale * residual
        if len(coarse):
            direction[coarse] = cycle(residual[coarse])
        direction[stiff] += solve_stiff(residual[stiff])
        return direction

    def multiply(values: Floats) -> Floats:
        return sum((term.tested(partial(term.field, values), size) for term in terms), np.zeros(size))

    rhs = -sum((term.tested(term.misfit.__getitem__, size) for term in terms), np.zeros(size))
    sums = [sum(float(np.vdot(term.metric @ term.misfit, term.misfit)) for term in terms)]
    values = np.zeros(size)
    for gain in conjugate_gradients(multiply, precondition, rhs, values):
        sums.append(sums[-1] - gain)
        progress(stage, 1 - 0.9 ** len(sums))
        if len(sums) > _MOST_STEPS or (len(sums) > _PATIENCE and sums[-1 - _PATIENCE] <= (1 + _GAIN) * sums[-1]):
            break
        if sums[-1] <= 1e-12 * sums[0]:
            break
    return values


def _on_slivers(term: Squares, free: Bools, diagonal: Floats) -> tuple[Ints, Operator]:
    """The free functions of slivers, and a direct solver among them: they can only move together."""
    from scipy.sparse.linalg import splu

    count, metric = term.dofs.shape[1], term.metric / np.einsum("maa->m", term.metric)[:, None, None]
    rows = np.flatnonzero(np.linalg.det(metric) * _SLIVER < 1)  # quicker to find, and at most the least eigenvalue
    least = np.linalg.eigvalsh(metric[rows])[:, 0]
    rows = rows[np.argsort(least, kind="stable")[: min((least * _SLIVER < 1).sum(), _SLIVER_ENTRIES // count**2)]]
    chosen = np.zeros(len(free), dtype=bool)
    chosen[term.dofs[rows]] = True
    if not len(stiff := np.flatnonzero(chosen & free)):
        return stiff, lambda residual: residual
    matrix = term.leading_matrix(count, len(free), np.flatnonzero(chosen[term.dofs].any(axis=1)))[stiff][:, stiff]
    matrix.setdiag(diagonal[stiff] * (1 + 1e-10))
    options = {"SymmetricMode": True}
    return stiff, splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve


def conjugate_gradients(multiply: Operator, precondition: Operator, rhs: Floats, values: Floats) -> Iterator[float]:
    """Improve `values`, from zero and in place, and yield what each step takes from xᵀA x − 2 rhsᵀx."""
    residual, direction, previous = rhs.copy(), np.zeros_like(rhs), np.inf
    while (product := float(residual @ (z := precondition(residual)))) > 0:
        direction *= product / previous
        direction += z
        image = multiply(direction)
        if not (curvature := float(direction @ image)) > 0:
            return
        values += product / curvature * direction
        residual -= product / curvature * image
        previous = product
        yield product / curvature * product
