"""Tetrahedra, prisms and hexahedra, known by their true corners, and the planes that split each into eight."""

from collections.abc import Iterator

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.splitting import Planes, rounding
from solver.mesh.editing.uniform_polyhedra import inner_diagonals
from solver.mesh.geometry import dot, length, loop_areas, unit
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints

_MOST_SIDES = 6


def standard_planes(mesh: Mesh, cells: Ints) -> Iterator[tuple[Ints, list[Planes]]]:
    """For each kind: those of `cells` that are of it, and their planes.

    A plane parts some corners from the others, and passes through the midpoints of the edges between these.
    """
    tolerances = rounding(mesh.cell_centroids[cells], mesh.cell_diameters[cells])
    vertices = mesh.cell_vertices.take(cells)
    on_side, sides = _sides(mesh, cells, tolerances)
    is_corner = on_side.sum(axis=1) >= 3
    counts = np.bincount(vertices.rows, is_corner)
    for count, choose in ((4, _of_tetrahedra), (5, _of_prisms), (6, _of_hexahedra)):
        rows = np.flatnonzero((sides == count) & (counts == 2 * count - 4))
        at = vertices.positions(rows)
        at = at[is_corner[at]].reshape(len(rows), 2 * count - 4)
        # One other solid has six sides and eight corners; two of its sides are pentagons.
        sound = (on_side[at].sum(axis=1) <= 4).all(axis=1) & (on_side[at].sum(axis=2) == 3).all(axis=1)
        rows, at = rows[sound], at[sound]
        if not len(rows):
            continue
        corners, incidence = mesh.points[vertices.values[at]], on_side[at]
        joined = (incidence[:, :, None] & incidence[:, None]).sum(axis=3) == 2
        found = [
            _through_midpoints(corners, joined, part, tolerances[rows]) for part in choose(corners, incidence, joined)
        ]
        flat = np.flatnonzero(np.all([is_flat for _, is_flat in found], axis=0))
        yield cells[rows[flat]], [planes.take(flat) for planes, _ in found]


def _sides(mesh: Mesh, cells: Ints, tolerances: Floats) -> tuple[Bools, Ints]:
    """Which sides each vertex of each cell is on, and each cell's number of sides: 0 unless few, and all is convex."""
    loops, owners, _, _ = Draft.of(mesh).outward(cells)
    vertices, areas, rows = mesh.cell_vertices.take(cells), loop_areas(mesh.points, loops), loops.rows
    edges = unit(mesh.points[loops.values[loops.following]] - mesh.points[loops.values])
    dented = dot(np.cross(edges, edges[loops.following]), unit(areas)[rows]) < -1e-5
    convex = np.bincount(owners[rows], dented) == 0
    on_side, sides = np.zeros((len(vertices.values), _MOST_SIDES), dtype=bool), np.zeros(len(cells), dtype=np.int64)
    left, starts = length(areas), np.searchsorted(owners, np.arange(len(cells)))
    for side in range(_MOST_SIDES):
        largest = np.lexsort((-left, owners))[starts]
        planes, more = (
            Planes(mesh.points[loops.values[loops.offsets[largest]]], unit(areas[largest]), tolerances),
            left[largest] > 0,
        )
        heights = planes.heights(vertices.rows, mesh.points[vertices.values])
        convex &= np.bincount(vertices.rows, heights > 0) == 0
        on_side[:, side], sides = (heights == 0) & more[vertices.rows], sides + more
        left[loops.sum(np.abs(planes.heights(owners[rows], mesh.points[loops.values]))) == 0] = 0
    return on_side, sides * (convex & (np.bincount(owners, left) == 0))


def _of_tetrahedra(corners: Floats, incidence: Bools, joined: Bools) -> list[Bools]:
    """Each corner is cut off, and the octahedron that is left is quartered along a diagonal."""
    single, diagonals = np.eye(4, dtype=bool), inner_diagonals(corners)
    tips = [np.tile(tip, (len(corners), 1)) for tip in single]
    return [*tips, *(single[0] | single[1 + (diagonals + turn) % 3] for turn in (1, 2))]


def _of_prisms(corners: Floats, incidence: Bools, joined: Bools) -> list[Bools]:
    """The upper half, and each of the three upright edges."""
    each = np.arange(len(corners))
    top = incidence[each, :, (incidence.sum(axis=1) == 3).argmax(axis=1)]
    tips = np.nonzero(top)[1].reshape(-1, 3).T
    return [top, *(np.eye(6, dtype=bool)[tip] | (joined[each, tip] & ~top) for tip in tips)]


def _of_hexahedra(corners: Floats, incidence: Bools, joined: Bools) -> list[Bools]:
    """The three sides at one corner."""
    return [incidence[np.arange(len(corners)), :, side] for side in np.nonzero(incidence[:, 0])[1].reshape(-1, 3).T]


def _through_midpoints(corners: Floats, joined: Bools, part: Bools, tolerances: Floats) -> tuple[Planes, Bools]:
    """The planes, and whether the midpoints really lie in one."""
    cell, inside, outside = np.nonzero(joined & part[:, :, None] & ~part[:, None])
    spokes = corners - corners[:, :1]
    midpoints = ((spokes[cell, inside] + spokes[cell, outside]) / 2).reshape(len(corners), -1, 3)
    middles = midpoints.mean(axis=1, keepdims=True)
    _, spreads, axes = np.linalg.svd(midpoints - middles)
    normals = axes[:, 2] * np.sign(dot(axes[:, 2], middles[:, 0]))[:, None]
    return Planes(corners[:, 0] + middles[:, 0], normals, 4 * tolerances), spreads[:, 2] < tolerances
