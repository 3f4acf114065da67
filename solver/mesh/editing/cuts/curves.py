"""Cutting along curves. Pieces are halved until one is nearly flat in each, so that no inclusion or shell is lost."""

from collections.abc import Callable

import numpy as np

from solver.formula import value_bounds
from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.editing.cuts.pieces import Pieces, boxes, handed_down
from solver.mesh.editing.cuts.rounds import cut_along
from solver.mesh.geometry import length, unit, vertex_means
from solver.support import Bools, Floats, Ints, Progress, Ragged

# The angle by which a curve's normal may turn from the middle of a piece to a vertex.
_MOST_TURN = 0.5
# No piece is halved below this share of its cell, and no more pieces are halved than so many.
_SMALLEST, _MOST_HALVED = 1e-6, 20_000
# How often a piece that would get the wrong rule is halved and cut again.
_RETRIES = 2
# Halving planes lie at dyadic fractions from here, so that neighbours choose the same and none runs along a grid.
_ORIGIN = -np.sqrt([2, 3, 5]) / 10

Undecided = Callable[[Ints, Floats, Floats], Bools]
"""Whether a rule may turn within boxes (low, high) that lie in the given cells or faces of the mesh."""


def cut_along_curves(
    pieces: Pieces, levels: Levels, pairs: Ints, undecided: Undecided, progress: Progress
) -> tuple[Pieces, Floats]:
    """The pieces after cutting `pairs` (piece, curve), and points (m, d) near which a curve is too fine to follow."""
    pieces, pairs, lost = _resolved(pieces, levels, pairs, undecided, progress)
    for retry in range(_RETRIES, -1, -1):
        pieces, sources = cut_along(pieces, levels, pairs, progress)
        if not retry or not len(pairs) or not len(pairs := _astray(pieces, levels, handed_down(pairs, sources))):
            break
        chosen, places = np.unique(pairs[:, 0], return_inverse=True)
        low, high = boxes(pieces.points, pieces.corners(chosen))
        pieces, sources = _halved(pieces, chosen, low, _varying(levels, places, pairs[:, 1], low, high), progress)
        pairs = handed_down(pairs, sources)
    return pieces, lost


def _astray(pieces: Pieces, levels: Levels, pairs: Ints) -> Ints:
    """The pairs whose piece is so thin that the curve bulges past its centroid: it would get the other side's rule."""
    corners = pieces.corners(pairs[:, 0])
    heights = levels.heights(pairs[corners.rows, 1], pieces.points[corners.values])[0]
    chosen, places = np.unique(pairs[:, 0], return_inverse=True)
    centres = levels.heights(pairs[:, 1], pieces.moments(chosen)[1][places])[0]
    return pairs[np.minimum.reduceat(heights * np.sign(centres)[corners.rows], corners.offsets[:-1]) < -np.abs(centres)]


def _resolved(
    pieces: Pieces, levels: Levels, pairs: Ints, undecided: Undecided, progress: Progress
) -> tuple[Pieces, Ints, Floats]:
    """Smaller pieces where the curves need them, the pairs among these, and where that was given up."""
    lost, budget, least = pieces.points[:0], _MOST_HALVED, None
    while len(pairs):
        chosen, places = np.unique(pairs[:, 0], return_inverse=True)
        corners = pieces.corners(chosen)
        low, high = boxes(pieces.points, corners)
        sizes, parents = (high - low).max(axis=1), pieces.parents[chosen]
        if least is None:
            least = np.zeros(parents.max() + 1)
            np.maximum.at(least, parents, _SMALLEST * sizes + 1e-10 * length(high))
        near = undecided(parents, low, high)[places] & _may_cross(levels, pairs[:, 1], low[places], high[places])
        if not len(pairs := pairs[near]):
            break
        bent = _bent(pieces, levels, pairs, corners.take(places[near]))
        high = _varying(levels, places[near][bent], pairs[bent, 1], low, high)
        coarse = np.unique(places[near][bent])
        halved = coarse[(high - low)[coarse].max(axis=1) > least[parents[coarse]]]
        if not len(halved) or len(halved) > budget:
            lost = vertex_means(pieces.points, corners)[coarse]
            break
        count, budget = len(pieces.parents), budget - len(halved)
        pieces, sources = _halved(pieces, chosen[halved], low[halved], high[halved], progress)
        pairs, budget = handed_down(pairs, sources), budget * (len(sources) > count)
    return pieces, pairs, lost


def _may_cross(levels: Levels, numbers: Ints, low: Floats, high: Floats) -> Bools:
    """False where a curve surely misses a box."""
    found = np.zeros(len(numbers), dtype=bool)
    for curve, own in levels.by_curve(numbers):
        least, most = value_bounds(curve.height, low[own].T, high[own].T)
        found[own] = (least < 0) & (most > 0)
    return found


def _bent(pieces: Pieces, levels: Levels, pairs: Ints, corners: Ragged) -> Bools:
    """Whether a curve may turn too much within its piece, close on itself there, or bulge past the next curve."""
    (chosen, numbers), rows = pairs.T, corners.rows
    low, high = boxes(pieces.points, corners)
    with np.errstate(all="ignore"):
        gradients = pieces.along(chosen, levels.heights(numbers, vertex_means(pieces.points, corners))[1])
        heights, at_corners = levels.heights(numbers[rows], pieces.points[corners.values])
        normals, at_corners = unit(gradients), unit(pieces.along(chosen[rows], at_corners))
        turns = np.maximum.reduceat(length(at_corners - normals[rows]), corners.offsets[:-1])
        bent = ~(turns < _MOST_TURN)
        for curve, own in levels.by_curve(numbers):
            slopes = np.array([value_bounds(slope, low[own].T, high[own].T) for slope in curve.slopes])
            rising = np.nan_to_num(slopes * normals[own].T[:, None]).min(axis=1).sum(axis=0) > 0
            spans = (high - low)[own] * curve.axes
            sagittas = turns[own] * length(spans) / 4
            bent[own] |= ~rising | (2 * sagittas * length(gradients[own]) > curve.gap)
    return bent & ~np.isnan(corners.sum(heights))


def _varying(levels: Levels, places: Ints, numbers: Ints, low: Floats, high: Floats) -> Floats:
    """`high`, but `low` along the axes that no curve of a box depends on: a cylinder needs no halving along its own."""
    varying = np.zeros(low.shape, dtype=bool)
    np.logical_or.at(varying, places, np.array([curve.axes for curve in levels.curves])[numbers])
    return np.where(varying, high, low)


def _halved(pieces: Pieces, chosen: Ints, low: Floats, high: Floats, progress: Progress) -> tuple[Pieces, Ints]:
    """Cut across the longest side of each box, by the coarsest dyadic plane within its middle third."""
    dim, each, scale = low.shape[1], np.arange(len(low)), np.ptp(pieces.points, axis=0).max()
    # Of sides that are equal to rounding, the first.
    axes = ((high - low) * (1 - 1e-6 * np.arange(dim))).argmax(axis=1)
    start, end = (ends[each, axes] / scale - _ORIGIN[axes] for ends in (low, high))
    start, end = start + (end - start) / 3, end - (end - start) / 3
    fine = 2.0 ** np.floor(np.log2(end - start))
    coarse = np.ceil(start / (2 * fine)) * 2 * fine
    offsets = (np.where(coarse <= end, coarse, np.ceil(start / fine) * fine) + _ORIGIN[axes]) * scale
    planes, numbers = np.unique(np.column_stack([axes, offsets]), axis=0, return_inverse=True)
    levels = Levels(np.eye(dim)[planes[:, 0].astype(np.int64)], planes[:, 1])
    return cut_along(pieces, levels, np.column_stack([chosen, numbers.ravel()]), progress)
