from math import factorial, prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.spaces.cell_basis import exponents
from solver.spaces.quadrature import simplex_rule
from solver.support.small_matrices import inverse_cholesky


@pytest.mark.parametrize(("dim", "highest"), [(1, 20), (2, 18), (3, 14)])
def test_rules_integrate_every_monomial_that_they_claim(dim, highest):
    for degree in range(highest + 1):
        rule, powers = simplex_rule(dim, degree), exponents(dim, degree)
        means = [factorial(dim) * prod(map(factorial, power)) / factorial(sum(power) + dim) for power in powers]
        assert rule.weights @ (rule.nodes[:, None, 1:] ** np.array(powers)).prod(axis=2) == pytest.approx(
            means, rel=1e-11
        )
        assert rule.nodes.min() > 0
        assert rule.weights.min() > 0


@given(st.integers(1, 16), st.sampled_from([1, 70]), st.integers(0, 100))
def test_the_inverse_cholesky_factor_turns_a_matrix_into_the_identity(size, count, seed):
    factors = np.random.default_rng(seed).normal(size=(count, size, size + 3))
    matrices = factors @ factors.swapaxes(1, 2)
    inverse = inverse_cholesky(matrices)
    assert np.abs(inverse @ matrices @ inverse.swapaxes(1, 2) - np.eye(size)).max() < 1e-10
    assert not np.triu(inverse, 1).any()
