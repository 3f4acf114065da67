"""A point source as a polynomial, so that every way of integrating f takes it along."""

import numpy as np

from solver.spaces import monomials, whitening
from solver.support import Floats


def projected_delta(at: Floats, points: Floats, weights: Floats, degree: int) -> Floats:
    """Values δ_h (q,) at a cell's quadrature `points` (d, q) with Σ w δ_h v = v(`at`) for every v of `degree`."""
    offsets = np.column_stack([points, at]) - (points @ weights / weights.sum())[:, None]
    values = monomials(whitening((offsets @ offsets.T)[None] / offsets.shape[1])[0] @ offsets, degree)
    roots = np.sqrt(np.abs(weights))
    scaled = np.linalg.lstsq(values[:, :-1] * roots, values[:, -1], rcond=None)[0]
    return np.divide(scaled * roots, weights, out=np.zeros_like(weights), where=weights != 0)
