"""Cutting polygons and polyhedra of any shape in two. Fitting, drawn cuts and refinement only choose where."""

from solver.mesh.editing.splitting.cuts import Cuts, both_signs, require_sound, soundly
from solver.mesh.editing.splitting.planes import Planes, crossings, cut_by_planes, rounding
from solver.mesh.editing.splitting.polygons import cut_faces, cut_polygons
from solver.mesh.editing.splitting.solids import cut_solids

__all__ = [
    "Cuts",
    "Planes",
    "both_signs",
    "crossings",
    "cut_by_planes",
    "cut_faces",
    "cut_polygons",
    "cut_solids",
    "require_sound",
    "rounding",
    "soundly",
]
