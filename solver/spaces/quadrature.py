"""Quadrature on segments, triangles and tetrahedra."""

from functools import cache
from typing import NamedTuple

import numpy as np

from solver.support import Floats


class Rule(NamedTuple):
    """Barycentric `nodes` (q, d + 1), all inside the simplex, and positive `weights` (q,) that add up to one."""

    nodes: Floats
    weights: Floats

    def points(self, corners: Floats) -> Floats:
        """The nodes (…, q) of simplices whose corners have the coordinates `corners` (…, d + 1)."""
        flat = corners.reshape(-1, corners.shape[-1]) @ self.nodes.T
        return flat.reshape(*corners.shape[:-1], len(self.weights))


@cache
def simplex_rule(dim: int, degree: int) -> Rule:
    """A rule that is exact for polynomials up to `degree`: Gauss on a segment, else that of Xiao and Gimbutas."""
    nodes: Floats
    weights: Floats
    if dim == 1:
        nodes, weights = np.polynomial.legendre.leggauss(degree // 2 + 1)
    else:
        from modepy import XiaoGimbutasSimplexQuadrature

        table = XiaoGimbutasSimplexQuadrature(max(degree, 1), dim)
        nodes, weights = table.nodes, table.weights
    unit = (np.reshape(nodes, (dim, -1)).T + 1) / 2
    return Rule(np.column_stack([1 - unit.sum(axis=1), unit]), weights / weights.sum())
