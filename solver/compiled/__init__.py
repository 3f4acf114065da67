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
from solver.compiled.cells import Cells, Condensed, Tables, condense_cells
from solver.compiled.dissection import Parts, Tree, elimination_tree, halve
from solver.compiled.flips import delaunay_triangles
from solver.compiled.fronts import factorise_parts, substitute_backwards, substitute_forwards
from solver.compiled.jit import floats, ints
from solver.compiled.lloyd import voronoi_centroids
from solver.compiled.rows import incidence, merge_rows

__all__ = [
    "Band",
    "Bundles",
    "Cells",
    "Condensed",
    "Images",
    "Parts",
    "Room",
    "Tables",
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
    "ints",
    "merge_rows",
    "multiply",
    "multiply_images",
    "project",
    "substitute_backwards",
    "substitute_forwards",
    "voronoi_centroids",
]
