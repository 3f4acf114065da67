"""Sparse Cholesky factorisation by nested dissection of the mesh. Unlike multigrid, it does not care what c is."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solver.compiled import (
    Tree,
    elimination_tree,
    factorise_parts,
    floats,
    halve,
    substitute_backwards,
    substitute_forwards,
)
from solver.linear.bundled import BundledMatrix
from solver.mesh import Mesh
from solver.support import Floats, Ints, Progress, in_parallel

# A part of the mesh with about so many unknowns is not halved again.
_LEAF_UNKNOWNS = 28
# The tree is cut into at least so many jobs, which threads share and between which Cancel is heard.
_JOBS, _OPERATIONS_A_JOB = 8, 2e9
_SHARED_ENTRIES = 4_000_000  # a smaller factor is not worth threads to substitute with
_SECONDS_PER_OPERATION, _SECONDS_PER_ENTRY = 3e-11, 8e-9


class Cholesky:
    """The plan of a factorisation, with its rough `seconds` and `bytes`. After `factorise`, calling it solves."""

    def __init__(self, matrix: BundledMatrix, mesh: Mesh) -> None:
        size, self._matrix = matrix.shape[0], matrix.bundles
        centres, widths = (each.take(matrix.cells.ravel(), axis=0) for each in _boxes(mesh))
        self._parts = halve(centres, widths, max(1, _LEAF_UNKNOWNS * matrix.cells.size // size))
        self._tree: Tree = elimination_tree(self._parts, self._matrix, size)
        own, rim = np.diff(self._tree.owned).astype(np.int64), np.diff(self._tree.rim_starts).astype(float)
        self._starts = np.append(0, np.cumsum(own * (own + rim.astype(np.int64))))
        self._operations = np.append(0, np.cumsum(own * (own**2 / 3 + own * rim + rim**2)))
        self.seconds = float(_SECONDS_PER_OPERATION * self._operations[-1] + _SECONDS_PER_ENTRY * self._starts[-1])
        self.bytes = 8 * float(self._starts[-1] + 8 * rim.max() ** 2)

    def factorise(self, progress: Progress) -> None:
        """Raises `ArithmeticError` if rounding has left the matrix without a positive pivot."""
        self._factor = self._starts, np.zeros(self._starts[-1])
        updates: dict[int, Floats] = {}

        def run(job: tuple[int, int]) -> None:
            first, last = job
            half = int(self._parts.first_halves[first])
            halves = (updates.pop(half), updates.pop(first - 1)) if half >= 0 else (np.empty((0, 0)),) * 2
            updates[last] = factorise_parts(self._tree, self._matrix, self._factor, first, last, *halves)

        def report(stage: str, part: float) -> None:
            progress(stage, (done + part) / len(rounds))

        self._jobs = rounds = self._rounds()
        for done in range(len(rounds)):
            in_parallel(run, rounds[done], report, "Factorising")

    def __call__(self, rhs: Floats) -> Floats:
        values = floats(rhs[self._tree.order])
        tree, shared = self._tree, self._starts[-1] > _SHARED_ENTRIES
        rounds = self._jobs if shared else [[(0, len(self._starts) - 2)]]

        def each(substitute: Callable[..., Any], jobs: list[tuple[int, int]]) -> list[Any]:
            def run(job: tuple[int, int]) -> Any:
                return substitute(tree, self._factor, *job, values)

            return in_parallel(run, jobs) if jobs is rounds[0] else [run(job) for job in jobs]

        for jobs in rounds:
            for (_, last), gains in zip(jobs, each(substitute_forwards, jobs), strict=True):
                values[tree.rims[tree.rim_starts[last] : tree.rim_starts[last + 1]]] += gains
        for jobs in reversed(rounds):
            each(substitute_backwards, jobs)
        return values[self._tree.numbers]

    def _rounds(self) -> list[list[tuple[int, int]]]:
        """Jobs (first part, last part): whole subtrees in the first round, then single parts whose halves are done."""
        most = min(self._operations[-1] / _JOBS, _OPERATIONS_A_JOB)
        rounds: dict[int, list[tuple[int, int]]] = {}

        def plan(part: int) -> int:
            first, half = int(self._parts.first_descendants[part]), int(self._parts.first_halves[part])
            whole = half < 0 or self._operations[part + 1] - self._operations[first] <= most
            number = 0 if whole else 1 + max(plan(half), plan(part - 1))
            rounds.setdefault(number, []).append((first if whole else part, part))
            return number

        plan(len(self._parts.first_descendants) - 1)
        return [rounds[number] for number in sorted(rounds)]


def _boxes(mesh: Mesh) -> tuple[Floats, Floats]:
    """The centres and widths (cells, d) of the boxes round the cells. On a grid, a cut between centres is straight."""
    centres, widths = np.empty((2, mesh.n_cells, mesh.dim))
    table: Ints
    for cells, table in mesh.cell_vertices.by_size():
        corners = mesh.points.take(table.T, axis=0)
        low, high = corners.min(axis=0), corners.max(axis=0)
        centres[cells], widths[cells] = (low + high) / 2, high - low
    return centres, widths
