"""Splitting chosen cells, whose neighbours gain vertices and stay whole."""

from solver.mesh.editing.local.outlines import TIE
from solver.mesh.editing.local.refinement import chosen_cells, refine_cells, too_small

__all__ = ["TIE", "chosen_cells", "refine_cells", "too_small"]
