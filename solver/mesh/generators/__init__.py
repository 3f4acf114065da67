"""Meshes made from a few numbers: a table of kinds of cell, and a table of shapes to fill with them."""

from solver.mesh.generators.checks import MAX_DISTORTION, MAX_LLOYD, MAX_N, MAX_REFINE
from solver.mesh.generators.domains import SHAPES, Shape
from solver.mesh.generators.kinds import KINDS, Kind

__all__ = ["KINDS", "MAX_DISTORTION", "MAX_LLOYD", "MAX_N", "MAX_REFINE", "SHAPES", "Kind", "Shape"]
