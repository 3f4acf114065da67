"""Pieces subdivided finely enough to show a polynomial, with no point shared between them, so that jumps stay."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from edg_gui.scene.fields import Sampler, Sites
from edg_gui.scene.pieces import Pieces
from edg_gui.scene.scene import Layer
from edg_gui.scene.simplices import in_space, lattice
from solver.support import Floats, Ints, Progress

STEPS_ACROSS = 56  # a curve looks smooth with this many straight steps across the picture
MAX_LEVEL = 24
CHUNK = 50_000  # points between two reports of progress
STAGE = "Drawing"


def choose_level(pieces: Pieces, degree: int, size: float, budget: float) -> int:
    """Into how many parts to cut each edge, for a field of a `degree` on a domain of a `size`.

    The small simplices stay within the `budget`, unless the pieces alone exceed it.
    """
    if degree <= 1 or not len(pieces):
        return 1
    some = pieces.corners[:: max(1, len(pieces) // 2000)]
    lengths = np.linalg.norm(some - np.roll(some, 1, axis=1), axis=2).mean(axis=1)
    # Large pieces fill most of the picture, so they weigh most.
    typical = np.average(lengths, weights=lengths**2)
    wanted = max(degree, round(STEPS_ACROSS * typical / size))
    affordable = int((budget / len(pieces)) ** (1 / (pieces.corners.shape[1] - 1)))
    return max(1, min(wanted, affordable, MAX_LEVEL))


def evaluate(sampler: Sampler, sites: Sites, progress: Progress) -> Floats:
    """The values (m, q) at the sites, a chunk at a time."""
    values = np.empty(sites.points.shape[:2])
    step = max(1, CHUNK // sites.points.shape[1])
    for start in range(0, len(values), step):
        progress(STAGE, start / len(values))
        rows = slice(start, start + step)
        facets = None if sites.facets is None else sites.facets[rows]
        values[rows] = sampler(Sites(sites.points[rows], sites.cells[rows], facets))
    return values


@dataclass(frozen=True, eq=False)
class Grid:
    """The lattice of a `level` on each of the `pieces`."""

    pieces: Pieces
    level: int = 1

    @property
    def _lattice(self) -> tuple[Floats, Ints]:
        return lattice(self.pieces.corners.shape[1], self.level)

    def _spread(self, corners: Floats) -> Floats:
        return corners if self.level == 1 else self._lattice[0] @ corners

    @cached_property
    def sites(self) -> Sites:
        return Sites(self._spread(self.pieces.corners), self.pieces.cells, self.pieces.facets)

    @cached_property
    def origins(self) -> Floats:
        return self.sites.points.reshape(-1, self.pieces.corners.shape[2])

    @cached_property
    def points(self) -> Floats:
        """Where the sites are drawn, (m q, 3)."""
        moved = self.pieces.moved
        return in_space(self.origins if moved is None else self._spread(moved).reshape(self.origins.shape))

    @cached_property
    def elements(self) -> Ints:
        weights, small = self._lattice
        return (small + len(weights) * np.arange(len(self.pieces))[:, None, None]).reshape(-1, small.shape[1])

    @cached_property
    def _sources(self) -> dict[str, Any]:
        each, facets = len(self._lattice[1]), self.pieces.facets
        return {
            "origins": self.origins,
            "owners": np.repeat(self.pieces.cells, each),
            "facets": None if facets is None else np.repeat(facets, each),
        }

    def layer(self, role: str, heights: Floats | None = None, **style: Any) -> Layer:
        """The grid as a layer, with `heights` as z if they are given."""
        points = self.points if heights is None else np.column_stack([self.points[:, :2], heights.ravel()])
        sources = self._sources if role in ("field", "backdrop") else {}
        return Layer(role, points, self.elements, **sources, **style)

    def corners_only(self) -> Ints:
        """The pieces themselves, as elements on the grid's points."""
        weights = self._lattice[0]
        return weights.argmax(axis=0) + len(weights) * np.arange(len(self.pieces))[:, None]
