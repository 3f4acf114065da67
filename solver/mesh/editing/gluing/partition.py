"""Dividing points into compact parts of about equal numbers, the same on every machine."""

import numpy as np

from solver.mesh.geometry import sums_by
from solver.support import Floats, Ints, Ragged

_LLOYD_STEPS = 8
# Slight distortions that decide between the equal widths, levels and distances of a grid.
_STRETCH = 1 - 1e-4 * np.sqrt([2, 3, 5])
_TILT = 1e-5 * np.sqrt([7, 11, 13])


def compact_parts(points: Floats, groups: Ints, counts: Ints) -> Ints:
    """A label for each point, with `counts[g]` labels in group g: recursive bisection, rounded off by Lloyd's steps."""
    from scipy.spatial import KDTree

    labels, dim = bisected(points, groups, counts), points.shape[1]
    points = (points - points[0]) / (np.ptp(points, axis=0).max() or 1.0)
    # In one more dimension the groups lie far apart.
    heights, levels = 4.0 * groups, 4.0 * np.repeat(np.arange(len(counts)), counts)
    for _ in range(_LLOYD_STEPS):
        sizes = np.bincount(labels)
        means = sums_by(labels, points, len(sizes)) / sizes[:, None]
        spreads = np.bincount(labels, np.abs(points - means[labels]).sum(axis=1)) / sizes
        tree = KDTree(np.column_stack([means + spreads[:, None] * _TILT[:dim], levels]))
        nearest = tree.query(np.column_stack([points, heights]))[1]
        while (emptied := np.bincount(nearest, minlength=len(sizes)) == 0).any():
            nearest = np.where(emptied[labels], labels, nearest)
        if (nearest == labels).all():
            break
        labels = nearest
    return labels


def bisected(points: Floats, groups: Ints, counts: Ints) -> Ints:
    """Halve each group across its longest extent, again and again, until it is in `counts[g]` parts."""
    dim, parts = points.shape[1], Ragged.grouped(groups, np.arange(len(points)), len(counts))
    while counts.max() > 1:
        rows, starts, at = parts.rows, parts.offsets[:-1], points[parts.values]
        at = at - np.minimum.reduceat(at, starts)[rows]
        widths = np.maximum.reduceat(at, starts) * _STRETCH[:dim]
        axes, longest = widths.argmax(axis=1), np.maximum(widths.max(axis=1), np.finfo(float).tiny)
        levels = (at[np.arange(len(at)), axes[rows]] + at @ _TILT[:dim]) / longest[rows]
        # Parts about as wide as long: n of them lie in so many layers, and half of the layers go to each side.
        bulk = np.maximum(widths / longest[:, None], 1e-9).prod(axis=1)
        layers = np.clip(np.round((counts / bulk) ** (1 / dim) + 1e-3), 2, np.maximum(counts, 2)).astype(np.int64)
        lower = (2 * counts * (layers // 2) + layers - 1) // (2 * layers)
        first = (2 * parts.sizes * lower + counts) // (2 * counts)
        sizes, counts = np.stack([first, parts.sizes - first], 1).ravel(), np.stack([lower, counts - lower], 1).ravel()
        order = np.argsort(2.0 * rows + levels, kind="stable")
        parts, counts = Ragged.from_sizes(parts.values[order], sizes[counts > 0]), counts[counts > 0]
    labels = np.empty(len(points), dtype=np.int64)
    labels[parts.values] = parts.rows
    return labels
