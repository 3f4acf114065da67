"""The kernel of a cell: the points that see all of it."""

import numpy as np

from solver.mesh.geometry import dot, largest_balls
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints

# How deep a centre lies behind every side, as a share of measure over boundary measure.
WELL_INSIDE, BARELY_INSIDE = 0.6, 0.25


def star_centres(mesh: Mesh, guesses: Floats) -> tuple[Floats, Bools]:
    """For each cell its guess if that sees all of it well, else the point that does best; and whether one does."""
    around, centres = mesh.cells, guesses.copy()
    heights = dot(mesh.face_centroids[around.values] - centres[around.rows], mesh.face_normals[around.values])
    depths = np.minimum.reduceat(heights * mesh.cell_signs, around.offsets[:-1])
    thickness = mesh.cell_measures / around.sum(mesh.face_measures[around.values])
    poor = np.flatnonzero(depths < WELL_INSIDE * thickness)
    centres[poor], depths[poor] = cell_kernels(mesh, poor)
    return centres, depths > BARELY_INSIDE * thickness


def cell_kernels(mesh: Mesh, cells: Ints) -> tuple[Floats, Floats]:
    """Centres and radii of the largest balls about which `cells` are star-shaped. A radius is negative if none is."""
    around, centres, scales = mesh.cells.take(cells), mesh.cell_centroids[cells], mesh.cell_diameters[cells]
    normals = mesh.face_normals[around.values] * mesh.cell_signs[mesh.cells.positions(cells), None]
    distances = dot(mesh.face_centroids[around.values] - centres[around.rows], normals)
    offsets, radii = largest_balls(around, normals, distances / scales[around.rows])
    return centres + offsets * scales[:, None], radii * scales
