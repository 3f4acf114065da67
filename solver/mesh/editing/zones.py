"""Which cells may become one: those of the same regions, on which a problem's rules agree."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from solver.formula import Cells, Names, array_names, evaluator, names_of, parse_condition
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

    @property
    def parameters(self) -> Mapping[str, float | str]: ...

    @property
    def array_names(self) -> set[str]: ...


class OnlyNames(NamedTuple):
    """A problem without its rules."""

    parameters: Mapping[str, float | str]
    array_names: set[str]
    region: Sequence[Rule] = ()
    boundary: Sequence[Rule] = ()


def names_on(mesh: Mesh, problem: Rules | None) -> Names:
    return names_of(problem.parameters if problem else None, mesh.cell_data)


def holds(condition: str, mesh: Mesh, problem: Rules | None, points: Floats, key: str = "") -> Bools:
    """At `points`, one for each cell of `mesh`."""
    formula = parse_condition(condition, mesh.dim, key, names_on(mesh, problem))
    return evaluator([formula])(points.T, Cells(mesh.cell_data, np.arange(mesh.n_cells)))[0] > 0


def verdicts(mesh: Mesh, problem: Rules | None, points: Floats) -> Bools:
    """Whether the condition of each region rule holds at `points`, one for each cell: (cells, conditions)."""
    rules = [(number, rule.where) for number, rule in enumerate(problem.region if problem else (), 1)]
    columns = [
        holds(text, mesh, problem, points, f"problem.region[{n}].where") for n, text in rules if text is not None
    ]
    return np.array(columns, dtype=bool).reshape(len(columns), len(points)).T


def zones(mesh: Mesh, problem: Rules | None = None) -> Ints:
    """A number for each cell, which it shares with the cells that are in just the same regions and rules, and have
    the same values in the arrays that the problem names.
    """
    numbers = np.zeros(mesh.n_cells, dtype=np.int64)
    ruled = map(np.flatnonzero, verdicts(mesh, problem, mesh.cell_centroids).T)
    unused = 1
    for members in (*mesh.regions.values(), *ruled):
        present, inverse = np.unique(numbers[members], return_inverse=True)
        numbers[members], unused = unused + inverse, unused + len(present)
    for name, array in array_names(mesh.cell_data).items():
        if problem and name in problem.array_names:
            kinds = np.unique(mesh.cell_data[array], return_inverse=True)[1]
            numbers = np.unique(numbers * mesh.n_cells + kinds, return_inverse=True)[1]
    return numbers
