"""Whether a plane that passes through vertices of a polyhedron leaves parts that nowhere touch themselves."""

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.splitting import Planes
from solver.mesh.geometry import dot, loop_areas
from solver.support import Bools, Floats, Ints, Ragged


def is_clean(draft: Draft, cells: Ints, planes: Planes) -> Bools:
    """Whether each cell's surface just passes through its plane at every vertex in that, or lies flat in it there.

    Where it only touches the plane, or passes twice, a part would be pinched.
    """
    loops, owners, _, _ = draft.outward(cells)
    rows, following, corners = loops.rows, loops.following, draft.points[loops.values]
    signs = np.sign(planes.heights(owners[rows], corners))
    above = _edges_above(draft.points, loops, signs, planes.normals[owners])
    keys, vertices = np.unique(owners[rows] * len(draft.points) + loops.values, return_inverse=True)
    rim, edges = _rim(loops, owners, signs, above), corners[following] - corners
    passes = np.bincount(vertices[following], above != above[following])
    passes += np.bincount(vertices[np.append(rim, following[rim])], minlength=len(keys))
    flat = np.bincount(vertices, (loops.sum(np.abs(signs)) == 0)[rows]) > 0
    sound = (np.bincount(vertices, np.abs(signs)) > 0) | (passes == 2) | ((passes == 0) & flat)
    dented = dot(np.cross(edges, edges[following]), loop_areas(draft.points, loops)[rows]) < 0
    sound[vertices[following[dented & (signs[following] == 0) & (signs * signs[following[following]] > 0)]]] = False
    return np.bincount(keys // len(draft.points), ~sound) == 0


def _edges_above(points: Floats, loops: Ragged, signs: Floats, normals: Floats) -> Bools:
    """Which edges go with the upper part: one in the plane does if its face, or else its cell, lies above it."""
    rows, following, areas = loops.rows, loops.following, loop_areas(points, loops)
    lower, upper = np.bincount(rows, signs < 0) > 0, np.bincount(rows, signs > 0) > 0
    sides = signs + signs[following]
    inwards = dot(np.cross(normals, areas)[rows], points[loops.values[following]] - points[loops.values])
    whole = np.where(lower | upper, upper, dot(areas, normals) < 0)
    return np.where((lower & upper)[rows], np.where(sides == 0, inwards, sides) > 0, whole[rows])


def _rim(loops: Ragged, owners: Ints, signs: Floats, above: Bools) -> Ints:
    """The edges in the plane that go with the lower part, while on their other face they go with the upper."""
    level = np.flatnonzero((signs == 0) & (signs[loops.following] == 0))
    ends = np.sort([loops.values[level], loops.values[loops.following[level]]], axis=0)
    twins = level[np.lexsort((above[level], *ends, owners[loops.rows[level]]))].reshape(-1, 2)
    return twins[above[twins[:, 0]] != above[twins[:, 1]], 0]
