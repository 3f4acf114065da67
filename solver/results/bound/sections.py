"""The plane that best cuts a polyhedron towards star-shaped pieces, and the section that it leaves."""

from typing import NamedTuple

import numpy as np

from solver.mesh.geometry import area_vectors, cross2, dot, largest_balls, length, plane_axes, unit
from solver.support import Floats, Ints, Ragged, components

_CANDIDATES = 48
# How deep a centre must lie behind every side, as a share of the volume over the area; and at a vertex, as a sine.
_DEEP, _OPEN = 0.02, 0.02


class Solid(NamedTuple):
    """A polyhedron. To find a centre or a plane, it must lie in the unit ball."""

    points: Floats
    triangles: Ints  # outward

    @property
    def planes(self) -> tuple[Floats, Floats]:
        """Each triangle's normal, and its distance along that."""
        normals = unit(area_vectors(self.points[self.triangles]))
        return normals, dot(normals, self.points[self.triangles[:, 0]])

    def centre(self) -> tuple[Floats, bool]:
        """The point that comes nearest to seeing all of it, and whether that does."""
        (normals, distances), areas = self.planes, length(area_vectors(self.points[self.triangles]))
        centres, depths = largest_balls(Ragged.from_rows([range(len(areas))]), normals, distances)
        return centres[0], bool(depths[0] > _DEEP * (distances @ areas) / 3 / areas.sum())

    def wedges(self) -> tuple[Ints, Ints]:
        """Pairs of edges, as places in `triangles`, with solid between them. Two wedges may meet in one edge."""
        heads, tails, tips = (np.roll(self.triangles, shift, axis=1).ravel() for shift in range(3))
        low, high = np.minimum(heads, tails), np.maximum(heads, tails)
        axes = plane_axes(unit(self.points[high] - self.points[low]))
        across, along = dot(axes, (self.points[tips] - self.points[low])[:, None]).T
        keys = low * len(self.points) + high
        order = np.lexsort((np.arctan2(along, across), keys))
        following = order[Ragged.from_sizes(order, np.unique(keys, return_counts=True)[1]).following]
        return order[(heads < tails)[order]], following[(heads < tails)[order]]

    def parts(self) -> Ints:
        """For each triangle, the number of the connected part that it bounds."""
        first, second = self.wedges()
        return np.unique(components(len(self.triangles), first // 3, second // 3), return_inverse=True)[1]

    def reflex_edges(self) -> Ints:
        first, second = self.wedges()
        heads, tails, tips = (np.roll(self.triangles, shift, axis=1).ravel() for shift in range(3))
        rises = dot(self.planes[0][first // 3], unit(self.points[tips[second]] - self.points[heads[first]]))
        return np.column_stack([heads, tails])[first[rises > 1e-6]]


def best_plane(solid: Solid, centre: Floats, random: np.random.Generator) -> tuple[int, Floats]:
    """A vertex and a normal. A saddle, which no point sees all round, comes first: only a cut through it helps."""
    (points, triangles), (normals, distances), reflex = solid, solid.planes, solid.reflex_edges()
    fans = Ragged.grouped(triangles.ravel(), np.arange(triangles.size) // 3, len(points))
    openings = largest_balls(fans, normals[fans.values], np.zeros(len(fans.values)))[1]
    if len(saddles := np.flatnonzero(openings < _OPEN)):
        vertices = np.full(_CANDIDATES, saddles[0])
        reflex = reflex[(reflex == saddles[0]).any(axis=1)]
    else:
        depths = distances - normals @ centre
        vertices = random.choice(np.unique(triangles[depths < depths.min() + 1e-6]), _CANDIDATES)
    directions = unit(random.normal(size=(_CANDIDATES, 3)))
    heights = dot(points - points[vertices, None], directions[:, None])
    levels = heights[:, triangles]
    depths, notches = np.full(_CANDIDATES, np.inf), np.zeros(_CANDIDATES)
    for sign in (1, -1):
        walls = np.concatenate([np.broadcast_to(normals, (*levels.shape[:2], 3)), sign * directions[:, None]], axis=1)
        reach = np.where((sign * levels).min(axis=2) < 0, distances, 2)
        reach = np.column_stack([reach, sign * dot(points[vertices], directions)])
        rows = Ragged.from_rows(np.arange(reach.size).reshape(reach.shape))
        depths = np.minimum(depths, largest_balls(rows, walls.reshape(-1, 3), reach.ravel())[1])
        notches += np.square(((sign * heights[:, reflex]).min(axis=2) < 0).sum(axis=1) / max(1, len(reflex)))
    # A plane that grazes another vertex leaves slivers, and one that only touches its own does not help there.
    ahead = np.roll(levels, 1, axis=2)
    shares = np.abs(levels) / np.maximum(np.abs(levels) + np.abs(ahead), 1e-300)
    clearance = np.where(levels * ahead < 0, np.minimum(shares, 1 - shares), 1).min(axis=(1, 2))
    through = ((levels == 0).any(axis=2) & (levels.min(axis=2) < 0) & (levels.max(axis=2) > 0)).any(axis=1)
    scores = depths + (depths > 0.005) - notches + 0.02 * np.log(np.clip(clearance, 1e-300, 0.1)) + 2 * through
    return int(vertices[scores.argmax()]), directions[scores.argmax()]


def section(flat: Floats, rim: Ints) -> Ints | None:
    """Anticlockwise triangles that fill what the edges `rim` enclose among the points `flat`; None if that fails."""
    import shapely

    numbers = {tuple(flat[vertex]): vertex for vertex in np.unique(rim)}
    try:
        area = shapely.build_area(shapely.multilinestrings(flat[rim]))
        corners = shapely.get_coordinates(shapely.constrained_delaunay_triangles(area)).reshape(-1, 4, 2)[:, :3]
        lid = np.array([[numbers[tuple(point)] for point in triangle] for triangle in corners]).reshape(-1, 3)
    except (shapely.errors.GEOSException, KeyError, ValueError):
        return None
    sides = corners[:, 1:] - corners[:, :1]
    turns = cross2(sides[:, 0], sides[:, 1])
    edges, counts = np.unique(
        np.sort([lid.ravel(), np.roll(lid, 1, axis=1).ravel()], axis=0), axis=1, return_counts=True
    )
    closed = np.array_equal(edges[:, counts == 1], np.unique(np.sort(rim.T, axis=0), axis=1))
    if not (len(lid) and closed and (np.abs(turns) > 1e-9 * dot(sides, sides).sum(axis=1)).all()):
        return None
    return np.where(turns[:, None] > 0, lid, lid[:, ::-1])
