"""Preconditioned conjugate gradients, stopped by an estimate of the error.

A small residual is no proof of a small error when the materials differ by orders of magnitude. The preconditioned
residual z, divided by the least eigenvalue of the preconditioned matrix, is one; the iteration yields that eigenvalue.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.linear.bands import Bands
from solver.support import Floats, Progress

# The energy norm hardly sees a region that conducts poorly, so the largest error is bounded too, more loosely.
_POINTWISE = 100


class Iteration(NamedTuple):
    values: Floats
    steps: int
    converged: bool


def conjugate_gradients(
    bands: Bands,
    rhs: Floats,
    precondition: Callable[[Floats, Floats], float],
    tolerance: float,
    goes_on: Callable[[int, float], bool],
    progress: Progress,
) -> Iteration:
    """Iterate from zero until the estimated relative error in the energy norm is below `tolerance`.

    `goes_on` says whether to take another step after so many, given about how many more it will take.
    """
    values, direction, product, z = np.zeros((4, len(rhs)))
    residual = rhs.copy()
    alphas: list[float] = []
    betas = [0.0]
    energy, least, done = 0.0, 1.0, [0.0]  # the share of the digits after each step

    def turn(band: int, rows: slice) -> None:
        direction[rows] *= betas[-1]
        direction[rows] += z[rows]
        product[rows] = 0

    def advance(band: int, rows: slice) -> None:
        product[rows] *= alphas[-1]
        residual[rows] -= product[rows]
        values[rows] += np.multiply(direction[rows], alphas[-1], out=product[rows])

    def small(least: float) -> bool:
        return (
            rz <= tolerance**2 * least * energy
            and np.abs(z).max() <= _POINTWISE * tolerance * least * np.abs(values).max()
        )

    rz = precondition(residual, z)
    while goes_on(len(alphas), _steps_left(done)) and rz > 0:
        bands.each(turn)
        bands.add_product(direction, product)
        if not (curvature := float(direction @ product)) > 0:
            break
        alphas.append(rz / curvature)
        energy += alphas[-1] * rz
        bands.each(advance)
        previous, rz = rz, precondition(residual, z)
        if rz < 0:
            break
        if small(least) and small(least := _least_eigenvalue(np.array(alphas), np.array(betas))):
            return Iteration(values, len(alphas), True)
        betas.append(rz / previous)
        done.append(max(done[-1], np.log(max(rz / energy, tolerance**2)) / np.log(tolerance**2)))
        progress("Solving", done[-1])
    return Iteration(values, len(alphas), False)


def _steps_left(done: list[float]) -> float:
    """At the pace of the later half of the steps so far."""
    half = len(done) // 2
    return (1 - done[-1]) * half / max(done[-1] - done[-1 - half], 1e-9)


def _least_eigenvalue(alphas: Floats, betas: Floats) -> float:
    """Of the Lanczos matrix that the step lengths define."""
    from scipy.linalg import eigvalsh_tridiagonal

    diagonal = 1 / alphas
    diagonal[1:] += betas[1:] / alphas[:-1]
    least = eigvalsh_tridiagonal(diagonal, np.sqrt(betas[1:]) / alphas[:-1], select="i", select_range=(0, 0))
    return min(1.0, float(least[0]))
