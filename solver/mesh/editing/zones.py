"""Which cells may become one: those of the same regions, on which a problem's rules agree."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from solver.formula import evaluator, parse_condition
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints


class Rule(Protocol):
    @property
    def where(self) -> str | None: ...

    @property
    def group(self) -> str | None: ...


class Rules(Protocol):
    """What a mesh needs to know of a `Problem`."""

    @property
    def region(self) -> Sequence[Rule]: ...

    @property
    def boundary(self) -> Sequence[Rule]: ...


def holds(condition: str, points: Floats, key: str) -> Bools:
    return evaluator([parse_condition(condition, points.shape[1], key)])(points.T)[0] > 0


def verdicts(problem: Rules | None, points: Floats) -> Bools:
    """Whether the condition of each region rule holds at each point: (points, conditions)."""
    rules = enumerate(problem.region if problem else (), 1)
    columns = [holds(rule.where, points, f"problem.region[{n}].where") for n, rule in rules if rule.where is not None]
    return np.array(columns, dtype=bool).reshape(len(columns), len(points)).T


def zones(mesh: Mesh, problem: Rules | None = None) -> Ints:
    """A number for each cell, which it shares with the cells that are in just the same regions and rules."""
    numbers = np.zeros(mesh.n_cells, dtype=np.int64)
    ruled = map(np.flatnonzero, verdicts(problem, mesh.cell_centroids).T)
    unused = 1
    for members in (*mesh.regions.values(), *ruled):
        present, inverse = np.unique(numbers[members], return_inverse=True)
        numbers[members], unused = unused + inverse, unused + len(present)
    return numbers
