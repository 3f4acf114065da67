"""How near the straight faces of a fitted mesh come to a curve."""

from collections.abc import Iterator

import numpy as np

from solver.formula import Formula, borders, value_bounds
from solver.mesh.editing.cuts.levels import Curve, Levels
from solver.mesh.editing.cuts.pieces import boxes
from solver.mesh.geometry import dot, length, unit
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats

_NEWTON_STEPS = 8


def beside_chords(mesh: Mesh, conditions: list[Formula], points: Floats) -> Bools:
    """Which `points` may lie between a curve of the `conditions` and the chords that were fitted to it."""
    found, fitted = np.zeros(len(points), dtype=bool), [each for each in conditions if each in mesh.fitted]
    if not (curves := Levels.of(borders(fitted, mesh.bounds), mesh.bounds).curves):
        return found
    # A small piece may lie beside the long chord of a large one.
    low, high = boxes(mesh.points, mesh.cell_vertices)
    spans = (high - low).max(axis=0)
    for curve in curves:
        least, most = value_bounds(curve.height, (points - spans / 2).T, (points + spans / 2).T)
        near = np.flatnonzero((least < 0) & (most > 0) & ~found)
        found[near] = _beside(curve, points[near], spans)
    return found


def onto_curves(mesh: Mesh, points: Floats, reach: Floats) -> Iterator[tuple[Bools, Floats, Floats]]:
    """For each curve that `mesh` was fitted to: which `points` it comes within `reach` of, where, and its normals."""
    for curve in Levels.of(borders(list(mesh.fitted), mesh.bounds), mesh.bounds).curves:
        feet = points
        with np.errstate(all="ignore"):
            for _ in range(_NEWTON_STEPS):
                heights, gradients = curve(feet)
                feet = feet - gradients * (heights / dot(gradients, gradients))[:, None]
        near = length(feet - points) < reach
        yield near, feet[near], unit(gradients[near])


def _beside(curve: Curve, points: Floats, spans: Floats) -> Bools:
    """A chord of length s misses a curve by s/4 times the angle that its normal turns over s/2. Allow twice that."""
    with np.errstate(all="ignore"):
        heights, gradients = curve(points)
        steps = np.diag(spans / 2)
        turns = [[length(unit(curve(points + way * step)[1]) - unit(gradients)) for way in (-1, 1)] for step in steps]
        allowed = np.nan_to_num(np.max(turns, axis=1)).sum(axis=0) * length(spans * curve.axes) / 2
        return np.abs(heights) <= np.minimum(allowed * length(gradients), curve.gap / 2)
