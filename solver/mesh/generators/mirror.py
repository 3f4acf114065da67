"""A wide sector from its first half. The sides of a slit then have their own points, though they coincide."""

import numpy as np

from solver.mesh.generators.domains import directions
from solver.mesh.generators.layout import Layout, Polygons, Polyhedra
from solver.support import Ragged


def mirrored(cells: Polygons | Polyhedra, half: Layout) -> Polygons | Polyhedra:
    """`cells` and their image in the `half` sector's end, along which the two are joined."""
    points, angle, rounding = cells.points, half.domain.angle, 1e-13 * half.domain.radius
    (cos, sin), (cos_twice, sin_twice) = directions(np.radians([angle, 2 * angle]))
    on_seam = (np.abs(points[:, :2] @ (-sin, cos)) < rounding) & (points[:, :2] @ (cos, sin) > -rounding)
    images = points[~on_seam]
    images[:, :2] = images[:, :2] @ np.array([(cos_twice, sin_twice), (sin_twice, -cos_twice)]) + 0.0
    numbers = np.where(on_seam, np.arange(len(points)), len(points) + np.cumsum(~on_seam) - 1)
    turned = cells.loops.with_values(numbers[cells.loops.values]).reversed_where(np.ones(len(cells.loops), dtype=bool))
    points, loops = np.vstack([points, images]), Ragged.joined([cells.loops, turned])
    if isinstance(cells, Polygons):
        return Polygons(points, loops)
    return Polyhedra(points, loops, np.append(cells.cells, cells.cells + cells.cells.max() + 1))
