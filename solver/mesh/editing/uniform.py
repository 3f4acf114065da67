"""Uniform refinement of any mesh. Children keep the regions and boundary groups of their parents."""

from functools import partial

import numpy as np

from solver.mesh.editing.rebuild import CELL_BYTES, inherited
from solver.mesh.editing.uniform_polyhedra import Children, split_polyhedra
from solver.mesh.generators import check_refinements, ordered_points, require_room
from solver.mesh.geometry import cross2, dot, edge_midpoints, split_polygons, triangulate, unit, vertex_means
from solver.mesh.kernel import star_centres
from solver.mesh.mesh import Mesh
from solver.support import Progress, Ragged, in_background, silent

# The cosine of a reflex angle past which a quad is cut in two; a shallow dent would leave slivers.
_DEEP = -0.8


def refine(mesh: Mesh, times: int = 1, progress: Progress = silent) -> Mesh:
    """`mesh` with its edges halved `times` times."""
    check_refinements(times)
    if times:
        simplices = mesh.cells.sizes == mesh.dim + 1
        children = int(np.where(simplices, 2**mesh.dim, mesh.cell_vertices.sizes).sum())
        cell_bytes = CELL_BYTES[2 if simplices.all() else mesh.dim]
        require_room(children * 2 ** (mesh.dim * (times - 1)), cell_bytes, "mesh.refine")
    return in_background(partial(_refined, mesh, times), progress, "Refining")


def _refined(mesh: Mesh, times: int, progress: Progress) -> Mesh:
    for step in range(times):

        def report(stage: str, done: float, step: int = step) -> None:
            progress("Refining", (step + done) / times)

        report("Refining", 0.0)
        mesh = _joined(mesh, _split_plane(mesh) if mesh.dim == 2 else split_polyhedra(mesh, report), report)
    return mesh


def _joined(coarse: Mesh, children: Children, progress: Progress) -> Mesh:
    progress("Refining", 0.5)
    points, numbers = ordered_points(children.points, children.loops)
    loops, outer = (rows.with_values(numbers[rows.values]) for rows in (children.loops, children.outer))
    if coarse.dim == 2:
        mesh = Mesh.from_polygons(points, loops)
    else:
        mesh = Mesh.from_polyhedra(points, loops, children.loop_cells, oriented=True)
    progress("Refining", 0.9)
    found, faces = mesh.find_faces(outer)
    # The triangles of a warped face are refined as one face.
    pieces = Ragged.from_sizes(np.arange(coarse.n_faces), np.bincount(coarse.face_origins))
    parents = pieces.take(children.outer_origins[found])
    return inherited(mesh, coarse, (np.arange(mesh.n_cells), children.parents), (faces[parents.rows], parents.values))


def _split_plane(mesh: Mesh) -> Children:
    """Four triangles from a triangle, and a quad at each vertex of another polygon: two triangles at a deep dent.

    A polygon that no point sees whole is triangulated first.
    """
    loops = mesh.cell_vertices
    centres, starred = star_centres(mesh, vertex_means(mesh.points, loops))
    whole, others = np.flatnonzero(starred), np.flatnonzero(~starred)
    triangles, owners = triangulate(mesh.points, loops.take(others))
    loops, sources = Ragged.joined([loops.take(whole), Ragged.from_rows(triangles)]), np.append(whole, others[owners])
    points, ahead = edge_midpoints(mesh.points, loops)
    points, children, parents = split_polygons(points, loops, ahead, loops.sizes == 3, centres[sources])
    quads = children.values[: 4 * np.count_nonzero(children.sizes == 4)].reshape(-1, 4)
    after, before = (unit(points[quads[:, corner]] - points[quads[:, 0]]) for corner in (1, 3))
    darts = np.flatnonzero((cross2(after, before) < 0) & (dot(after, before) > _DEEP))
    kept = np.delete(np.arange(len(children)), darts)
    children = Ragged.joined(
        [children.take(kept), Ragged.from_rows(quads[darts][:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))]
    )
    parents = sources[np.append(parents[kept], np.repeat(parents[darts], 2))]
    order = np.argsort(parents, kind="stable")
    outer = np.flatnonzero(np.bincount(ahead)[ahead] == 1)
    tails, heads = loops.values[outer], loops.values[loops.following[outer]]
    halves = Ragged.from_rows(np.stack([tails, ahead[outer], ahead[outer], heads], axis=1).reshape(-1, 2))
    _, edges = mesh.find_faces(np.stack([tails, heads], axis=1))
    return Children(points, children.take(order), np.arange(len(order)), parents[order], halves, np.repeat(edges, 2))
