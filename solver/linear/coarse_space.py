"""The functions that multigrid corrects with: those that are linear on each facet."""

import numpy as np
from scipy.sparse import csr_array, eye_array

from solver.spaces import TraceSpace
from solver.support import Floats, Ints, components

# Neighbours are in one patch unless the softest face of one is so many times as stiff as that of the other.
_CONTRAST = 1000


def coarse_space(space: TraceSpace, diagonal: Floats, dirichlet_facets: Ints) -> csr_array:
    """The hat functions of the vertices off the Dirichlet boundary; a trace of the lowest degree is its own.

    `diagonal` is that of the matrix. Good conductors that touch only at a vertex or an edge, as in a checkerboard, are
    not tied together by a broken trace. So there each patch of like material has its own piece of a hat.
    """
    if space.degree == int(space.continuous):
        return eye_array(len(diagonal), format="csr")
    corners = space.mesh.facets.vertices
    if not space.continuous and (patches := _patches(space, diagonal)).any():
        keys = corners * space.mesh.n_faces + patches[space.mesh.facets.faces, None]
        corners = np.unique(keys, return_inverse=True)[1].reshape(corners.shape)
    fixed = np.zeros(len(space.mesh.points), dtype=bool)
    fixed[space.mesh.facets.vertices[dirichlet_facets]] = True
    used = np.zeros(corners.max() + 1, dtype=bool)
    used[corners] = ~fixed[space.mesh.facets.vertices]
    return space.from_corners(np.where(used, np.cumsum(used) - 1, -1)[corners], len(diagonal))


def _patches(space: TraceSpace, diagonal: Floats) -> Ints:
    """A number for each face, the same throughout a connected patch of like stiffness; all 0 without a contrast."""
    mesh = space.mesh
    dofs = space.dofs[mesh.facets.of_face.offsets[:-1], 0]
    free = dofs < len(diagonal)
    stiffness = np.where(free, diagonal.take(dofs, mode="clip") / mesh.face_measures, np.inf)
    # A face is as stiff as its stiffer cell, and in an anisotropic material it depends on its direction too.
    levels = np.minimum.reduceat(stiffness[mesh.cells.values], mesh.cells.offsets[:-1])
    sides = np.where(mesh.face_cells < 0, mesh.face_cells[:, :1], mesh.face_cells)
    first, second = levels[sides].T
    alike = np.maximum(first, second) <= _CONTRAST * np.minimum(first, second)
    if alike.all():
        return np.zeros(mesh.n_faces, dtype=np.int64)
    return components(mesh.n_cells, *sides[alike].T)[np.where(first >= second, *sides.T)]
