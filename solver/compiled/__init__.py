"""The inner loops of large solves, on plain arrays, compiled by numba. Import it only once `use_kernels` says so."""

from solver.compiled.bundles import (
    Band,
    Bundles,
    Images,
    Room,
    add_terms,
    coarse_dofs,
    diagonal_blocks,
    multiply,
    multiply_images,
    project,
)
from solver.compiled.cell_basis import Basis, Pieces
from solver.compiled.cell_integrals import Interiors, integrate_cells
from solver.compiled.condensation import Cells, condense_cells, recover_cells
from solver.compiled.dissection import Parts, Tree, elimination_tree, halve
from solver.compiled.face_integrals import Perimeters, Traces
from solver.compiled.flips import delaunay_triangles
from solver.compiled.fronts import factorise_parts, substitute_backwards, substitute_forwards
from solver.compiled.jit import floats, ints
from solver.compiled.lloyd import voronoi_centroids
from solver.compiled.rows import incidence, merge_rows

__all__ = [
    "Band",
    "Basis",
    "Bundles",
    "Cells",
    "Images",
    "Interiors",
    "Parts",
    "Perimeters",
    "Pieces",
    "Room",
    "Traces",
    "Tree",
    "add_terms",
    "coarse_dofs",
    "condense_cells",
    "delaunay_triangles",
    "diagonal_blocks",
    "elimination_tree",
    "factorise_parts",
    "floats",
    "halve",
    "incidence",
    "integrate_cells",
    "ints",
    "merge_rows",
    "multiply",
    "multiply_images",
    "project",
    "recover_cells",
    "substitute_backwards",
    "substitute_forwards",
    "voronoi_centroids",
]
