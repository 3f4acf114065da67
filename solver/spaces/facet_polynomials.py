"""Polynomials on a facet (an edge or a triangle), in barycentric coordinates."""

from functools import cache, cached_property

import numpy as np

from solver.spaces.cell_basis import dimension, exponents, monomials
from solver.spaces.quadrature import simplex_rule
from solver.support import Floats, Ints


class FacetBasis:
    """A basis ψ of P_degree, by rising degree, with mean(ψ_i ψ_j) = δ_ij over any facet of a `dim`-dimensional mesh."""

    def __init__(self, dim: int, degree: int) -> None:
        self.dim, self.degree, self.size = dim, degree, dimension(dim - 1, degree)
        rule = simplex_rule(dim - 1, 2 * degree)
        triangular = np.linalg.qr((self._monomials(rule.nodes) * np.sqrt(rule.weights)).T, mode="r")
        self._mixing = np.linalg.inv(triangular * np.sign(np.diag(triangular))[:, None])

    def __call__(self, barycentric: Floats) -> Floats:
        """Values (…, size) at points (…, dim)."""
        return np.moveaxis(self._monomials(barycentric), 0, -1) @ self._mixing

    @cached_property
    def lattice(self) -> Ints:
        """The Lagrange nodes (size, dim) as whole numbers that add up to the degree."""
        return np.array([power for power in exponents(self.dim, self.degree) if sum(power) == self.degree])

    @cached_property
    def nodes(self) -> Floats:
        return self.lattice / self.degree if self.degree else np.full((1, self.dim), 1 / self.dim)

    @cached_property
    def lagrange(self) -> Floats:
        """Row j is the Lagrange polynomial of node j in terms of ψ: values at the nodes @ this = coefficients."""
        return np.linalg.inv(self(self.nodes)).T

    def _monomials(self, barycentric: Floats) -> Floats:
        return monomials(2 * np.moveaxis(barycentric[..., 1:] - 1 / self.dim, -1, 0), self.degree)


facet_basis = cache(FacetBasis)
