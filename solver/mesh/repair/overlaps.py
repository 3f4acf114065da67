"""Refusing cells that cross themselves or each other."""

from itertools import combinations

import numpy as np

from solver.mesh.geometry import area_vectors, cross2, dot, length, loop_areas, place, plane_axes, unit
from solver.mesh.mesh import Mesh
from solver.mesh.repair.boxes import boxes_of, gaps, meeting
from solver.mesh.repair.soup import Soup
from solver.mesh.repair.tolerance import OF_EDGE
from solver.support import Bools, Floats, InputError, Progress, Ragged


def refuse_crossed_loops(soup: Soup) -> None:
    """A loop that always turns one way, once round, is simple; the others are looked at closely."""
    for rows, table in soup.loops.by_size():
        if table.shape[1] == 3:
            continue
        corners = soup.points[table] - soup.points[table[:, :1]]
        if soup.dim == 3:
            corners = corners @ plane_axes(_normals(soup.points, Ragged.from_rows(table), corners)).swapaxes(1, 2)
        edges = np.roll(corners, -1, axis=1) - corners
        after = np.roll(edges, -1, axis=1)
        turning = np.abs(np.arctan2(cross2(edges, after), dot(edges, after))).sum(axis=1)
        # A loop on one line is flat, and is refused under that name later.
        spread = cross2(corners[:, 1:], corners[:, :-1]).any(axis=1)
        if not len(doubtful := np.flatnonzero((turning > 2 * np.pi + 1e-6) & spread)):
            continue
        import shapely

        if not (simple := shapely.is_simple(shapely.linearrings(corners[doubtful]))).all():
            loop = rows[doubtful[simple.argmin()]]
            where = place(soup.points[soup.loops[loop]].mean(axis=0))
            what = "crosses or touches itself" if soup.dim == 2 else "has a face that crosses or touches itself"
            raise InputError(f"cell {soup.cells[loop] + 1}, near {where}, {what}. Check the order of its vertices.")


def _normals(points: Floats, loops: Ragged, corners: Floats) -> Floats:
    """Of each loop; the halves of a bow tie cancel, so there its first corner decides."""
    areas, first = loop_areas(points, loops), area_vectors(corners[:, :3])
    return unit(np.where((length(areas) > 1e-6 * length(first))[:, None], areas, first))


def refuse_overlaps(mesh: Mesh, noise: float, progress: Progress) -> None:
    """Cells that lie on opposite sides of each shared face can overlap only if one covers part of the boundary.

    The number of cells over a point changes only across the boundary, so where it is greatest the boundary is next to
    a second cell. Each boundary facet is therefore tried against the simplices of the cells near it.
    """
    facets, simplices = mesh.facets, mesh.simplices
    outer = facets.of_face.take(mesh.boundary_faces).values
    if not len(outer):
        raise InputError("its cells overlap: they cover each other and leave no boundary.")
    corners, owners = mesh.points[facets.vertices[outer]], mesh.face_cells[facets.faces[outer], 0]
    longest = length(corners - np.roll(corners, 1, axis=1)).max(axis=1)
    widths = facets.measures[outer] / longest ** (mesh.dim - 2)
    rounding = 1e-14 * np.abs(mesh.bounds).max()
    depths = (mesh.cell_measures / mesh.cell_diameters ** (mesh.dim - 1))[owners]
    slack = np.minimum(noise, OF_EDGE * np.minimum(widths, depths)) + rounding
    # A needle has no reliable normal, and a sliver no inside.
    sound = widths > np.maximum(1e-7 * longest, 1e-4 * depths) + 1e3 * rounding
    solid = simplices.measures > 1e-6 * mesh.cell_measures[simplices.cells] / simplices.of_cell.sizes[simplices.cells]
    near = boxes_of(mesh.points, Ragged.from_rows(facets.vertices[outer]), slack)
    for facet, cell in meeting(near, boxes_of(mesh.points, mesh.cell_vertices)):
        tried = (cell != owners[facet]) & sound[facet]
        pieces = simplices.of_cell.take(cell[tried])
        facet, simplex = facet[tried][pieces.rows][solid[pieces.values]], pieces.values[solid[pieces.values]]
        for start in range(0, len(facet), 20_000):
            progress("Checking for overlaps", float(facet[start]) / len(outer))
            one, other = facet[start : start + 20_000], simplex[start : start + 20_000]
            origin = corners[one].mean(axis=1, keepdims=True)
            solids = simplices.points.take(simplices.vertices[other], axis=0) - origin
            covered = _covers(solids, corners[one] - origin, facets.normals[outer[one]], slack[one])
            if covered.any():
                at = covered.argmax()
                a, b = sorted((owners[one[at]] + 1, simplices.cells[other[at]] + 1))
                raise InputError(
                    f"cells {a} and {b} overlap near {place(origin[at, 0])}. "
                    "Mesh the parts together, or remove one of them."
                )


def _covers(solids: Floats, facets: Floats, normals: Floats, slack: Floats) -> Bools:
    """Whether each simplex cuts through its facet, or lies right behind the facet's centre, which is the origin."""
    dim = solids.shape[2]
    covered = np.zeros(len(solids), dtype=bool)
    heights = dot(solids, normals[:, None])
    rows = np.flatnonzero((heights.min(axis=1) < -slack) & (heights.max(axis=1) > -2 * slack))
    solids, facets, slack = solids[rows], facets[rows], slack[rows]
    sides = solids[:, list(combinations(range(dim + 1), dim))]
    axes = unit(area_vectors(sides.reshape(-1, dim, dim))).reshape(-1, dim + 1, dim)
    behind = gaps(-2 * (slack[:, None] * normals[rows])[:, None], solids, axes).max(axis=1) <= 1e-6 * slack
    through = (heights[rows].max(axis=1) > slack) & (gaps(facets, solids, axes).max(axis=1) < -slack)
    if dim == 3:
        facets, solids = facets[through], solids[through]
        start, end = np.triu_indices(4, 1)
        crossed = np.cross(
            (facets - np.roll(facets, 1, axis=1))[:, :, None], (solids[:, start] - solids[:, end])[:, None]
        )
        through[through] = gaps(facets, solids, unit(crossed.reshape(-1, 18, 3))).max(axis=1) < -slack[through]
    covered[rows] = behind | through
    return covered
