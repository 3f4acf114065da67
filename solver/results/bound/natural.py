"""The flux q − β s that the Neumann and Robin conditions ask for."""

from typing import NamedTuple

import numpy as np

from solver.results.bound.border import Border
from solver.results.bound.dirichlet import Lifting
from solver.results.bound.modes import modes, on_sides
from solver.results.bound.samples import Samples
from solver.spaces import Rule, simplex_rule
from solver.support import Floats


class NaturalFluxes(NamedTuple):
    """One row for each side. Where β > 0, σ*·n may differ from the projection by r, at the cost ∫ r²/β."""

    border: Border
    projection: Floats  # (sides, modes on a side)
    costs: Floats  # 1 / (the least β × the side's measure)
    rests: Floats  # what the projection misses, as a norm of the flux in the side's simplex
    doubts: Floats  # what a second rule of quadrature changes in it
    squares: Floats  # ∫ β w², and ∫ rest²/β where that is not among the `rests`


def side_rule(dim: int, degree: int) -> Rule:
    return simplex_rule(dim - 1, 2 * degree + 8)


def trace_constants(border: Border, samples: Samples) -> Floats:
    """What a flux with the mean 0 and the root mean square 1 on each side can add to the error.

    ‖v − mean v‖²_F ≤ (|F|/|S|) (1/π² + 2/(dπ)) h² ‖∇v‖²_S, by Gauss's theorem and Payne and Weinberger.
    """
    factor = (1 / np.pi**2 + 2 / (border.tessellation.dim * np.pi)) / border.tessellation.measures[border.simplices]
    return border.measures * samples.reach[border.simplices] * np.sqrt(factor)


def natural_fluxes(border: Border, samples: Samples, s: Floats, lifting: Lifting, degree: int) -> NaturalFluxes:
    """`degree` is that of σ*·n and of `s`."""
    dim = border.tessellation.dim
    rule, check = side_rule(dim, degree), simplex_rule(dim - 1, 2 * degree + 4)

    def on(rule: Rule, polynomials: Floats, degree: int) -> Floats:
        values = np.tensordot(polynomials, modes(on_sides(rule.nodes), degree), (1, 2))
        return values[np.arange(len(border)), border.sides]

    def asked(rule: Rule) -> tuple[Floats, Floats]:
        q, beta = border.values(on_sides(rule.nodes)[border.sides])
        return q - beta * on(rule, s[border.simplices], degree), beta

    (flux, beta), (checked, _) = asked(rule), asked(check)
    psi = modes(rule.nodes, degree)
    projection = flux * rule.weights @ psi
    rest, checked = flux - projection @ psi.T, checked - projection @ modes(check.nodes, degree).T
    norms = np.sqrt([rest**2 @ rule.weights, checked**2 @ check.weights])
    trace = trace_constants(border, samples)
    doubts = trace * (np.abs(norms[0] - norms[1]) + np.abs(checked @ check.weights))

    w = np.zeros((len(border), lifting.w.shape[1]))
    touched = np.isin(border.simplices, lifting.simplices)
    w[touched] = lifting.w[np.searchsorted(lifting.simplices, border.simplices[touched])]
    lifted = border.measures * ((beta * on(rule, w, lifting.degree) ** 2) @ rule.weights)
    least = beta.min(axis=1) * border.measures
    costs = np.divide(1, least, out=np.full(len(border), np.inf), where=least > 0)
    # On a Robin side the rest, being orthogonal to σ*·n, can instead join ∫ r²/β. For a large β that costs less.
    rests, robin = trace * norms.max(axis=0), np.zeros(len(border))
    cheaper = trace**2 > costs * border.measures**2
    robin[cheaper] = (costs * border.measures**2)[cheaper] * norms.max(axis=0)[cheaper] ** 2
    doubts[cheaper] *= np.sqrt(costs[cheaper]) * (border.measures / trace)[cheaper]
    return NaturalFluxes(border, projection, costs, rests * ~cheaper, doubts, robin + lifted)
