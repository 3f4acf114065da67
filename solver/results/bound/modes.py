"""Polynomials on a simplex, in a basis φ by rising degree with mean(φ_i φ_j) = δ_ij."""

from functools import cache, lru_cache
from typing import Any

import numpy as np

from solver.spaces import simplex_rule
from solver.support import Floats

_FEW = 8000  # coordinates: the nodes of the rules, which come back at every bound


def modes(nodes: Floats, degree: int) -> Floats:
    """Values (…, modes) at barycentric `nodes` (…, d + 1)."""
    if nodes.size > _FEW:
        return _evaluated(nodes, degree)
    return _remembered(nodes.astype(float).tobytes(), nodes.shape, degree).copy()


@lru_cache(maxsize=64)
def _remembered(nodes: bytes, shape: tuple[int, ...], degree: int) -> Floats:
    return _evaluated(np.frombuffer(nodes).reshape(shape), degree)


def _evaluated(nodes: Floats, degree: int) -> Floats:
    functions, _, scale = _basis(nodes.shape[-1] - 1, degree)
    unit = 2 * nodes.reshape(-1, nodes.shape[-1])[:, 1:].T - 1
    values = np.stack([function(unit) + np.zeros(unit.shape[1]) for function in functions], axis=-1)
    return scale * values.reshape(*nodes.shape[:-1], len(functions))


@cache
def mode_derivatives(dim: int, degree: int) -> Floats:
    """D (modes, d, modes of degree − 1), with ∂φ_i/∂ξ_a = Σ_j D[i, a, j] φ_j."""
    rule, (_, gradients, scale) = simplex_rule(dim, 2 * degree - 2), _basis(dim, degree)
    unit = 2 * rule.nodes[:, 1:].T - 1
    slopes = np.array([[part + 0 * rule.weights for part in gradient(unit)] for gradient in gradients])
    return (2 * scale * slopes * rule.weights) @ modes(rule.nodes, degree - 1)


def on_sides(nodes: Floats) -> Floats:
    """Barycentric `nodes` (q, d) of a facet as those (d + 1, q, d + 1) on each side of a simplex."""
    return np.stack([np.insert(nodes, side, 0.0, axis=1) for side in range(nodes.shape[1] + 1)])


def regular_metric(dim: int) -> Floats:
    """JᵀJ of a regular simplex."""
    return (1 + np.eye(dim)) / 2


@cache
def _basis(dim: int, degree: int) -> tuple[list[Any], list[Any], float]:
    import modepy

    basis = modepy.orthonormal_basis_for_space(modepy.PN(dim, degree), modepy.Simplex(dim))
    order = np.argsort(np.array(basis.mode_ids).reshape(-1, dim).sum(axis=1), kind="stable")
    functions, gradients = ([parts[i] for i in order] for parts in (basis.functions, basis.gradients))
    return functions, gradients, 1 / float(functions[0](np.full((dim, 1), -0.5))[0])
