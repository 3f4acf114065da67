"""Which boundary condition and which material holds where, as numbered and named categories."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from edg_gui.model.result import Result
from edg_gui.scene.colors import CATEGORIES
from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.mesh.mesh import Mesh
from solver.problem import Boundary, Coefficient, Problem, Region
from solver.selection import boundary_rules, region_rules

Categories = tuple[tuple[str, str], ...]

_ELSEWHERE = "#9aa7b8"


def condition_numbers(result: Result) -> Floats:
    """For each face the number of its rule, counted from 1, or 0 where none applies."""
    return _rule_numbers(boundary_rules, result, "boundary", result.mesh.n_faces)


def condition_names(result: Result) -> Categories:
    problem = result.case.problem
    default = f"u = {problem.g or ('exact' if problem.exact else '0')}"
    names = (f"{_place(rule)}: {_condition(rule)}" for rule in problem.boundary)
    return _coloured(f"{'elsewhere' if problem.boundary else 'everywhere'}: {default}", names)


def region_numbers(result: Result) -> Floats:
    """For each cell the number of its rule as above, or with no rules that of its smallest named region."""
    if result.case.problem.region:
        return _rule_numbers(region_rules, result, "region", result.mesh.n_cells)
    numbers = np.full(result.mesh.n_cells, float(len(result.mesh.regions)))
    for number, cells in sorted(enumerate(result.mesh.regions.values()), key=lambda group: -len(group[1])):
        numbers[cells] = number
    return numbers


def region_names(result: Result) -> Categories:
    problem = result.case.problem
    if not problem.region and result.mesh.regions:
        unnamed, *named = _coloured("unnamed", result.mesh.regions)
        return (*named, unnamed) if (region_numbers(result) == len(named)).any() else tuple(named)
    default = _material(Region(c=problem.c, conductivity=problem.conductivity, f=problem.f)) or "c = 1"
    names = (f"{_place(rule)}: {_material(rule)}" for rule in problem.region)
    return _coloured(f"{'elsewhere' if problem.region else 'everywhere'}: {default}", names)


def group_of(groups: Mapping[str, Ints], member: int) -> str | None:
    """The smallest of the groups that hold a cell or a face: the one that a click on it means."""
    holding = [name for name, members in groups.items() if (members == member).any()]
    return min(holding, key=lambda name: len(groups[name]), default=None)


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
