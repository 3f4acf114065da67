"""What a user should know of a mesh once its faces are matched."""

import numpy as np

from solver.mesh.geometry import dot, loop_areas, place
from solver.mesh.mesh import Mesh
from solver.mesh.repair.soup import Soup, counted
from solver.mesh.sides import adjoining
from solver.support import Remark, components

_FOLDED = np.cos(np.radians(2))


def orientation_notes(soup: Soup, mesh: Mesh) -> list[str]:
    if soup.dim == 2:
        turned = int((loop_areas(soup.points, soup.loops) < 0).sum())
        return [Remark(f"Turned {counted(turned, 'clockwise cell')} round.")] if turned else []
    # The mesh lists each cell's faces in the order of the loops, a warped one as several pieces.
    firsts = np.flatnonzero(
        np.diff(mesh.face_origins[mesh.cells.values], prepend=-1) | np.diff(mesh.cells.rows, prepend=-1)
    )
    outward = mesh.face_normals[mesh.cells.values[firsts]] * mesh.cell_signs[firsts, None]
    inward = (loop_areas(soup.points, soup.loops) * outward).sum(axis=1) < 0
    turned = len(np.unique(soup.cells[inward]))
    return [Remark(f"Turned faces outwards in {counted(turned, 'cell')}.")] if turned else []


def shape_notes(mesh: Mesh) -> list[str]:
    notes: list[str] = []
    if warped := int((np.bincount(mesh.face_origins) > 1).sum()):
        notes.append(Remark(f"Cut {counted(warped, 'non-planar face')} into triangles."))
    first, second = mesh.face_cells[mesh.face_cells[:, 1] >= 0].T
    if (parts := int((components(mesh.n_cells, first, second) == np.arange(mesh.n_cells)).sum())) > 1:
        notes.append(f"The mesh is in {parts:,} separate parts that share no face, so no flux passes between them.")
    outer = mesh.boundary_faces
    first, second, hinges = adjoining(mesh, outer)
    one, other = outer[first], outer[second]
    # Where two cells touch at a corner, opposite faces lead away from each other.
    beside = dot(mesh.face_centroids[one] - hinges, mesh.face_centroids[other] - hinges) > 0
    if (folded := beside & (dot(mesh.face_normals[one], mesh.face_normals[other]) < -_FOLDED)).any():
        notes.append(
            f"The boundary folds back on itself near {place(mesh.face_centroids[one[folded.argmax()]])}. "
            "Unless a slit or a cusp is meant, the cells there do not quite meet."
        )
    return notes
