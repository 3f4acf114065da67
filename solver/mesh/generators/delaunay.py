"""Delaunay triangulations, by Qhull or by the compiled kernel."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay

from solver.mesh.generators.ordering import z_order
from solver.mesh.geometry import cross2, dot, length
from solver.support import Floats, Ints

# Q5 leaves out a last check of the hull, and Q12 accepts wide facets.
_OPTIONS = "Qt Qbb Q5 Q12"
# Simplices round the unit ball, skewed so that they share no symmetry with a domain.
_GHOSTS = {
    2: np.array([(-2.1, -1.2), (2.0, -1.3), (0.1, 2.4)]),
    3: np.array([(2.0, 2.1, 1.9), (2.2, -2.0, -2.1), (-1.9, 2.3, -2.0), (-2.1, -2.2, 2.0)]),
}


@dataclass(frozen=True, eq=False)
class Triangulation:
    points: Floats  # those given, then d + 1 ghosts
    simplices: Ints
    neighbours: Ints  # across from each vertex; −1 outside


def delaunay(points: Floats, bounds: Floats, compiled: bool = False) -> Triangulation:
    """Triangulate `points` together with ghosts round them, which are further from the box `bounds` than it is wide.

    So no given point is on the hull, where Qhull makes flat simplices, and no ghost's Voronoi cell meets the box.
    The `compiled` kernel is for random points in the plane.
    """
    centre = bounds.mean(axis=0)
    scale = length(bounds[1] - bounds[0]) / 2 + length(points - centre).max()
    ghosts = _GHOSTS[points.shape[1]]
    scaled, unscaled = np.vstack([(points - centre) / scale, ghosts]), np.vstack([points, centre + scale * ghosts])
    if compiled:
        from solver.compiled import delaunay_triangles, floats, ints

        # Along a curve, in ever denser rounds: each point is near the last, and has few edges to flip.
        order = z_order(points)
        rounds = sum((np.arange(len(order)) % 8**power > 0).astype(np.int8) for power in range(1, 6))
        with suppress(ArithmeticError):
            corners, across = delaunay_triangles(floats(scaled), ints(order[np.argsort(rounds, kind="stable")]))
            return Triangulation(unscaled, corners.astype(np.int64), across)
    found = Delaunay(scaled, qhull_options=_OPTIONS)
    return Triangulation(unscaled, found.simplices.astype(np.int64), found.neighbors)


def circumcentres(corners: Floats) -> Floats:
    """Of triangles (m, 3, 2) or tetrahedra (m, 4, 3)."""
    edges = corners[:, 1:] - corners[:, :1]
    halves = dot(edges, edges) / 2
    if corners.shape[-1] == 3:
        # Unlike Cramer's rule, elimination leaves the centre of a sliver on its bisecting planes to rounding.
        return corners[:, 0] + np.linalg.solve(edges, halves[..., None])[..., 0]
    across = halves[:, :1] * edges[:, 1] - halves[:, 1:] * edges[:, 0]
    return corners[:, 0] + across[:, ::-1] * (1, -1) / cross2(edges[:, 0], edges[:, 1])[:, None]
