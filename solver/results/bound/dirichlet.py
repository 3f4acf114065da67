"""What s misses of the Dirichlet values: a lifting w of g − s, and the search for jumps in g."""

from typing import NamedTuple

import numpy as np

from solver.results.bound.border import Border
from solver.results.bound.elements import numbering, potential_element
from solver.results.bound.modes import modes, on_sides
from solver.results.bound.samples import Samples
from solver.results.bound.tessellation import subsets
from solver.spaces import simplex_rule
from solver.support import Floats, Ints

_SURPLUS = 3  # of the degree of w over that of s
_ZOOMS, _SAMPLES = 11, 9
_SAME = 1e-6  # values that differ by less than this share of their range are one value, typed with a few digits


class Lifting(NamedTuple):
    """w on the `simplices` that have an edge on the Dirichlet boundary. It is zero on the others."""

    simplices: Ints
    degree: int
    w: Floats  # (simplices, modes)
    doubts: Floats  # on every simplex, about the same of what s + w still misses
    jump: Floats | None  # a point where g jumps


def lifting(border: Border, samples: Samples, s: Floats, s_degree: int) -> Lifting:
    tessellation, degree = border.tessellation, s_degree + _SURPLUS
    dim, element = tessellation.dim, potential_element(tessellation.dim, degree)
    if not len(border):
        none = np.zeros(len(tessellation))
        return Lifting(border.simplices, degree, np.empty((0, len(element.nodes))), none, None)
    edges = tessellation.entities[1]
    in_side = np.array([[side not in edge for edge in subsets(dim, 2)] for side in range(dim + 1)])
    simplices = np.flatnonzero(np.isin(edges, edges[border.simplices][in_side[border.sides]]).any(axis=1))
    numbers, dofs = np.unique(numbering(tessellation, element.counts, simplices), return_inverse=True)
    dofs, rows = dofs.reshape(len(simplices), -1), np.searchsorted(simplices, border.simplices)

    on_side = element.on_side[border.sides]
    nodes, given = element.nodes[on_side], dofs[rows[:, None], on_side]
    g = border.values(nodes)[0]
    missed = g - np.take_along_axis(s[border.simplices] @ modes(element.nodes, s_degree).T, on_side, axis=1)
    values, on_border = np.zeros(len(numbers)), np.zeros(len(numbers), dtype=bool)
    values[given], on_border[given] = missed, True
    mismatch = np.abs(values[given] - missed)
    on_border[dofs[:, : dim + 1]], values[dofs[:, : dim + 1]] = False, 0  # s has the value of g at a vertex
    coefficients = values[dofs] @ element.interpolation * on_border[dofs]
    w = coefficients @ element.shapes

    rule = simplex_rule(dim - 1, 2 * degree + 2)
    between = on_sides(rule.nodes)
    total = w[rows]
    total[:, : s.shape[1]] += s[border.simplices]
    fitted = np.einsum("mi,sqi->msq", total, modes(between, degree), optimize=True)[np.arange(len(rows)), border.sides]
    rest = np.sqrt((border.values(between[border.sides])[0] - fitted) ** 2 @ rule.weights)
    doubts = rest * degree * np.sqrt(border.across(samples.conductivity) * border.measures / border.heights)

    noise = _SAME * np.ptp(g) + 1e-12 * (np.abs(g).max() + np.ptp(s[:, 0]))
    jump: Floats | None
    if mismatch.max() > noise:
        jump = border.coordinates(nodes).reshape(dim, -1)[:, mismatch.argmax()]
    else:
        jump = _jump_within(border[rest > np.maximum(0.01 * noise, 0.01 * np.abs(missed).max(axis=1))], noise)
    simplices, w = simplices[w.any(axis=1)], w[w.any(axis=1)]
    return Lifting(simplices, degree, w, border.gathered(doubts), jump)


def _jump_within(border: Border, noise: float) -> Floats | None:
    """Zoom in on the largest step of g along each edge. At a jump the step stays, and anywhere else it shrinks."""
    if not len(border):
        return None
    dim = border.tessellation.dim
    ends = on_sides(np.eye(dim))[border.sides][:, subsets(dim - 1, 2)]
    border = border[np.repeat(np.arange(len(border)), ends.shape[1])]
    start, end = ends.reshape(-1, 2, dim + 1).swapaxes(0, 1)
    each, sizes = np.arange(len(border)), []
    for _ in range(_ZOOMS):
        nodes = np.linspace(start, end, _SAMPLES, axis=1)
        steps = np.diff(border.values(nodes)[0], axis=1)
        steps = np.abs(steps - np.median(steps, axis=1, keepdims=True))
        largest = steps.argmax(axis=1)
        start, end = nodes[each, largest], nodes[each, largest + 1]
        sizes.append(steps[each, largest])
    jumps = sizes[-1] > np.maximum(noise, 0.9 * sizes[-3])
    return border.coordinates(start[:, None])[:, jumps.argmax(), 0] if jumps.any() else None
