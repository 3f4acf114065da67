"""Arrows of the flux σ_h on a regular grid."""

import numpy as np

from edg_gui.scene import colors
from edg_gui.scene.contours import loose
from edg_gui.scene.crossings import across
from edg_gui.scene.fields import Sites
from edg_gui.scene.pieces import Plane
from edg_gui.scene.scene import Layer
from edg_gui.scene.simplices import in_space
from solver.arrays import Floats
from solver.mesh.mesh import Mesh

ACROSS = {2: 18, 3: 7}  # arrows along the longest side of a plane, and of a solid


def arrow_sites(mesh: Mesh, plane: Plane | None) -> tuple[Sites, float]:
    """Evenly spaced sites in the mesh, on the `plane` if there is one, and their spacing."""
    axes = np.eye(mesh.dim) if plane is None else across(plane.normal)
    spread = mesh.points @ axes.T
    low, high = spread.min(axis=0), spread.max(axis=0)
    spacing = float((high - low).max()) / ACROSS[len(axes)]
    counts = np.maximum(1, np.round((high - low) / spacing))
    rows = [a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in zip(low, high, counts, strict=True)]
    points = np.stack(np.meshgrid(*rows), axis=-1).reshape(-1, len(axes)) @ axes
    points = points if plane is None else plane.project(points)
    cells = mesh.locate(points)
    return Sites(points[cells >= 0, None], cells[cells >= 0]), spacing


def arrow_layers(centres: Floats, vectors: Floats, spacing: float, normal: Floats | None) -> list[Layer]:
    """Arrows for `vectors` no longer than 1, white with a dark rim so that they show on any colour.

    They stand just clear of a surface with the given `normal`, which would hide those that point into it.
    """
    shafts = 0.9 * spacing * in_space(vectors)
    lengths = np.linalg.norm(shafts, axis=1)
    visible = lengths > 0.02 * spacing
    centres, shafts, lengths = centres[visible], shafts[visible], lengths[visible, None]
    if normal is not None:
        centres = centres + np.abs(shafts @ normal)[:, None] / 2 * normal
    sideways = np.cross(shafts, np.array([0.0, 0.0, 1.0]) if normal is None else normal)
    upright = np.linalg.norm(sideways, axis=1) < 1e-3 * lengths[:, 0]
    sideways[upright] = np.cross(shafts[upright], [0.6, 0.48, 0.64])
    sideways *= lengths / np.linalg.norm(sideways, axis=1, keepdims=True)
    tips = centres + shafts / 2
    tails = (tips - shafts, tips - 0.34 * shafts + 0.17 * sideways, tips - 0.34 * shafts - 0.17 * sideways)
    segments = np.concatenate([np.stack([tail, tips], axis=1) for tail in tails])
    return [
        loose("arrows", segments, color=colors.INK, size=2.0, opacity=0.55),
        loose("arrows", segments, color=colors.CHALK, size=0.9),
    ]
