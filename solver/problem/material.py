"""The coefficient c and the source f in one part of a mesh."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from solver.formula import Cells, Formula, Names, constant, evaluator, limits, may_jump, parse
from solver.mesh.geometry import place
from solver.problem.statement import Coefficient
from solver.support import Bools, Floats, InputError


class Datum(NamedTuple):
    """A formula, the `key` that it was typed under, and what a message calls it."""

    formula: Formula
    key: str
    name: str = "it"

    @classmethod
    def parsed(cls, text: object, dim: int, key: str, names: Names) -> Datum:
        return cls(parse(str(text), dim, key, names), key)

    def __call__(self, coords: Floats, cells: Cells) -> Floats:
        return self.checked(evaluator([self.formula])(coords, cells)[0], coords)

    def checked(self, values: Floats, coords: Floats) -> Floats:
        require(np.isfinite(values), coords, f"{self.name} is not a finite number", self.key)
        return values


def require(holds: Bools, coords: Floats, failure: str, key: str) -> None:
    """Raise `InputError`, naming the first of the points `coords` (d, …) where `holds` (…) is false."""
    if not holds.all():
        raise InputError(f"{failure} at {place(coords.reshape(len(coords), -1)[:, holds.argmin()])}.", key)


@dataclass(frozen=True, eq=False)
class Tensor:
    """c as it was typed: `entries` is 1 × 1 or d × d, and is the conductivity c⁻¹ if `inverse`."""

    entries: list[list[Formula]]
    inverse: bool
    key: str

    @classmethod
    def parsed(
        cls, c: Coefficient | None, conductivity: Coefficient | None, dim: int, section: str, names: Names
    ) -> Tensor | None:
        if c is not None and conductivity is not None:
            raise InputError("give c or its inverse, the conductivity, not both.", f"{section}.conductivity")
        given, key = (conductivity, f"{section}.conductivity") if c is None else (c, f"{section}.c")
        if given is None:
            return None
        rows: Any = [[given]] if isinstance(given, str | int | float) else given
        if rows is given and (len(rows) != dim or any(np.ndim(row) != 1 or len(row) != dim for row in rows)):
            raise InputError(f"on a {dim}D mesh this is one formula, or {dim} rows of {dim} formulas.", key)
        return cls([[parse(str(entry), dim, key, names) for entry in row] for row in rows], c is None, key)

    def conduct(self, gradient: list[Formula]) -> list[Formula]:
        """c⁻¹ times a vector."""
        if len(self.entries) == 1:
            return [g * self.entries[0][0] if self.inverse else g / self.entries[0][0] for g in gradient]
        rows = self.entries if self.inverse else _inverse(self.entries)
        return [sum((entry * g for entry, g in zip(row, gradient, strict=True)), constant(0.0)) for row in rows]

    @property
    def formulas(self) -> list[Formula]:
        return [entry for row in self.entries for entry in row]

    def c_entries(self, values: list[Floats], coords: Floats) -> list[Floats]:
        """From the `values` of `formulas`: c if it is a scalar, else its upper triangle row by row. Checks them."""
        for value in values:
            require(np.isfinite(value), coords, "it is not a finite number", self.key)
        rows = self._rows(values)
        for i, j in combinations(range(len(rows)), 2):
            symmetric = np.abs(rows[i][j] - rows[j][i]) <= 1e-10 * (np.abs(rows[i][i]) + np.abs(rows[j][j]))
            require(
                symmetric, coords, f"it is not symmetric: entries {i + 1},{j + 1} and {j + 1},{i + 1} differ", self.key
            )
        for minor in _leading_minors(rows):
            require(minor > 0, coords, self._failure, self.key)
        c = _inverse(rows) if self.inverse else rows
        return [c[i][j] for i, j in combinations_with_replacement(range(len(c)), 2)]

    def eigenvalue_bounds(self, coords: Floats, cells: Cells) -> tuple[Floats, Floats]:
        """The least and the greatest eigenvalue of c at `coords` (d, …); nan where it has no finite value."""
        rows = np.moveaxis(np.array(self._rows(evaluator(self.formulas)(coords, cells))), (0, 1), (-2, -1))
        finite = np.isfinite(rows).all(axis=(-2, -1))
        values = np.full(rows.shape[:-1], np.nan)
        values[finite] = np.linalg.eigvalsh(rows[finite]) if rows.shape[-1] > 1 else rows[finite][:, 0]
        with np.errstate(divide="ignore"):
            return (1 / values[..., -1], 1 / values[..., 0]) if self.inverse else (values[..., 0], values[..., -1])

    @property
    def is_constant(self) -> bool:
        return all(entry.value is not None for entry in self.formulas)

    @property
    def names_arrays(self) -> bool:
        return any(entry.arrays for entry in self.formulas)

    def check_closure(self, coords: Floats, cells: Cells) -> None:
        """Refuse a c that is negative at one of the vertices `coords`, where it is allowed to be zero or singular."""
        with np.errstate(all="ignore"):
            for minor in _leading_minors(self._rows(evaluator(self.formulas)(coords, cells))):
                rounding = 1e-8 * np.abs(minor[np.isfinite(minor)]).max(initial=0)
                require(~(minor < -rounding), coords, self._failure, self.key)

    @property
    def _failure(self) -> str:
        return "it is not positive" + " definite" * (len(self.entries) > 1)

    def _rows(self, values: list[Floats]) -> list[list[Floats]]:
        size = len(self.entries)
        return [values[start : start + size] for start in range(0, len(values), size)]


@dataclass(frozen=True, eq=False)
class Material:
    """`source` is f as typed; without one it is derived from the `exact` solution."""

    tensor: Tensor
    source: Datum | None
    exact: Datum | None
    dim: int

    def coefficients(self, coords: Floats, cells: Cells) -> tuple[list[Floats], Floats]:
        """The entries of c (see `Tensor.c_entries`) and f at `coords` (d, m, …) in m `cells`."""
        *entries, f = self._coefficients(coords, cells)
        return self.tensor.c_entries(entries, coords), self.f.checked(f, coords)

    def c(self, coords: Floats, cells: Cells) -> list[Floats]:
        """The entries of c alone."""
        return self.tensor.c_entries(self._c(coords, cells), coords)

    def exact_fields(self, coords: Floats, cells: Cells, beside: Floats | None = None) -> list[Floats]:
        """The exact u and the d components of σ at `coords` (d, …), on the side of the points `beside` them."""
        if beside is not None and may_jump(self._exact_formulas):
            return limits(self._exact_formulas, coords, beside, cells)
        return list(self._exact_fields(coords, cells))

    @cached_property
    def f(self) -> Datum:
        return self.source or (self.derived_f if self.exact else Datum(constant(0.0), "problem.f"))

    @cached_property
    def derived_f(self) -> Datum:
        divergence = sum((component.diff(axis) for axis, component in enumerate(self._sigma)), constant(0.0))
        return Datum(-divergence, "problem.exact", "the source f = −div σ derived from it")

    @cached_property
    def _sigma(self) -> list[Formula]:
        assert self.exact is not None
        return self.tensor.conduct([self.exact.formula.diff(axis) for axis in range(self.dim)])

    @cached_property
    def _c(self) -> Any:
        return evaluator(self.tensor.formulas)

    @cached_property
    def _coefficients(self) -> Any:
        return evaluator([*self.tensor.formulas, self.f.formula])

    @cached_property
    def _exact_fields(self) -> Any:
        return evaluator(self._exact_formulas)

    @property
    def _exact_formulas(self) -> list[Formula]:
        assert self.exact is not None
        return [self.exact.formula, *self._sigma]


def _cofactor(rows: list[list[Any]], i: int, j: int) -> Any:
    if len(rows) == 2:
        return rows[1 - i][1 - j] * (-1.0) ** (i + j)
    below, last = rows[(i + 1) % 3], rows[(i + 2) % 3]
    return below[(j + 1) % 3] * last[(j + 2) % 3] - below[(j + 2) % 3] * last[(j + 1) % 3]


def _determinant(rows: list[list[Any]]) -> Any:
    """Of a matrix of up to three rows, whose entries are arrays or formulas."""
    if len(rows) == 1:
        return rows[0][0]
    first, *others = (entry * _cofactor(rows, 0, j) for j, entry in enumerate(rows[0]))
    return sum(others, first)


def _inverse(rows: list[list[Any]]) -> list[list[Any]]:
    scale = 1.0 / _determinant(rows)
    axes = range(len(rows))
    return [[scale]] if len(rows) == 1 else [[_cofactor(rows, j, i) * scale for j in axes] for i in axes]


def _leading_minors(rows: list[list[Floats]]) -> list[Floats]:
    return [_determinant([row[:size] for row in rows[:size]]) for size in range(1, len(rows) + 1)]
