"""Sparse Cholesky factorisation by nested dissection of the mesh. Unlike multigrid, it does not care what c is."""

from collections.abc import Callable
from typing import Any

import numpy as np

from solver.compiled import (
    Parts,
    elimination_tree,
    factorise_parts,
    floats,
    halve,
    substitute_backwards,
    substitute_forwards,
)
from solver.linear.large.bundled import BundledMatrix
from solver.linear.large.placement import placements
from solver.mesh import Mesh
from solver.support import CORES, Floats, Progress, in_parallel

Job = tuple[int, int]  # the first and the last of some parts

# A part of the mesh with about so many unknowns is not halved again.
_LEAF_UNKNOWNS = 28
# The tree is cut into at least so many jobs, which threads share and between which Cancel is heard.
_JOBS, _OPERATIONS_A_JOB = 8, 2e9
_SHARED_ENTRIES = 4_000_000  # a smaller factor is not worth threads to substitute with
_SECONDS_PER_OPERATION, _SECONDS_PER_ENTRY = 2.5e-11, 1e-8


class Cholesky:
    """The plan of a factorisation, with its rough `seconds` and `bytes`. After `factorise`, calling it solves."""

    def __init__(self, matrix: BundledMatrix, centres: Floats, widths: Floats) -> None:
        size, cells, self._matrix = matrix.shape[0], matrix.cells.ravel(), matrix.bundles
        leaf = max(1, _LEAF_UNKNOWNS * len(cells) // size)
        self._parts = halve(centres.take(cells, axis=0), widths.take(cells, axis=0), leaf)
        self._tree = elimination_tree(self._parts, self._matrix, size)
        own, rim = np.diff(self._tree.owned).astype(np.int64), np.diff(self._tree.rim_starts).astype(float)
        self._starts = np.append(0, np.cumsum(own * (own + 1) // 2 + own * rim.astype(np.int64)))
        operations = np.append(0, np.cumsum(own * (own**2 / 3 + own * rim + rim**2)))
        self._rounds = _rounds(self._parts, operations, min(operations[-1] / _JOBS, _OPERATIONS_A_JOB))
        # Substitution is soon over, so it gets as few rounds as give each core a job.
        self._sweeps = _rounds(self._parts, self._starts, max(_SHARED_ENTRIES, 1.3 * self._starts[-1] / CORES))
        self.seconds = float(_SECONDS_PER_OPERATION * operations[-1] + _SECONDS_PER_ENTRY * self._starts[-1])
        self.bytes = 8 * float(self._starts[-1] + 8 * rim.max() ** 2)

    @classmethod
    def planned(cls, matrix: Any, mesh: Mesh) -> "Cholesky":
        """The quickest that is found for a `BundledMatrix`."""
        return min((cls(matrix, *placement) for placement in placements(mesh)), key=lambda plan: plan.seconds)

    def factorise(self, progress: Progress, rough: bool = False) -> None:
        """Raises `ArithmeticError` if rounding has left the matrix without a positive pivot.

        A `rough` factor is computed as any other, but kept in single precision, which halves what a solve reads. It is
        that of a positive definite matrix that differs in energy by about 1e-7 times the root of the condition number.
        """
        self._factor = self._starts, np.empty(self._starts[-1], np.float32 if rough else np.float64)
        updates: dict[int, Floats] = {}

        def run(job: Job) -> None:
            first, last = job
            half = int(self._parts.first_halves[first])
            halves = (updates.pop(half), updates.pop(first - 1)) if half >= 0 else (np.empty((0, 0)),) * 2
            updates[last] = factorise_parts(self._tree, self._matrix, self._factor, first, last, *halves)

        def report(stage: str, part: float) -> None:
            progress(stage, (done + part) / len(self._rounds))

        for done in range(len(self._rounds)):
            in_parallel(run, self._rounds[done], report, "Factorising")

    def __call__(self, rhs: Floats) -> Floats:
        tree, values = self._tree, floats(rhs.take(self._tree.order))

        def each(substitute: Callable[..., Any], jobs: list[Job]) -> list[Any]:
            if len(jobs) > 1:
                return in_parallel(lambda job: substitute(tree, self._factor, *job, values), jobs)
            return [substitute(tree, self._factor, *jobs[0], values)]

        for jobs in self._sweeps:
            for (_, last), gains in zip(jobs, each(substitute_forwards, jobs), strict=True):
                values[tree.rims[tree.rim_starts[last] : tree.rim_starts[last + 1]]] += gains
        for jobs in reversed(self._sweeps):
            each(substitute_backwards, jobs)
        return values.take(tree.numbers)


def _rounds(parts: Parts, work: Floats, most: float) -> list[list[Job]]:
    """Whole subtrees of at `most` so much `work` (a running sum), then single parts whose halves are done.

    The longest jobs of a round come first, so that its threads end together.
    """
    rounds: list[list[Job]] = []
    _schedule(parts, len(parts.parents) - 1, work, most, rounds)
    return [sorted(jobs, key=lambda job: work[job[0]] - work[job[1] + 1]) for jobs in rounds]


def _schedule(parts: Parts, part: int, work: Floats, most: float, rounds: list[list[Job]]) -> int:
    """Add the jobs of a `part` to the `rounds`, and return the round of the last."""
    first, half = int(parts.first_descendants[part]), int(parts.first_halves[part])
    whole = half < 0 or work[part + 1] - work[first] <= most
    number = 0 if whole else 1 + max(_schedule(parts, each, work, most, rounds) for each in (half, part - 1))
    if number == len(rounds):
        rounds.append([])
    rounds[number].append((first if whole else part, part))
    return number
