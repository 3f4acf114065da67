"""Meshes made from meshes, which keep their regions and boundary groups."""

from solver.mesh.editing.uniform import refine

__all__ = ["refine"]
