"""Formulas on the boundary, as seen from inside the mesh."""

from collections.abc import Sequence

import numpy as np

from solver.formula import Cells, Formula, evaluator, limits, may_jump
from solver.mesh import Mesh
from solver.support import Floats, Ints, spread_sample

# Of a cell's diameter: far above rounding, and below any feature that the mesh could show.
DEPTH = 1e-6


def on_boundary(
    mesh: Mesh, formulas: Sequence[Formula], coords: Floats, faces: Ints, beside: Floats | None = None
) -> list[Floats]:
    """The values (m, q) at the points `coords` (d, m, q) of the boundary `faces` (m,)."""
    cells = Cells(mesh.cell_data, mesh.face_cells[faces, 0])
    if not may_jump(formulas):
        return evaluator(formulas)(coords, cells)
    simplices = mesh.simplices
    sample = spread_sample(np.arange(len(simplices.cells)), 5000)
    centres = simplices.points[simplices.vertices[sample]].mean(axis=1)
    rim = spread_sample(mesh.boundary_faces, 5000)
    interior = np.hstack([centres.T, just_inside(mesh, mesh.face_centroids[rim].T[:, :, None], rim)[:, :, 0]])
    owners = Cells(mesh.cell_data, np.append(simplices.cells[sample], mesh.face_cells[rim, 0]))
    beside = just_inside(mesh, coords, faces) if beside is None else beside
    return limits(formulas, coords, beside, cells, (interior, owners))


def just_inside(mesh: Mesh, coords: Floats, faces: Ints) -> Floats:
    """The points `coords` (d, m, q) of `faces` (m,), moved a little into each face's first cell."""
    depths = DEPTH * mesh.cell_diameters[mesh.face_cells[faces, 0]]
    return coords - (depths * mesh.facets.normals[mesh.facets.of_face.offsets[faces]].T)[:, :, None]
