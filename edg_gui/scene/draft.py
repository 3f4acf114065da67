"""Lighter layers, for the moments in which the camera moves."""

from dataclasses import replace

import numpy as np

from edg_gui.scene.sampling import STAGE
from edg_gui.scene.scene import Layer
from solver.support import Ints, Progress, silent


def draft_layers(
    layers: tuple[Layer, ...], unrefined: Ints, budget: int, progress: Progress = silent
) -> tuple[Layer, ...]:
    """About `budget` elements in place of `layers`; none if those are light enough as they are.

    `unrefined` are the elements of the field before it was subdivided.
    """
    if sum(len(layer.elements) for layer in layers) <= 2 * budget:
        return ()
    drafts = []
    for layer in layers:
        if layer.role == "field" and len(layer.elements) > budget:
            layer = replace(layer, elements=unrefined)
        if layer.origins is not None:
            drafts.append(_thinned(layer, budget, progress))
        elif len(layer.elements) <= budget // 2:
            drafts.append(layer)
    return tuple(drafts)


def _thinned(layer: Layer, budget: int, progress: Progress) -> Layer:
    """Merge the points in each box of a grid, on ever coarser grids, until few enough elements are left."""
    layer, boxes = _compact(layer, layer.elements), int(np.sqrt(budget / 2))
    while len(layer.elements) > budget:
        progress(STAGE, 1.0)
        low, size = layer.points.min(axis=0), np.ptp(layer.points, axis=0).max()
        keys = np.round((layer.points - low) * (boxes / size)).astype(np.int64) @ (boxes + 1) ** np.arange(3)
        first, merged = np.unique(keys, return_index=True, return_inverse=True)[1:]
        progress(STAGE, 1.0)
        elements = np.sort(merged[layer.elements], axis=1)
        elements = elements[(elements[:, 1:] != elements[:, :-1]).all(axis=1)]
        distinct = np.unique(elements @ len(first) ** np.arange(elements.shape[1]), return_index=True)[1]
        layer, boxes = _compact(layer, first[elements[distinct]]), max(1, boxes * 2 // 3)
    return layer


def _compact(layer: Layer, elements: Ints) -> Layer:
    used = np.zeros(len(layer.points), bool)
    used[elements] = True
    values = None if layer.values is None else layer.values[used]
    renumbered = (np.cumsum(used) - 1)[elements]
    return Layer(layer.role, layer.points[used], renumbered, values, layer.color, layer.size, layer.opacity)
