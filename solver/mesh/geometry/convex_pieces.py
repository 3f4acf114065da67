"""Tetrahedra that fill any one polyhedron, by cutting space along the planes of its faces.

The pieces are convex, and each is wholly inside or outside. They need not meet face to face: they serve to integrate
and to draw. This is plain Python, for the rare cell that no single point sees whole.
"""

from collections.abc import Iterator

import numpy as np

from solver.mesh.geometry.balls import largest_balls
from solver.mesh.geometry.measures import area_vectors, dot, length, plane_axes, signed_measures, unit
from solver.mesh.geometry.shapes import FACES
from solver.support import Floats, Ragged

# After the polyhedron has been stretched to fill the box (−1, 1)³.
_ON_PLANE = 1e-12
_NO_VOLUME = 1e-15
_SHALLOW = 1e-6
_CANDIDATES = 40
_BOX = np.array([(-1, -1, -1), (1, -1, -1), (1, 1, -1), (-1, 1, -1), (-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)])

Scraps = list[tuple[int, Floats]]
"""Convex parts of the polyhedron's surface: the number of the triangle that each is part of, and its corners."""


def tetrahedralize(triangles: Floats) -> Floats:
    """Positive tetrahedra (t, 4, 3) that fill the closed surface `triangles` (m, 3, 3), which point outwards."""
    origin = triangles[0, 0]
    corners = (triangles - origin).reshape(-1, 3)
    axes = np.linalg.svd(corners - corners.mean(axis=0), full_matrices=False)[2]
    axes *= np.sign(np.linalg.det(axes))
    turned = corners @ axes.T
    middle, reach = (turned.max(axis=0) + turned.min(axis=0)) / 2, np.ptp(turned, axis=0) / 2
    surface = ((turned - middle) / reach).reshape(-1, 3, 3)
    # Faces are planar only as far as their coordinates are exact.
    tolerance = _ON_PLANE + float(8 * np.finfo(float).eps * np.abs(triangles).max() / reach.min())
    inside = _star(surface)
    if inside is None:
        pieces = (_cone(piece) for piece in _pieces(surface, tolerance))
        inside = np.concatenate([piece for piece in pieces if len(piece) and _encloses(surface, piece)])
    return (inside * reach + middle) @ axes + origin


def _star(surface: Floats) -> Floats | None:
    """The cone from a point that sees the whole surface, if there is one."""
    normals = unit(area_vectors(surface))
    apex, depth = largest_balls(Ragged.from_rows([range(len(surface))]), normals, dot(normals, surface[:, 0]))
    if depth[0] < _SHALLOW:
        return None
    return np.concatenate([np.broadcast_to(apex, (len(surface), 1, 3)), surface], axis=1)


def _pieces(surface: Floats, tolerance: float) -> Iterator[list[Floats]]:
    """Convex solids, as lists of outward faces, that the surface does not pass through."""
    areas = area_vectors(surface)
    normals = unit(areas)
    offsets = dot(normals, surface[:, 0])
    # Large triangles come first, since they know their planes best.
    scraps = [(int(number), surface[number]) for number in np.argsort(-length(areas)) if length(areas[number]) > 0]
    pending = [([2.0 * _BOX[list(face)] for face in FACES["hexahedron"]], scraps)]
    while pending:
        solid, scraps = pending.pop()
        if not scraps:
            yield solid
            continue
        plane, lowest, highest = _best_plane(scraps, normals, offsets, tolerance)
        for sign, bottoms, tops in ((1, lowest, highest), (-1, -highest, -lowest)):
            normal, offset = sign * normals[plane], sign * offsets[plane]
            if part := _solid_below(solid, normal, offset, tolerance):
                below = [
                    (own, scrap if top <= tolerance else _below(scrap, scrap @ normal - offset, tolerance)[0])
                    for (own, scrap), bottom, top in zip(scraps, bottoms.tolist(), tops.tolist(), strict=True)
                    if bottom < -tolerance and own != plane
                ]
                pending.append((part, [(own, scrap) for own, scrap in below if len(scrap)]))


def _best_plane(scraps: Scraps, normals: Floats, offsets: Floats, tolerance: float) -> tuple[int, Floats, Floats]:
    """One that parts the scraps evenly and cuts few; among few scraps, first one that only trims the solid.

    Also each scrap's least and greatest height above it.
    """
    planes = [own for own, _ in scraps[:: 1 + len(scraps) // _CANDIDATES]]
    starts = np.cumsum([0] + [len(scrap) for _, scrap in scraps[:-1]])
    heights = np.concatenate([scrap for _, scrap in scraps]) @ normals[planes].T - offsets[planes]
    lowest, highest = np.minimum.reduceat(heights, starts), np.maximum.reduceat(heights, starts)
    ahead, behind = (highest > tolerance).sum(axis=0), (lowest < -tolerance).sum(axis=0)
    costs = ahead**2 + behind**2
    best = int(np.argmin(costs if len(scraps) > _CANDIDATES else costs * (ahead > 0)))
    return planes[best], lowest[:, best], highest[:, best]


def _below(polygon: Floats, heights: Floats, tolerance: float) -> tuple[Floats, list[Floats]]:
    """The part of a convex polygon below height 0, empty if none is; and that part's corners at height 0."""
    sides = [(height > tolerance) - (height < -tolerance) for height in heights.tolist()]
    if min(sides) >= 0:
        return polygon[:0], []
    if max(sides) < 0:
        return polygon, []
    kept, level = [], []
    for here, side in enumerate(sides):
        if side * sides[here - 1] < 0:
            low, high = (here, here - 1) if side < 0 else (here - 1, here)
            share = heights[low] / (heights[low] - heights[high])
            kept.append(polygon[low] + share * (polygon[high] - polygon[low]))
            level.append(kept[-1])
        if side <= 0:
            kept.append(polygon[here])
        if side == 0:
            level.append(polygon[here])
    return np.array(kept), level


def _solid_below(solid: list[Floats], normal: Floats, offset: float, tolerance: float) -> list[Floats]:
    heights = [face @ normal - offset for face in solid]
    if np.concatenate(heights).max() <= tolerance:
        return solid
    parts = [_below(face, own, tolerance) for face, own in zip(solid, heights, strict=True)]
    faces = [face for face, _ in parts if len(face)]
    lid = np.array(list(dict.fromkeys(tuple(point) for _, level in parts for point in level)))
    if len(lid) < 3:
        return faces
    across, along = plane_axes(normal[None])[0] @ (lid - lid.mean(axis=0)).T
    return [*faces, lid[np.argsort(np.arctan2(along, across))]]


def _cone(solid: list[Floats]) -> Floats:
    apex = solid[0][0]
    tetrahedra = np.array([(apex, face[0], *face[at : at + 2]) for face in solid for at in range(1, len(face) - 1)])
    return tetrahedra[signed_measures(tetrahedra) > _NO_VOLUME]


def _encloses(surface: Floats, piece: Floats) -> bool:
    """Whether the surface winds round the centroid of `piece`, by the solid angles of van Oosterom and Strackee."""
    a, b, c = unit(surface - np.average(piece.mean(axis=1), axis=0, weights=signed_measures(piece))).swapaxes(0, 1)
    return bool(np.arctan2(dot(a, np.cross(b, c)), 1 + dot(a, b) + dot(b, c) + dot(c, a)).sum() > np.pi)
