"""The conditions that a mesh is fitted to, on its cells or on its boundary faces."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.formula import Formula, borders, evaluator, parse_condition, value_bounds
from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints


class Rule(NamedTuple):
    """A condition that counts only in some cells, or on some boundary faces; in all if `members` is None."""

    condition: str | Formula
    members: Ints | None = None


@dataclass(frozen=True, eq=False)
class Rules:
    conditions: list[Formula]
    scopes: list[Bools]  # of each: for every cell or face of the mesh, whether it counts there
    levels: Levels  # on which they may turn

    @classmethod
    def of(cls, mesh: Mesh, rules: Iterable[Rule | str | Formula], *, solid: bool) -> Rules:
        conditions, scopes = [], []
        for rule in [rules] if isinstance(rules, Rule | str | Formula) else rules:
            condition, members = rule if isinstance(rule, Rule) else Rule(rule)
            conditions.append(condition if isinstance(condition, Formula) else parse_condition(condition, mesh.dim))
            scopes.append(np.zeros(mesh.n_cells if solid else mesh.n_faces, dtype=bool))
            scopes[-1][(slice(None) if solid else mesh.boundary_faces) if members is None else members] = True
        return cls(conditions, scopes, Levels.of(borders(conditions, mesh.bounds), mesh.bounds))

    def undecided(self, parents: Ints, low: Floats, high: Floats) -> Bools:
        """Whether a rule may turn within boxes that lie in the cells or faces `parents`."""
        found = np.zeros(len(parents), dtype=bool)
        for condition, scope in zip(self.conditions, self.scopes, strict=True):
            own = np.flatnonzero(scope[parents] & ~found)
            found[own] = np.less(*value_bounds(condition, low[own].T, high[own].T))
        return found

    def classes(self, parents: Ints, points: Floats) -> Floats:
        """A number for each point that is the same where the same rules hold."""
        weights = np.random.default_rng(0).uniform(1, 2, len(self.conditions))
        terms = zip(weights, evaluator(self.conditions)(points.T), self.scopes, strict=True)
        return sum((weight * (holds & scope[parents]) for weight, holds, scope in terms), np.zeros(len(parents)))
