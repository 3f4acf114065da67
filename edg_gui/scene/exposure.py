"""Which parts of a mesh a view lays open."""

from dataclasses import dataclass

import numpy as np

from edg_gui.model import View
from edg_gui.scene.fields import Support
from edg_gui.scene.pieces import Pieces, Plane, creases, face_edges, interiors, on_faces, outer_cell_edges, walls
from edg_gui.scene.shrinking import shrunk
from solver.mesh import Mesh
from solver.support import Ints

# A field with a value on each side of a face needs a gap between the cells.
TWO_SIDED_SHRINK = 0.22


@dataclass(frozen=True, eq=False)
class Exposure:
    """The pieces that carry the field, and those that go with them.

    `edges` are the true edges of cells, a `backdrop` lies behind a field that is drawn on lines, and an `outline`
    shows where the whole solid is when a part of it is not drawn. The edges on the outside of a solid are its `skin`.
    """

    field: Pieces
    edges: Pieces | None = None
    backdrop: Pieces | None = None
    outline: Pieces | None = None
    shrink: float = 0.0
    skin: Pieces | None = None


def expose(mesh: Mesh, support: Support, view: View, *, lifted: bool = False, hollow: bool = False) -> Exposure:
    """A `lifted` plane needs the edges of each cell apart; a `hollow` solid leaves room for what is drawn inside."""
    shrink = max(view.shrink, TWO_SIDED_SHRINK) if support == "sides" else view.shrink
    if mesh.dim == 2:
        return _plane(mesh, support, shrink, lifted)
    if support == "boundary":
        return _shell(mesh, support)
    plane = Plane.of(mesh, view)
    if view.cut == "slice":
        return _slice(mesh, support, plane, shrink)
    if hollow:
        return Exposure(on_faces(mesh, np.empty(0, np.intp)), outline=creases(mesh))
    if shrink:
        return _apart(mesh, plane if view.cut == "clip" else None, shrink)
    return _clipped(mesh, support, plane) if view.cut == "clip" else _shell(mesh, support)


def _plane(mesh: Mesh, support: Support, shrink: float, lifted: bool) -> Exposure:
    def sides() -> Pieces:
        return shrunk(on_faces(mesh, *walls(mesh, np.arange(mesh.n_cells))), mesh, shrink)

    skeleton = on_faces(mesh, np.arange(mesh.n_faces))
    if support == "sides":
        return Exposure(sides(), skeleton, interiors(mesh))
    cells = shrunk(interiors(mesh), mesh, shrink)
    if support == "cells":
        return Exposure(cells, sides() if shrink or lifted else skeleton, shrink=shrink)
    edges = sides() if shrink else skeleton
    if support == "boundary":
        return Exposure(on_faces(mesh, mesh.boundary_faces), edges, cells, shrink=shrink)
    return Exposure(skeleton, edges if shrink or lifted else None, cells, shrink=shrink)


def _shell(mesh: Mesh, support: Support) -> Exposure:
    return Exposure(on_faces(mesh, mesh.boundary_faces), skin=_skin(mesh, support))


def _skin(mesh: Mesh, support: Support) -> Pieces:
    return outer_cell_edges(mesh) if support == "cells" else face_edges(mesh, mesh.boundary_faces)


def _apart(mesh: Mesh, plane: Plane | None, shrink: float) -> Exposure:
    """Whole cells: their shapes are what one shrinks them to see."""
    cells = np.arange(mesh.n_cells)
    if plane is not None:
        heights = plane.heights(mesh.cell_centroids)
        cells = cells[(heights < 0) | (heights == heights.min())]
    faces, owners = walls(mesh, cells)
    surface, edges = (shrunk(part(mesh, faces, owners), mesh, shrink) for part in (on_faces, face_edges))
    return Exposure(surface, edges, outline=None if plane is None else creases(mesh), shrink=shrink)


def _slice(mesh: Mesh, support: Support, plane: Plane, shrink: float) -> Exposure:
    cells = _cut_cells(mesh, plane)
    surface, sides = interiors(mesh, cells).section(plane), on_faces(mesh, *walls(mesh, cells)).section(plane)
    if support == "sides":
        return Exposure(shrunk(sides, mesh, shrink, plane), sides.distinct(), surface, creases(mesh))
    surface = shrunk(surface, mesh, shrink, plane)
    if support == "facets":
        return Exposure(sides.distinct(), None, surface, creases(mesh))
    return Exposure(surface, shrunk(sides, mesh, shrink, plane) if shrink else sides.distinct(), outline=creases(mesh))


def _clipped(mesh: Mesh, support: Support, plane: Plane) -> Exposure:
    """Cells are closed by the cut. The skeleton is left open, and one looks into the cells that are cut."""
    cells = _cut_cells(mesh, plane)
    cut_faces = np.unique(walls(mesh, cells)[0])
    edges = on_faces(mesh, cut_faces).section(plane).distinct()
    if support == "cells":
        surface = on_faces(mesh, mesh.boundary_faces).clip(plane) + interiors(mesh, cells).section(plane)
    else:
        surface = on_faces(mesh, np.union1d(mesh.boundary_faces, cut_faces)).clip(plane)
        edges += face_edges(mesh, cut_faces[mesh.face_cells[cut_faces, 1] >= 0]).clip(plane)
    return Exposure(surface, edges, outline=creases(mesh), skin=_skin(mesh, support).clip(plane))


def _cut_cells(mesh: Mesh, plane: Plane) -> Ints:
    vertices = mesh.cell_vertices
    below = vertices.sum((plane.heights(mesh.points) < 0)[vertices.values].astype(float))
    return np.flatnonzero((below > 0) & (below < vertices.sizes))
