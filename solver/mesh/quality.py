"""The paper's measures of shape regularity, one value a cell. h_T is the cell's diameter."""

import numpy as np

from solver.mesh.geometry import dot
from solver.mesh.kernel import cell_kernels
from solver.mesh.mesh import Mesh
from solver.support import Floats


def star_ratio(mesh: Mesh) -> Floats:
    """M1: the radius of the largest ball about whose every point the cell is star-shaped, over h_T; 0 with no ball."""
    radii = mesh.dim * mesh.cell_measures / mesh.cells.sum(mesh.face_measures[mesh.cells.values])
    # That is the inscribed ball of a simplex; other cells need a search.
    if len(others := np.flatnonzero(mesh.cells.sizes > mesh.dim + 1)):
        radii[others] = np.maximum(cell_kernels(mesh, others)[1], 0)
    return radii / mesh.cell_diameters


def vertex_ratio(mesh: Mesh) -> Floats:
    """M2: the least distance between two vertices of the cell, over h_T. The centre of a warped face is no vertex."""
    vertices = mesh.cell_vertices
    is_vertex = np.bincount(mesh.face_edges[0].ravel(), minlength=len(mesh.points)) > 0
    points = np.where(is_vertex[:, None], mesh.points, np.nan)
    squared = np.full(mesh.n_cells, np.inf)
    for cells, table in vertices.by_size():
        corners = points.take(table.T, axis=0)
        for first in range(1, table.shape[1]):
            gaps = corners[first:] - corners[first - 1]
            squared[cells] = np.fmin(squared[cells], np.fmin.reduce(dot(gaps, gaps), axis=0))
    return np.sqrt(squared) / mesh.cell_diameters


def shape_ratio(mesh: Mesh) -> Floats:
    """h_T^d / |T|, whose largest value is the paper's ρ. Unlike M1 and M2, smaller is better."""
    return mesh.cell_diameters**mesh.dim / mesh.cell_measures
