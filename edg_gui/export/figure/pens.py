"""How thick the lines and markers of a pane are in print."""

from dataclasses import replace

import numpy as np

from edg_gui.scene import EDGE_WIDTH, Layer, Pane

THINNEST = 0.3  # points: journals refuse finer lines, which a press may lose
_WINDOW_PANE = 100.0  # mm: the size of picture for which a scene's line widths are chosen
_REACH = 0.0026  # of the picture, for each point of a line's or a marker's size


def penned(pane: Pane, size_mm: float, line_width: float | None) -> Pane:
    """With the widths for a picture of this size. Edges get the `line_width`, and other lines stay in proportion.

    Lines shrink with the pane, or a fine mesh would print as a black square; text never does.
    """
    weight = float(np.clip((size_mm / _WINDOW_PANE) ** 0.8, 0.25, 1.5))
    of_lines = max(weight, THINNEST / EDGE_WIDTH) if line_width is None else line_width / EDGE_WIDTH

    def sized(layer: Layer) -> Layer:
        if layer.elements.shape[1] != 2:
            return replace(layer, size=weight * layer.size)
        # A field on the skeleton is as thick as its cells allow, whatever the width of edges.
        size = max(THINNEST, (weight if layer.role in ("field", "casing") else of_lines) * layer.size)
        if line_width is not None and layer.role == "edges":
            size = line_width
        elif layer.role == "casing":
            size = max(size, 1.6 * THINNEST)
        return replace(layer, size=size, spacing=layer.spacing and layer.spacing / of_lines)

    return replace(pane, layers=tuple(map(sized, pane.layers)))


def overhang(panes: tuple[Pane, ...]) -> float:
    """How far thick lines and markers on the boundary reach past it, as a fraction of the picture."""
    marked = [layer for pane in panes for layer in pane.layers if layer.role in ("field", "casing", "nodes")]
    return _REACH * max((layer.size for layer in marked if layer.elements.shape[1] < 3), default=0.0)
