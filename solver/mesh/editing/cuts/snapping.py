"""Moving a vertex onto a plane that nearly hits it. The plane is then followed exactly, and leaves no sliver."""

from collections.abc import Callable

import numpy as np

from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.geometry import dot, length, unit
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints

# The longest move, as a share of the thickness of the cells at the vertex.
REACH = 1e-4
# A move shorter than this is made even where the plane is no border, since a cell is cut right across.
_UNSEEN = 1e-6


def snapped(mesh: Mesh, levels: Levels, pairs: Ints, matters: Callable[[Ints, Floats, Floats], Bools]) -> Floats:
    """The points, after those of `pairs` (cell, plane) have moved, where the plane `matters` in a box round them.

    A vertex slides along the boundary and along the borders of groups, and stays on the planes that it has reached.
    """
    corners = mesh.cell_vertices.take(pairs[:, 0])
    (cells, numbers), vertices = pairs[corners.rows].T, corners.values
    gaps, sizes = np.abs(levels.heights(numbers, mesh.points[vertices])[0]), mesh.cell_diameters[cells]
    near = np.flatnonzero(gaps < REACH * sizes)
    if not (gaps[near] > 1e-15 * length(mesh.points[vertices[near]])).any():
        return mesh.points
    at, margins = mesh.points[vertices[near]], 2 * gaps[near, None]
    near = near[(gaps < _UNSEEN * sizes)[near] | matters(cells[near], at - margins, at + margins)]
    near = near[np.unique(vertices[near] * len(levels) + numbers[near], return_index=True)[1]]
    near = near[np.lexsort((gaps[near], vertices[near]))]
    moving, places = np.unique(vertices[near], return_inverse=True)
    turns = np.arange(len(near)) - np.searchsorted(places, places)
    points, held, reach = mesh.points.copy(), _held_directions(mesh, moving), _reach(mesh)[moving]
    for turn in range(turns.max(initial=-1) + 1):
        own = places[turns == turn]
        heights, normals = levels.heights(numbers[near[turns == turn]], points[moving[own]])
        strengths, axes = np.linalg.eigh(held[own])
        ways = np.einsum("nij,nj->ni", axes, np.einsum("nji,nj->ni", axes, normals) * (strengths < 1e-10))
        rises = dot(ways, normals)
        able = (np.abs(heights) * length(ways) < reach[own] * rises) & (rises > 1e-6)
        points[moving[own[able]]] -= ways[able] * (heights[able] / rises[able])[:, None]
        held[own[able]] += _outer(normals[able])
    return points


def _reach(mesh: Mesh) -> Floats:
    """How far each point may move."""
    reach, (ends, _), corners = np.full(len(mesh.points), np.inf), mesh.face_edges, mesh.cell_vertices
    thickness = mesh.cell_measures / mesh.cell_diameters ** (mesh.dim - 1)
    np.minimum.at(reach, corners.values, REACH * thickness[corners.rows])
    np.minimum.at(reach, ends, length(mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]])[:, None] / 20)
    return reach


def _held_directions(mesh: Mesh, vertices: Ints) -> Floats:
    """For each vertex a matrix Σ n nᵀ, over the directions n in which it must not move."""
    places = np.full(len(mesh.points), -1)
    places[vertices] = np.arange(len(vertices))
    held = np.zeros((len(vertices) + 1, mesh.dim, mesh.dim))
    faces = np.unique(mesh.faces.rows[places[mesh.faces.values] >= 0])
    cells = mesh.face_cells[faces]
    parting = cells[:, 1] < 0
    labels = [np.isin(cells, members) for members in mesh.regions.values()]
    for values in labels + [data[cells] for data in mesh.cell_data.values()]:
        parting |= values[:, 0] != values[:, 1]
    loops = mesh.faces.take(faces[parting])
    np.add.at(held, places[loops.values], _outer(mesh.face_normals[faces[parting]])[loops.rows])
    for members in mesh.boundaries.values():
        loops = mesh.faces.take(np.intersect1d(faces, members))
        ends = np.column_stack([loops.values, loops.values[loops.following] if mesh.dim == 3 else loops.values])
        ends, counts = np.unique(np.sort(ends, axis=1), axis=0, return_counts=True)
        rim = ends[counts == 1]
        across = np.eye(mesh.dim) - _outer(unit(mesh.points[rim[:, 1]] - mesh.points[rim[:, 0]]))
        np.add.at(held, places[rim], across[:, None])
    return held[:-1]


def _outer(vectors: Floats) -> Floats:
    return vectors[:, :, None] * vectors[:, None]
