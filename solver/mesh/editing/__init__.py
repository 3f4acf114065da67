"""Meshes made from meshes, which keep their regions and boundary groups."""

from solver.mesh.editing.moving import farthest_place, move_vertex
from solver.mesh.editing.uniform import refine

__all__ = ["farthest_place", "move_vertex", "refine"]
