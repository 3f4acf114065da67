"""Polynomials on cells: monomials in coordinates that make each cell round and of unit size."""

from dataclasses import dataclass
from functools import cache
from itertools import product
from math import comb

import numpy as np

from solver.support import Floats, Ints, inverse_cholesky


def dimension(dim: int, degree: int) -> int:
    """The dimension of P_degree in `dim` variables."""
    return comb(degree + dim, dim) if degree >= 0 else 0


@cache
def exponents(dim: int, degree: int) -> tuple[tuple[int, ...], ...]:
    """The monomials of P_degree by rising degree, so that those of a lower degree come first."""
    powers = (power for power in product(range(degree, -1, -1), repeat=dim) if sum(power) <= degree)
    return tuple(sorted(powers, key=sum))


@cache
def recurrence(dim: int, degree: int) -> tuple[tuple[int, int], ...]:
    """Each monomial but the first as (an earlier monomial, the variable to multiply it by)."""
    powers = exponents(dim, degree)
    axes = [next(axis for axis, n in enumerate(power) if n) for power in powers[1:]]
    return tuple((powers.index(_lowered(power, axis)), axis) for power, axis in zip(powers[1:], axes, strict=True))


def _lowered(power: tuple[int, ...], axis: int) -> tuple[int, ...]:
    return tuple(n - (i == axis) for i, n in enumerate(power))


def monomials(coords: Floats, degree: int) -> Floats:
    """Values (monomials, …) at `coords` (d, …)."""
    values = np.empty((dimension(len(coords), degree), *coords.shape[1:]))
    values[0] = 1
    for index, (earlier, axis) in enumerate(recurrence(len(coords), degree), start=1):
        np.multiply(values[earlier], coords[axis], out=values[index])
    return values


@cache
def derivatives(dim: int, degree: int) -> Floats:
    """D (d, dim P_degree, dim P_degree−1), with ∂m_i/∂ξ_a = Σ_j D[a, i, j] m_j."""
    powers = exponents(dim, degree)
    table = np.zeros((dim, len(powers), dimension(dim, degree - 1)))
    for (index, power), axis in product(enumerate(powers), range(dim)):
        if power[axis]:
            table[axis, index, powers.index(_lowered(power, axis))] = power[axis]
    return table


def whitening(spread: Floats) -> Floats:
    """Maps (count, d, d) under which point sets with the second moments `spread` (count, d, d) become round."""
    floor = 1e-15 * np.einsum("cii->c", spread)
    return inverse_cholesky(spread + floor[:, None, None] * np.eye(spread.shape[-1]))


@dataclass(frozen=True, eq=False)
class Frames:
    """The coordinates ξ = maps (x − origins) of each cell."""

    origins: Floats  # (cells, d)
    maps: Floats  # (cells, d, d), lower triangular

    def coordinates(self, coords: Floats, cells: Ints) -> Floats:
        """ξ (d, m, q) of points `coords` (d, m, q) in `cells` (m,)."""
        offsets = coords - self.origins.take(cells, axis=0).T[:, :, None]
        maps = self.maps.take(cells, axis=0)
        for axis in reversed(range(len(coords))):
            offsets[axis] *= maps[:, axis, axis, None]
            for other in range(axis):
                offsets[axis] += maps[:, axis, other, None] * offsets[other]
        return offsets


def combine(coefficients: Floats, values: Floats) -> Floats:
    """Polynomials with `coefficients` (m, components, n), from monomial `values` (≥ n, m, q): (m, components, q)."""
    return coefficients @ values[: coefficients.shape[-1]].transpose(1, 0, 2)
