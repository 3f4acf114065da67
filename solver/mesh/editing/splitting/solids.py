"""Polyhedra, convex or not, cut apart by walls that close the parts on either side of a level."""

import math

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.splitting.cuts import Cuts, require_sound
from solver.mesh.editing.splitting.polygons import starred
from solver.mesh.geometry import Topology, chain, cross2, dot, loop_areas, planar_faces, plane_axes, unit
from solver.support import Bools, Floats, Ints, Ragged, components


def cut_solids(draft: Draft, cells: Ints, cuts: Cuts, crumb: float = 0.0) -> Draft:
    """`cells`, none of whose faces lies on both sides of their cuts, replaced by their connected parts.

    The first part of a cell keeps its number. Where a plane also clips a bump with less than the share `crumb` of the
    cell, that stays on.
    """
    loops, owners, faces, sides = draft.outward(cells)
    signs = cuts.sides(owners[loops.rows], loops.values)
    heights = loops.sum(signs.astype(np.int64))
    level = np.flatnonzero(heights == 0)
    heights[level] = -np.sign(dot(loop_areas(draft.points, loops.take(level)), cuts.gradients[owners[level]]))
    walls, wall_owners = _walls(draft.points, loops, owners, heights > 0, signs, cuts)
    if cuts.curved.any():
        draft, walls, wall_owners = _fanned(draft, walls, wall_owners, cuts)

    every = Ragged.joined([loops, walls, walls.reversed_where(np.ones(len(walls), dtype=bool))])
    halves = np.concatenate([2 * owners + (heights > 0), 2 * wall_owners, 2 * wall_owners + 1])
    parts: Ints = np.unique(_shells(every, halves), return_inverse=True)[1]
    kept: Ints = np.arange(len(walls))
    if crumb:
        parts, kept = _without_crumbs(draft.points, every, halves // 2, parts, len(walls), crumb)
    sources = cells[halves[np.unique(parts, return_index=True)[1]] // 2]
    later, count = np.append(False, np.diff(sources) == 0), len(draft.cell_parents)
    numbers = np.where(later, count + np.cumsum(later) - 1, sources)[parts]
    face_cells, wall_cells = draft.face_cells.copy(), numbers[len(loops) :].reshape(2, -1).T
    face_cells[faces, sides] = numbers[: len(loops)]
    return draft.with_walls(walls.take(kept), wall_cells[kept], face_cells, np.append(np.arange(count), sources[later]))


def _fanned(draft: Draft, walls: Ragged, owners: Ints, cuts: Cuts) -> tuple[Draft, Ragged, Ints]:
    """On a curved level a wall is warped, and becomes a fan of triangles."""
    require_sound(cuts.curved[owners] & ~starred(draft.points, walls, unit(cuts.gradients)[owners]), owners)
    flat = planar_faces(Topology(draft.points, walls, owners, Ragged.from_rows([[0]]), np.arange(len(walls))))
    return draft.with_points(flat.points[len(draft.points) :])[0], flat.faces, flat.face_cells


def _without_crumbs(
    points: Floats, loops: Ragged, owners: Ints, parts: Ints, walls: int, crumb: float
) -> tuple[Ints, Ints]:
    """The `parts` of `loops` again, and the walls that are left. The last loops are both sides of the `walls`."""
    corners, first_wall = points[loops.values[loops.offsets[:-1]]], len(loops) - 2 * walls
    cones = dot(loop_areas(points, loops), corners - corners[np.unique(owners, return_index=True)[1]][owners])
    sides, wall_owners = parts[first_wall:].reshape(2, -1), owners[first_wall : first_wall + walls]
    crumbs = np.bincount(parts, cones / np.bincount(owners, cones)[owners]) < crumb
    crumbs &= np.bincount(sides.ravel(), minlength=len(crumbs)) == 1
    dropped = (np.bincount(wall_owners)[wall_owners] > 1) & crumbs[sides].any(axis=0)
    joined = components(len(crumbs), *sides[:, dropped])
    return np.unique(joined, return_inverse=True)[1][parts], np.flatnonzero(~dropped)


def _edges(groups: Ints, tails: Ints, heads: Ints) -> Ints:
    """A number for each edge that is the same for those of one group that have the same ends."""
    span = int(max(tails.max(initial=0), heads.max(initial=0))) + 1
    ends = np.minimum(tails, heads) * span + np.maximum(tails, heads)
    if span**2 * int(groups.max(initial=0) + 1) >= 2**63:
        ends, span = np.unique(ends, return_inverse=True)[1], math.isqrt(len(ends)) + 1
    return np.unique(groups * span**2 + ends, return_inverse=True)[1]


def _shells(loops: Ragged, halves: Ints) -> Ints:
    """For each loop the lowest one of its closed surface. Parts that only touch along an edge are apart."""
    rows, tails, heads = loops.rows, loops.values, loops.values[loops.following]
    edges = _edges(halves[rows], tails, heads)
    shared = np.flatnonzero(np.bincount(edges)[edges] == 2)
    shells = components(len(loops), *rows[shared[np.argsort(edges[shared])]].reshape(-1, 2).T)
    edges = _edges(shells[rows], tails, heads)
    require_sound(np.bincount(edges, np.sign(heads - tails))[edges] != 0, halves[rows] // 2)
    return shells


def _walls(points: Floats, loops: Ragged, owners: Ints, upper: Bools, signs: Ints, cuts: Cuts) -> tuple[Ragged, Ints]:
    """Loops that point up the gradient and close the lower faces of each cell, and the cell of each."""
    (_, gradients, curved), tails, heads = cuts, loops.values[loops.following], loops.values
    level = np.flatnonzero((signs == 0) & (signs[loops.following] == 0))
    tails, heads, rows = tails[level], heads[level], loops.rows[level]
    edges, cells, lower = _edges(owners[rows], tails, heads), owners[rows], ~upper[rows]
    on_rim = np.bincount(edges, np.sign(heads - tails) * lower)[edges] != 0
    rim = on_rim & lower
    # A cell is tangled if it has other edges on the level, if its rim touches itself, or if that encloses a hole.
    tangled = np.bincount(cells, ~on_rim | (np.bincount(edges)[edges] != 2), len(curved)) > 0
    corners, counts = np.unique(cells[rim] * len(points) + tails[rim], return_counts=True)
    tangled[corners[counts > 1] // len(points)] = True
    walls, wall_cells = Ragged.from_rows([]), cells[:0]
    if len(plain := np.flatnonzero(rim & ~tangled[cells])):
        chained = chain(cells[plain], tails[plain], heads[plain])
        walls = chained.with_values(tails[plain[chained.values]])
        wall_cells = cells[plain[chained.values[chained.offsets[:-1]]]]
        tangled[wall_cells[dot(loop_areas(points, walls), gradients[wall_cells]) <= 0]] = True
    require_sound(curved & (tangled | (np.bincount(wall_cells, minlength=len(curved)) != 1)), np.arange(len(curved)))
    kept = np.flatnonzero(~tangled[wall_cells])
    parts, part_cells = [walls.take(kept)], [wall_cells[kept]]
    of_cell, pairs = Ragged.grouped(cells, np.arange(len(cells)), len(curved)), np.column_stack([tails, heads])
    for cell in np.flatnonzero(tangled):
        own = of_cell[cell]
        parts.append(Ragged.from_rows(_enclosed(points, pairs[own], rim[own], gradients[cell])))
        part_cells.append(np.full(len(parts[-1]), cell))
    return Ragged.joined(parts), np.concatenate(part_cells)


def _enclosed(points: Floats, edges: Ints, rim: Bools, normal: Floats) -> list[list[int]]:
    """The polygons between `edges` of a plane that those on the `rim` wind round; triangles where one has a hole."""
    import shapely

    used, local = np.unique(edges, return_inverse=True)
    flat = (points[used] - points[used[0]]) @ plane_axes(unit(normal[None]))[0].T
    number = dict(zip(map(tuple, flat.tolist()), used.tolist(), strict=True))
    local = local.reshape(-1, 2)
    found: list[shapely.Polygon] = []
    for polygon in shapely.polygonize(shapely.linestrings(flat[np.unique(np.sort(local, axis=1), axis=0)])).geoms:
        tails, heads = (flat[local[rim]] - polygon.point_on_surface().coords[0]).swapaxes(0, 1)
        if np.arctan2(cross2(tails, heads), dot(tails, heads)).sum() > np.pi:
            found += shapely.constrained_delaunay_triangles(polygon).geoms if polygon.interiors else [polygon]
    return [[number[corner] for corner in polygon.exterior.coords[:-1]] for polygon in shapely.orient_polygons(found)]
