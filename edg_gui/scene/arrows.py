"""Arrows of the flux σ_h on a regular grid."""

import numpy as np

from edg_gui.scene import colors
from edg_gui.scene.contours import loose
from edg_gui.scene.crossings import across
from edg_gui.scene.fields import Sites
from edg_gui.scene.pieces import Plane
from edg_gui.scene.scene import Layer
from edg_gui.scene.simplices import in_space
from solver.mesh import Mesh
from solver.support import Bools, Floats

ACROSS = {2: 14, 3: 6}  # arrows along the longest side of a plane, and of a solid

# The corners of an arrow of length 1, along it and across it, starting at the tip.
_SHAPE = np.array([(0.5, 0), (0.08, 0.2), (0.08, 0.06), (-0.5, 0.06), (-0.5, -0.06), (0.08, -0.06), (0.08, -0.2)])
_TRIANGLES = np.array([(0, 1, 6), (2, 3, 4), (2, 4, 5)])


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


def arrows_on_surface(centres: Floats, vectors: Floats, spacing: float, normal: Floats) -> list[Layer]:
    """Arrows for `vectors` no longer than 1, white with a dark rim so that they show on any colour.

    They stand clear of the surface with the given `normal`, which would hide those that point into it.
    """
    shafts, visible = _shafts(vectors, spacing)
    clear = centres[visible] + (np.abs(shafts @ normal)[:, None] / 2 + 0.01 * spacing) * normal
    corners = _corners(clear, shafts, _sideways(shafts, normal))
    rim = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    return [
        loose("arrows", corners[:, _TRIANGLES].reshape(-1, 3, 3), color=colors.CHALK),
        loose("arrows", rim, color=colors.INK, size=0.4, opacity=0.9),
    ]


def arrows_in_space(centres: Floats, vectors: Floats, spacing: float, values: Floats | None) -> list[Layer]:
    """Arrows of two crossed blades, which show from any side, in the colours of the `values`."""
    shafts, visible = _shafts(vectors, spacing)
    first = _sideways(shafts, np.array([0.0, 0.0, 1.0]))
    blades = np.stack([_corners(centres[visible], shafts, side) for side in (first, _sideways(shafts, first))], axis=1)
    coloured = None if values is None else np.repeat(values[visible], 2 * _TRIANGLES.size)
    return [loose("arrows", blades[:, :, _TRIANGLES].reshape(-1, 3, 3), values=coloured, color=colors.PENCIL)]


def _shafts(vectors: Floats, spacing: float) -> tuple[Floats, Bools]:
    visible = np.linalg.norm(vectors, axis=1) > 0.02
    return 0.95 * spacing * in_space(vectors[visible]), visible


def _sideways(shafts: Floats, normal: Floats) -> Floats:
    """As long as the shafts, and at right angles to them and to `normal`."""
    lengths, sideways = np.linalg.norm(shafts, axis=1), np.cross(shafts, normal)
    upright = np.linalg.norm(sideways, axis=1) < 1e-3 * lengths * np.linalg.norm(normal, axis=-1)
    sideways[upright] = np.cross(shafts[upright], [0.6, 0.48, 0.64])
    return sideways * (lengths / np.linalg.norm(sideways, axis=1))[:, None]


def _corners(centres: Floats, shafts: Floats, sideways: Floats) -> Floats:
    return centres[:, None] + _SHAPE @ np.stack([shafts, sideways], axis=1)
