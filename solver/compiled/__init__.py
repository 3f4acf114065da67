"""The inner loops of large solves, on plain arrays, compiled by numba. Import it only once `use_kernels` says so."""

from solver.compiled.cells import Cells, Condensed, Tables, condense_cells
from solver.compiled.dissection import Tree, elimination_tree, halve, owners
from solver.compiled.fronts import factorise_parts, substitute
from solver.compiled.jit import floats, ints
from solver.compiled.lloyd import voronoi_centroids
from solver.compiled.rows import Pieces, incidence, merge_rows, multiply_rows, row_groups, strong_entries

__all__ = [
    "Cells",
    "Condensed",
    "Pieces",
    "Tables",
    "Tree",
    "condense_cells",
    "elimination_tree",
    "factorise_parts",
    "floats",
    "halve",
    "incidence",
    "ints",
    "merge_rows",
    "multiply_rows",
    "owners",
    "row_groups",
    "strong_entries",
    "substitute",
    "voronoi_centroids",
]
