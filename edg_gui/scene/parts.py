"""Which boundary condition and which material holds where, as numbered and named categories."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from edg_gui.model import Result
from edg_gui.scene.colors import CATEGORIES
from solver.mesh import Mesh
from solver.problem import Boundary, Coefficient, Problem, Region, boundary_rules, region_rules
from solver.support import Floats, InputError, Ints

Categories = tuple[tuple[str, str], ...]

_ELSEWHERE = "#9aa7b8"


def condition_numbers(result: Result) -> Floats:
    """For each face on the boundary, the place of its condition among the `condition_names`."""
    numbers, elsewhere = _conditions(result)
    return numbers if elsewhere else np.maximum(numbers - 1, 0)


def condition_names(result: Result) -> Categories:
    problem = result.case.problem
    default = f"u = {problem.g or ('exact' if problem.exact else '0')}"
    names = (f"{_place(rule)}: {_condition(rule)}" for rule in problem.boundary)
    categories = _coloured(f"{'elsewhere' if problem.boundary else 'everywhere'}: {default}", names)
    _, elsewhere = _conditions(result)
    return categories if elsewhere else categories[1:]


def region_numbers(result: Result) -> Floats:
    """For each cell the place among the `region_names` of its rule, or with no rules of its smallest named region."""
    if result.case.problem.region:
        numbers, elsewhere = _materials(result)
        return numbers if elsewhere else numbers - 1
    numbers = np.full(result.mesh.n_cells, float(len(result.mesh.regions)))
    for number, cells in sorted(enumerate(result.mesh.regions.values()), key=lambda group: -len(group[1])):
        numbers[cells] = number
    return numbers


def region_names(result: Result) -> Categories:
    problem = result.case.problem
    if not problem.region and result.mesh.regions:
        unnamed, *named = _coloured("unnamed", result.mesh.regions)
        return (*named, unnamed) if (region_numbers(result) == len(named)).any() else tuple(named)
    c = "1" if problem.c is None and problem.conductivity is None else problem.c
    default = _material(Region(c=c, conductivity=problem.conductivity, f=problem.f))
    names = (f"{_place(rule)}: {_material(rule)}" for rule in problem.region)
    categories = _coloured(f"{'elsewhere' if problem.region else 'everywhere'}: {default}", names)
    _, elsewhere = _materials(result)
    return categories if elsewhere else categories[1:]


def group_of(groups: Mapping[str, Ints], member: int) -> str | None:
    """The smallest of the groups that hold a cell or a face: the one that a click on it means."""
    holding = [name for name, members in groups.items() if (members == member).any()]
    return min(holding, key=lambda name: len(groups[name]), default=None)


def _conditions(result: Result) -> tuple[Floats, bool]:
    """Each face's rule, counted from 1 with 0 for none, and whether any face on the boundary has none."""
    numbers = _rule_numbers(boundary_rules, result, "boundary", result.mesh.n_faces)
    return numbers, not numbers[result.mesh.boundary_faces].all()


def _materials(result: Result) -> tuple[Floats, bool]:
    """Each cell's rule, counted from 1 with 0 for none, and whether any cell has none."""
    numbers = _rule_numbers(region_rules, result, "region", result.mesh.n_cells)
    return numbers, not numbers.all()


def _rule_numbers(select: Callable[[Mesh, Problem], Ints], result: Result, kind: str, count: int) -> Floats:
    """A rule with a mistake holds nowhere here. Solving reports it, and the picture helps to mend it."""
    problem, numbers = result.case.problem, np.zeros(count)
    for number, rule in enumerate(getattr(problem, kind), 1):
        with suppress(InputError):
            alone: dict[str, Any] = {kind: (rule,)}
            numbers[select(result.mesh, replace(problem, **alone)) == 0] = number
    return numbers


def _coloured(default: str, names: Iterable[str]) -> Categories:
    return ((default, _ELSEWHERE), *zip(names, cycle(CATEGORIES), strict=False))


def _place(rule: Boundary | Region) -> str:
    return ", ".join(part for part in (rule.group, rule.where) if part)


def _condition(rule: Boundary) -> str:
    if rule.value is not None:
        return f"u = {rule.value}"
    if rule.robin is None:
        return f"σ·n = {rule.flux}"
    factor = rule.robin if rule.robin.replace(".", "").isalnum() else f"({rule.robin})"
    return f"σ·n + {factor} u = {rule.flux or 0}"


def _material(rule: Region) -> str:
    given = {"c": rule.c, "conductivity": rule.conductivity, "f": rule.f}
    return ", ".join(f"{name} = {_written(value)}" for name, value in given.items() if value is not None)


def _written(value: Coefficient) -> str:
    return value if isinstance(value, str) else "[" + "; ".join(", ".join(row) for row in value) + "]"
