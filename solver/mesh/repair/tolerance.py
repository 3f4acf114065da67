"""How close two things must be to count as touching."""

import numpy as np

from solver.mesh.geometry import length
from solver.mesh.repair.soup import Soup
from solver.support import Floats

_ROUNDING = 16 * np.finfo(float).eps
_OF_EXTENT = 3e-7
OF_EDGE = 1e-3
"""Nothing is ever moved by more than this part of the shortest edge at it."""


def noise(points: Floats) -> float:
    """The error to expect in a position: that of a mesher, or more if the file keeps few digits."""
    largest = float(np.abs(points).max())
    least = _OF_EXTENT * float(np.ptp(points, axis=0).max()) + _ROUNDING * largest
    sample = np.abs(points[:: max(1, len(points) // 2000)]).ravel()
    sample = np.unique(sample[sample > 1e-3 * largest])
    if not len(sample):
        return least
    magnitudes = 10.0 ** np.floor(np.log10(sample))
    # 0.25 is exact and 0.333333 is not: rounding shows as several values that need every one of at least five digits.
    needed = np.full(len(sample), 17)
    for digits in range(12, 0, -1):
        scaled = sample / magnitudes * 10.0 ** (digits - 1)
        needed[np.abs(scaled - np.round(scaled)) < 1e-14 * scaled] = digits
    if 5 <= (digits := needed.max()) <= 12 and (needed >= digits - 1).sum() > 2:
        last_places = magnitudes * 10.0 ** (1 - needed)
        return max(least, 2 * float(last_places[magnitudes == magnitudes.max()].min(initial=largest * 1e-4)))
    if (sample == sample.astype(np.float32)).all() and digits > 12:
        return max(least, 2 * float(np.finfo(np.float32).eps) * largest)
    return least


def point_tolerances(soup: Soup, noise: float) -> tuple[Floats, Floats]:
    """For each point, the distance that is mere rounding, and the distance that a mesher's error may explain."""
    start, end = soup.edges.T
    lengths = length(soup.points.take(start, axis=0) - soup.points.take(end, axis=0))
    longest, shortest = np.zeros(len(soup.points)), np.full(len(soup.points), np.inf)
    np.maximum.at(longest, start, lengths)
    rounding = _ROUNDING * np.abs(soup.points).max(axis=1) + 1e-13 * longest
    lengths[lengths <= rounding[start]] = np.inf
    for ends in (start, end):
        np.minimum.at(shortest, ends, lengths)
    return rounding, np.maximum(rounding, np.minimum(noise, OF_EDGE * shortest))
