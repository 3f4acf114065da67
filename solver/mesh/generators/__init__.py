"""Meshes made from a few numbers: a table of kinds of cell, and a table of shapes to fill with them."""

from solver.mesh.generators.checks import (
    MAX_DISTORTION,
    MAX_LLOYD,
    MAX_N,
    MAX_REFINE,
    REFINED_CELL_BYTES,
    check_generated,
    check_refinements,
    require_room,
)
from solver.mesh.generators.domains import SHAPES
from solver.mesh.generators.kinds import KINDS
from solver.mesh.generators.ordering import ordered_points

__all__ = [
    "KINDS",
    "MAX_DISTORTION",
    "MAX_LLOYD",
    "MAX_N",
    "MAX_REFINE",
    "REFINED_CELL_BYTES",
    "SHAPES",
    "check_generated",
    "check_refinements",
    "ordered_points",
    "require_room",
]
