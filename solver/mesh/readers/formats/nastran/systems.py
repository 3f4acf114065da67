"""Nastran's points, from the rectangular, cylindrical and spherical systems that they are given in."""

from collections.abc import Sequence

import numpy as np

from solver.mesh.readers.formats.nastran.cards import Card
from solver.mesh.readers.raw import Labels
from solver.support import Floats, InputError, Ints

_MOST_NESTED = 200


class Systems:
    """The CORD1 and CORD2 `cards`, and points with their `labels`, `coordinates` and the system of each."""

    def __init__(self, cards: Sequence[Card], labels: Labels, coordinates: Floats, systems: Ints) -> None:
        self._labels, self._coordinates, self._systems = labels, coordinates, systems
        # A CORD1 card may define a second system.
        starts = [(card, at) for card in cards for at in ((1, 5) if card[0][4] == "1" else (1,)) if card.text(at)]
        self._cards = {card.integer(at): (card, at) for card, at in starts}
        self._frames: dict[int, tuple[Floats, Floats]] = {}

    def points(self) -> Floats:
        """All the points in the basic system."""
        points = self._coordinates.copy()
        for system in np.unique(self._systems).tolist():
            points[self._systems == system] = self._basic(points[self._systems == system], system, 0)
        return points

    def _basic(self, local: Floats, system: int, depth: int) -> Floats:
        if system == 0:
            return local
        if system not in self._cards:
            raise InputError(f"its points are in coordinate system {system}, which no CORD1 or CORD2 card defines.")
        if depth > _MOST_NESTED:
            raise InputError(f"its coordinate system {system} is defined through itself.")
        if system not in self._frames:
            self._frames[system] = self._frame(system, depth + 1)
        origin, axes = self._frames[system]
        return origin + _rectangular(local, self._cards[system][0][0][-1]) @ axes

    def _frame(self, system: int, depth: int) -> tuple[Floats, Floats]:
        """From three points: the origin, one on the z axis, and one in the x–z plane."""
        card, at = self._cards[system]
        if card[0][4] == "2":
            given = np.array([card.real(place) for place in range(3, 12)]).reshape(3, 3)
            origin, above, beside = self._basic(given, card.integer(2, 0), depth)
        else:
            rows = self._labels(np.array([card.integer(at + place) for place in (1, 2, 3)]))
            origin, above, beside = (self._basic(self._coordinates[[r]], int(self._systems[r]), depth)[0] for r in rows)
        z = above - origin
        y = np.cross(z, beside - origin)
        if not y.any():
            raise InputError(f"the three points of its coordinate system {system} lie on one line.")
        axes = np.array([np.cross(y, z), y, z])
        return origin, axes / np.linalg.norm(axes, axis=1, keepdims=True)


def _rectangular(local: Floats, kind: str) -> Floats:
    """From (r, θ, z) or (r, θ, φ), with angles in degrees."""
    r, theta, phi = local[:, 0], np.radians(local[:, 1]), np.radians(local[:, 2])
    if kind == "C":
        return np.column_stack([r * np.cos(theta), r * np.sin(theta), local[:, 2]])
    if kind == "S":
        return r[:, None] * np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    return local
