"""A closer look at a datum in the simplices where its formula may hide something from quadrature.

Interval arithmetic finds them: a narrow peak, a thin layer or a jump makes some part of the formula run through most of
its values within one simplex, however little that part adds to the whole.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.formula import Formula, part_spreads
from solver.mesh.geometry import halves
from solver.problem import DEPTH, Data
from solver.results.bound.descent import batches
from solver.results.bound.modes import modes
from solver.spaces import Rule, simplex_rule
from solver.support import Bools, Floats, Ints, spread_sample

_ABRUPT = 0.7  # of a part's range over the whole mesh
_ROOTS, _ROUNDS = 256, 26  # simplices that are looked at, and halvings of their size
_CUTS = {1: 32, 2: 32, 3: 96}  # in a round, by dimension: the boxes round many tetrahedra share a point
_SMALL = 4  # after so many halvings a short rule will do
_ROUNDING = 1e-12

Values = Callable[[Ints, Floats], Floats]
"""From rows (m,) and barycentric nodes (m, q, corners) to values (channels, m, q)."""


class CloseUp(NamedTuple):
    """What a rule misses of a datum less its projection, (channels, rows) each."""

    rows: Ints
    mean: Floats
    excess: Floats  # of the root mean square, over what the rule saw
    peak: Floats  # the largest value, where the rule saw less than half of the root mean square


@dataclass(frozen=True, eq=False)
class Lens:
    """Simplices with `corners` (m, corners, d), in `cells` or on their sides, where a datum is made of `formulas`."""

    data: Data
    formulas: Sequence[Formula]
    corners: Floats
    cells: Ints

    def look(self, values: Values, rule: Rule, degree: int, smoothing: float = 0) -> CloseUp | None:
        """At the residual of the projection on `degree`, by `rule`. None if no simplex is suspect.

        A feature of the width w acts on the flux like its norm times w^`smoothing`, or else by its whole mass.
        """
        if not (groups := self._suspects()):
            return None
        samples = [spread_sample(group, max(16, _ROOTS // len(groups))) for group in groups]
        rows = np.concatenate(samples)
        ends = np.cumsum([len(sample) for sample in samples])
        found = np.split(self._missed(rows, values, rule, degree, smoothing), ends[:-1], axis=2)
        filled = [_filled(*each) for each in zip(groups, samples, found, strict=True)]
        return CloseUp(np.concatenate(groups), *np.concatenate(filled, axis=2))

    def _missed(self, rows: Ints, values: Values, rule: Rule, degree: int, smoothing: float) -> Floats:
        """The mean, the excess and the peak (3, channels, rows)."""
        phi = modes(rule.nodes, degree)
        plain = values(rows, np.broadcast_to(rule.nodes, (len(rows), *rule.nodes.shape)))
        projection = plain * rule.weights @ phi
        seen = np.sqrt((plain - projection @ phi.T) ** 2 @ rule.weights)

        (roots, pieces, levels), dim = self._pieces(rows), self.corners.shape[1] - 1
        mean, mass, square, peak = np.zeros((4, len(rows), len(plain)))
        damping = 0.25 ** (smoothing * np.maximum(levels - 2, 0))
        for chosen, close_rule in ((levels < _SMALL, rule), (levels >= _SMALL, simplex_rule(dim, 2 * degree + 1))):
            for batch in batches(int(chosen.sum()), len(close_rule.weights) * phi.shape[1]):
                some = np.flatnonzero(chosen)[batch]
                own, nodes, shares = roots[some], close_rule.nodes @ pieces[some], 0.5 ** (dim * levels[some])
                rest = values(rows[own], nodes) - np.einsum("cmi,mqi->cmq", projection[:, own], modes(nodes, degree))
                np.add.at(mean, own, (rest @ close_rule.weights * shares).T)
                np.add.at(mass, own, (np.abs(rest) @ close_rule.weights * shares).T)
                np.add.at(square, own, (rest**2 @ close_rule.weights * shares * damping[some]).T)
                np.maximum.at(peak, own, np.abs(rest).max(axis=2).T)
        close, noise = np.maximum(np.sqrt(square), mass).T, _ROUNDING * np.abs(plain).max(axis=2)
        sizes = np.maximum(np.array([np.abs(mean.T), close - seen, np.where(close > 2 * seen, peak.T, 0)]) - noise, 0)
        sizes[0] *= np.sign(mean.T)
        return sizes

    def _suspects(self) -> list[Ints]:
        """By kind. Each kind is sampled by itself, so that a long jump does not crowd out a single peak."""
        if not len(self.cells) or all(formula.value is not None for formula in self.formulas):
            return []
        kinds = self._kinds(self.corners, self.cells)
        return [np.flatnonzero(kinds == kind) for kind in np.unique(kinds[np.isfinite(kinds)])]

    def _pieces(self, rows: Ints) -> tuple[Ints, Floats, Ints]:
        """Cut `rows` up where they are suspect. Of each piece: its place in `rows`, barycentric corners, and level."""
        origins, dim = self.corners[rows, :1], self.corners.shape[1] - 1
        whole: Floats = self.corners[rows] - origins
        # Below this, points of quadrature could round to a singularity.
        least = 1e-11 * np.abs(origins).max(axis=(1, 2)) / np.abs(whole).max(axis=(1, 2))
        roots, pieces, done = np.arange(len(rows)), whole, []
        for level in range(_ROUNDS + 1):
            kinds = self._kinds(origins[roots] + pieces, self.cells[rows[roots]])
            cut = np.flatnonzero(np.isfinite(kinds) & (least[roots] < 0.5**level) & (level < _ROUNDS))
            if level:
                cut = cut[np.argsort(kinds[cut], kind="stable")[: _CUTS[dim]]]
            kept = np.delete(np.arange(len(roots)), cut)
            done.append((roots[kept], pieces[kept], np.full(len(kept), level)))
            if not len(cut):
                break
            roots, corners = roots[cut], pieces[cut].transpose(2, 0, 1)
            for _ in range(dim):
                roots, corners = np.tile(roots, 2), halves(corners)
            pieces = corners.transpose(1, 2, 0)
        roots, pieces, levels = (np.concatenate(column) for column in zip(*done, strict=True))
        local = pieces @ np.linalg.pinv(whole[:, 1:])[roots]
        return roots, np.concatenate([1 - local.sum(axis=2, keepdims=True), local], axis=2), levels

    def _kinds(self, corners: Floats, cells: Ints) -> Floats:
        """For each simplex, in how many the rarest of its abrupt parts is abrupt; infinite if it has none."""
        abrupt = np.hstack([self._abrupt(corners[rows], cells[rows]) for rows in batches(len(cells), 10)])
        kinds = np.full(len(cells), np.inf)
        for part in abrupt[abrupt.any(axis=1)]:
            kinds[part] = np.minimum(kinds[part], part.sum())
        return kinds

    def _abrupt(self, corners: Floats, cells: Ints) -> Bools:
        """(parts, simplices). A jump along a side is left just outside."""
        sides = list(corners.transpose(1, 2, 0))
        low, high = np.minimum.reduce(sides), np.maximum.reduce(sides)
        margin, own = DEPTH * (high - low), self.data.cells(cells)
        found = part_spreads(self.formulas, low + margin, high - margin, own)
        box = self.data.mesh.bounds[:, :, None]
        if any(formula.arrays for formula in self.formulas):
            box = np.broadcast_to(box, (2, *low.shape))
        whole = part_spreads(self.formulas, box[0], box[1], own)
        abrupt = [(spread >= _ABRUPT * most) & (most > 0) for spread, most in zip(found, whole, strict=True)]
        return np.array([np.broadcast_to(part, len(cells)) for part in abrupt])


def _filled(group: Ints, sample: Ints, found: Floats) -> Floats:
    """What was `found` on a `sample`, and on the rest of its `group` the average. Means may cancel to none."""
    usual = found.mean(axis=2, keepdims=True)
    usual[0] *= np.abs(usual[0]) > 2 * found[0].std(axis=1, keepdims=True) / np.sqrt(len(sample))
    filled = np.repeat(usual, len(group), axis=2)
    filled[:, :, np.searchsorted(group, sample)] = found
    return filled
