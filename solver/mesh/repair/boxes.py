"""Finding the shapes that may touch, and telling whether they do."""

from collections.abc import Iterator

import numpy as np

from solver.support import Floats, Ints, Ragged

Boxes = tuple[Floats, Floats]
"""The lowest and the highest corners, each (n, d)."""

_PAIRS_AT_ONCE = 60_000


def boxes_of(points: Floats, rows: Ragged, margin: Floats | float = 0.0) -> Boxes:
    corners, margin = points.take(rows.values, axis=0), np.reshape(margin, (-1, 1))
    starts = rows.offsets[:-1]
    return np.minimum.reduceat(corners, starts) - margin, np.maximum.reduceat(corners, starts) + margin


def meeting(asked: Boxes, stored: Boxes) -> Iterator[tuple[Ints, Ints]]:
    """The pairs (asked, stored) of boxes that meet, in batches.

    A binary tree of boxes serves graded and stretched meshes, where bins of one size or balls would not.
    """
    order = _along_curve(stored[0] + stored[1])
    # With the high corner negated, two boxes meet if one row is nowhere greater than the other.
    bounds = np.vstack([stored[0][order].T, -stored[1][order].T])
    reach = np.vstack([asked[1].T, -asked[0].T])
    levels = [np.pad(bounds, ((0, 0), (0, 2 ** len(order).bit_length() - len(order))), constant_values=np.inf)]
    while levels[-1].shape[1] > 1:
        levels.append(np.minimum(levels[-1][:, ::2], levels[-1][:, 1::2]))
    waiting = [(len(levels) - 1, np.arange(reach.shape[1]), np.zeros(reach.shape[1], dtype=np.int64))]
    while waiting:
        level, boxes, nodes = waiting.pop()
        if len(boxes) > _PAIRS_AT_ONCE:
            half = len(boxes) // 2
            waiting += [(level, boxes[half:], nodes[half:]), (level, boxes[:half], nodes[:half])]
            continue
        met = (levels[level].take(nodes, axis=1) <= reach.take(boxes, axis=1)).all(axis=0)
        boxes, nodes = boxes[met], nodes[met]
        if level == 0:
            yield boxes, order[nodes]
        else:
            waiting.append((level - 1, np.repeat(boxes, 2), (2 * nodes[:, None] + np.arange(2)).ravel()))


def gaps(first: Floats, second: Floats, axes: Floats) -> Floats:
    """How far apart pairs of shapes (m, corners, d) lie along unit `axes` (m, a, d); negative where they overlap.

    An axis of length zero separates nothing.
    """
    one, other = (np.ascontiguousarray((shape @ axes.swapaxes(1, 2)).swapaxes(0, 1)) for shape in (first, second))
    apart = np.maximum(one.min(axis=0) - other.max(axis=0), other.min(axis=0) - one.max(axis=0))
    return np.where(axes.any(axis=2), apart, -np.inf)


def _along_curve(centres: Floats) -> Ints:
    """An order that keeps neighbours together: the Z-curve through the ranks of the coordinates."""
    count, dim = centres.shape
    codes = np.zeros(count, dtype=np.int64)
    for axis in range(dim):
        ranks = (np.searchsorted(np.sort(centres[:, axis]), centres[:, axis]) << 12) // max(count, 1)
        for bit in range(12):
            codes |= (ranks >> bit & 1) << (dim * bit + axis)
    return np.argsort(codes)
