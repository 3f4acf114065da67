"""One uniform refinement of a solid mesh.

A mesh of tetrahedra gives eight from each. In any other mesh a cell gets a child at each vertex, which reaches to the
midpoints of the edges there, the centres of the faces and the centre of the cell: so a hexahedron gives eight.
"""

from typing import NamedTuple

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.uniform_slices import sliced
from solver.mesh.geometry import (
    chain,
    dot,
    edge_midpoints,
    face_loops,
    largest_balls,
    length,
    loop_areas,
    plane_axes,
    signed_measures,
    split_polygons,
    triangulate,
    unit,
    vertex_means,
)
from solver.mesh.kernel import BARELY_INSIDE, WELL_INSIDE, star_centres
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints, Progress, Ragged

_PLANAR = 1e-9
_BLUNT = 0.02
# A tetrahedron's vertices are 0 to 3, and the midpoints of these edges 4 to 9.
_EDGES = np.array([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)])
_AT_CORNERS = [(0, 4, 5, 6), (4, 1, 7, 8), (5, 7, 2, 9), (6, 8, 9, 3)]
# The octahedron between them: each diagonal, and the four midpoints round it.
_DIAGONALS = (((4, 9), (5, 6, 8, 7)), ((5, 8), (4, 7, 9, 6)), ((6, 7), (4, 5, 9, 8)))
_EIGHTHS = np.array([[*_AT_CORNERS, *((*axis, ring[i - 1], ring[i]) for i in range(4))] for axis, ring in _DIAGONALS])


class _Faces(NamedTuple):
    """Each face of a mesh once."""

    loops: Ragged
    cells: Ints  # (faces, 2): a loop points out of the first; the second is −1 on the boundary
    origins: Ints  # a number that the parts of a face inherit


class Children(NamedTuple):
    """A refined mesh before its faces are matched."""

    points: Floats
    loops: Ragged  # of each polygon; or of each face of each polyhedron, outwards
    loop_cells: Ints
    parents: Ints  # of each cell, ascending
    outer: Ragged  # the faces on the boundary
    outer_origins: Ints  # the `face_origins` of the faces that they are part of


def split_polyhedra(mesh: Mesh, progress: Progress) -> Children:
    if (mesh.cells.sizes == 4).all() and (mesh.faces.sizes == 3).all():
        return _split_tetrahedra(mesh)
    faces, face_centres = _starred_faces(mesh)
    face, side = np.nonzero(faces.cells >= 0)
    around = Ragged.grouped(faces.cells[face, side], face, mesh.n_cells)
    means = vertex_means(face_centres, around)
    cell_centres, starred = star_centres(mesh, means)
    hexahedra = (around.sizes == 6) & (np.bincount(around.rows, faces.loops.sizes[around.values] != 4) == 0)
    progress("Refining", 0.1)
    points, ahead = edge_midpoints(mesh.points, faces.loops)
    points, quads, of_face = split_polygons(points, faces.loops, ahead, np.zeros(len(faces.loops), bool), face_centres)
    points, centres = np.vstack([points, cell_centres]), len(points) + np.arange(mesh.n_cells)
    corners, cells = quads.values.reshape(-1, 4), faces.cells[of_face]
    children, parents, walls, wall_cells = _at_vertices(corners, cells, starred, centres)
    progress("Refining", 0.3)
    # The children of well-shaped hexahedra keep their warped quads. Elsewhere these could fold a thin child.
    regular = (
        hexahedra
        & (cell_centres == means).all(axis=1)
        & (np.bincount(parents, _pointed(points, corners, children)) == 8)
    )
    every = _Faces(
        Ragged.from_rows(np.vstack([corners, walls])),
        np.vstack([children, wall_cells]),
        np.append(faces.origins[of_face], np.full(len(walls), -1)),
    )
    every = _with_flat_quads(points, every, np.minimum(*np.append(regular[parents], True)[every.cells.T]))
    draft = sliced(Draft(points, *every, np.arange(len(parents))), np.flatnonzero(~starred[parents]), progress)
    return _children(
        draft.points, _Faces(draft.faces, draft.face_cells, draft.face_parents), parents[draft.cell_parents]
    )


def _children(points: Floats, faces: _Faces, parents: Ints) -> Children:
    order = np.argsort(parents, kind="stable")
    face, side = np.nonzero(faces.cells >= 0)
    loops, cells = faces.loops.take(face).reversed_where(side == 1), np.argsort(order)[faces.cells[face, side]]
    outer = np.flatnonzero(faces.cells[:, 1] < 0)
    return Children(points, loops, cells, parents[order], faces.loops.take(outer), faces.origins[outer])


def _split_tetrahedra(mesh: Mesh) -> Children:
    table = mesh.cell_vertices.values.reshape(-1, 4)
    table = np.where(signed_measures(mesh.points[table])[:, None] > 0, table, table[:, [2, 1, 0, 3]])
    outer = mesh.faces.take(mesh.boundary_faces)
    points, ahead = edge_midpoints(
        mesh.points, Ragged.joined([outer, Ragged.from_rows(table[:, _EDGES].reshape(-1, 2))])
    )
    ahead, middles = np.split(ahead, [len(outer.values)])
    nodes = np.hstack([table, middles[::2].reshape(-1, 6)])
    eighths = np.take_along_axis(nodes, _EIGHTHS[inner_diagonals(points[table])].reshape(-1, 32), axis=1)
    _, quarters, owners = split_polygons(points, outer, ahead, np.ones(len(outer), dtype=bool))
    loops, cells = face_loops("tetra", eighths.reshape(-1, 4))
    parents = np.repeat(np.arange(mesh.n_cells), 8)
    return Children(points, loops, cells, parents, quarters, mesh.face_origins[mesh.boundary_faces[owners]])


def inner_diagonals(corners: Floats) -> Ints:
    """The diagonal to cut the octahedron in each tetrahedron (n, 4, 3) along: i joins edge (0, i+1) to its opposite.

    The shortest keeps the children's shapes from decaying. Of equal ones, as on a grid, the one that leaves the more
    even children.
    """
    spokes = corners[:, 1:] - corners[:, :1]
    lengths = length(spokes.sum(axis=1, keepdims=True) / 2 - spokes)
    edges = length(spokes), length(spokes[:, [1, 0, 0]] - spokes[:, [2, 2, 1]])
    grades = lengths - 1e-6 * (np.abs(lengths - edges[0]) + np.abs(lengths - edges[1]))
    return (grades < (1 + 1e-11) * grades.min(axis=1, keepdims=True)).argmax(axis=1)


def _starred_faces(mesh: Mesh) -> tuple[_Faces, Floats]:
    """Faces, each with a centre that sees all of it. A warped face is whole again; one with no centre is cut up."""
    pairs, pieces = mesh.face_edges
    origins = mesh.face_origins
    # The pieces of a warped face are a fan about its mean if they have one outer edge each.
    fanned = np.bincount(origins[pieces]) == np.bincount(origins)
    plain, rim = np.flatnonzero(~fanned[origins]), np.flatnonzero(fanned[origins[pieces]])
    loops, sources = mesh.faces.take(plain), plain
    centres, starred = _face_centres(mesh.points, loops)
    triangles, owners = triangulate(mesh.points, loops.take(np.flatnonzero(~starred)))
    parts = [loops.take(np.flatnonzero(starred)), Ragged.from_rows(triangles)]
    sources = np.append(plain[starred], plain[~starred][owners])
    if len(rim):
        chained = chain(origins[pieces[rim]], *pairs[rim].T)
        parts.append(chained.with_values(pairs[rim[chained.values], 0]))
        sources = np.append(sources, pieces[rim[chained.values[chained.offsets[:-1]]]])
    loops = Ragged.joined(parts)
    all_centres = vertex_means(mesh.points, loops)
    all_centres[: starred.sum()] = centres[starred]
    return _Faces(loops, mesh.face_cells[sources], origins[sources]), all_centres


def _face_centres(points: Floats, loops: Ragged) -> tuple[Floats, Bools]:
    """The mean of a face's vertices if that sees all of it, else the point that does best; and whether one does."""
    if not len(loops):
        return np.empty((0, 3)), np.empty(0, dtype=bool)
    centres, areas, rows = vertex_means(points, loops), loop_areas(points, loops), loops.rows
    spokes = points[loops.values] - centres[rows]
    edges = spokes[loops.following] - spokes
    normals, perimeters = unit(np.cross(edges, areas[rows])), loops.sum(length(edges))
    distances, thickness = dot(normals, spokes), length(areas) / perimeters
    depths = np.minimum.reduceat(distances, loops.offsets[:-1])
    poor = np.flatnonzero(depths < WELL_INSIDE * thickness)
    shapes, at, axes = loops.take(poor), loops.positions(poor), plane_axes(unit(areas[poor]))
    flat = dot(axes[shapes.rows], normals[at, None])
    offsets, radii = largest_balls(shapes, flat, distances[at] / perimeters[rows[at]])
    centres[poor] += np.einsum("ni,nij->nj", offsets * perimeters[poor, None], axes)
    depths[poor] = radii * perimeters[poor]
    return centres, depths > BARELY_INSIDE * thickness


def _at_vertices(corners: Ints, cells: Ints, starred: Bools, centres: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The children (quads, 2) on both sides of each quad, and their parents; the walls between children, and theirs.

    `corners` are quads (vertex, next midpoint, face centre, previous midpoint) between the coarse `cells`. A cell that
    is not `starred` is its own only child.
    """
    quad, side = np.nonzero(cells >= 0)
    own, span = cells[quad, side], corners.max() + 1
    outward = _outwards(corners[quad], side)
    keys, numbers = np.unique(own * span + outward[:, 0] * starred[own], return_inverse=True)
    children = np.full(cells.shape, -1)
    children[quad, side] = numbers
    # Two quads of a cell run towards the midpoint of each edge, from its two ends and on its two faces.
    split = np.flatnonzero(starred[own])
    first, second = split[np.argsort(own[split] * span + outward[split, 1])].reshape(-1, 2).T
    walls = np.stack([outward[first, 1], outward[second, 2], centres[own[first]], outward[first, 2]], axis=1)
    return children, keys // span, walls, np.stack([numbers[first], numbers[second]], axis=1)


def _pointed(points: Floats, corners: Ints, children: Ints) -> Bools:
    """Which children sit at a vertex with three edges that make a convex corner."""
    quad, side = np.nonzero(children >= 0)
    child = children[quad, side]
    pointed = np.bincount(child) == 3
    order = np.flatnonzero(pointed[child])[np.argsort(child[pointed[child]], kind="stable")]
    quads = _outwards(corners[quad[order]], side[order]).reshape(-1, 3, 4)
    edges = unit(points[quads[:, :, 1]] - points[quads[:, :, 0]])
    inwards = np.cross(unit(points[quads[:, 0, 3]] - points[quads[:, 0, 0]]), edges[:, 0])
    pointed[pointed.copy()] = dot(edges.sum(axis=1), inwards) > _BLUNT
    return pointed


def _outwards(quads: Ints, sides: Ints) -> Ints:
    """Quads as seen from their first cell (side 0) or their second; the first vertex stays."""
    return np.where(sides[:, None] == 0, quads, quads[:, [0, 3, 2, 1]])


def _with_flat_quads(points: Floats, quads: _Faces, may_warp: Bools) -> _Faces:
    """Warped quads cut from their first vertex to their third, but for those that `may_warp`."""
    table = quads.loops.values.reshape(-1, 4)
    spokes = points[table[:, 1:]] - points[table[:, :1]]
    areas = np.cross(spokes[:, :2], spokes[:, 1:])
    cut = ~may_warp & (length(unit(areas[:, 0]) - unit(areas[:, 1])) > _PLANAR)
    loops = Ragged.joined(
        [Ragged.from_rows(table[~cut]), Ragged.from_rows(table[cut][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))]
    )
    sources = np.append(np.flatnonzero(~cut), np.repeat(np.flatnonzero(cut), 2))
    return _Faces(loops, quads.cells[sources], quads.origins[sources])
