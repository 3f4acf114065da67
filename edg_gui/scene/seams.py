"""Between the cells of a lifted field: a jump of a pixel or two would show only as specks of the background."""

import numpy as np

from edg_gui.scene.sampling import Grid
from edg_gui.scene.scene import Layer
from solver.support import Floats

_WIDEST = 0.015  # of the height: a larger jump stays open, to be seen
_NARROWEST = 1e-4


def seams(sides: Grid, values: Floats, heights: Floats, height: float) -> Layer:
    """Upright strips that close the small jumps. `sides` has each edge once for each of its cells."""
    facets, count = sides.pieces.facets, values.shape[1]
    assert facets is not None
    order = np.argsort(facets, kind="stable")
    twice = np.flatnonzero(facets[order[1:]] == facets[order[:-1]])
    first, second = order[twice], order[twice + 1]
    gaps = np.abs((heights[first] - heights[second]) / height)
    gaps = np.maximum(gaps[:, 1:], gaps[:, :-1])
    pairs, steps = np.nonzero((gaps > _NARROWEST) & (gaps < _WIDEST))
    a, b = first[pairs] * count + steps, second[pairs] * count + steps
    elements = np.concatenate([np.column_stack([a, a + 1, b + 1]), np.column_stack([a, b + 1, b])])
    return Layer("seams", np.column_stack([sides.points[:, :2], heights.ravel()]), elements, values.ravel())
