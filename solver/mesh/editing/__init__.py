"""Meshes made from meshes, which keep their regions and boundary groups."""

from solver.mesh.editing.cell_counts import forecast
from solver.mesh.editing.moving import farthest_place, move_vertex
from solver.mesh.editing.rebuild import CELL_BYTES
from solver.mesh.editing.replay import after_step, fit_mesh, refine_fitted, skipped_steps
from solver.mesh.editing.uniform import refine
from solver.mesh.editing.zones import OnlyNames, Rules

__all__ = [
    "CELL_BYTES",
    "OnlyNames",
    "Rules",
    "after_step",
    "farthest_place",
    "fit_mesh",
    "forecast",
    "move_vertex",
    "refine",
    "refine_fitted",
    "skipped_steps",
]
