"""Making one cell of many."""

from solver.mesh.editing.gluing.agglomeration import agglomerate, merge_cells

__all__ = ["agglomerate", "merge_cells"]
