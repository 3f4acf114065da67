"""What several formats have in common: numbers in text and in bytes, included files, grids, cells given by faces."""

from solver.mesh.readers.parsing.binary import Binary
from solver.mesh.readers.parsing.by_faces import add_cells_between, add_cells_of
from solver.mesh.readers.parsing.companions import Includes, unpacked
from solver.mesh.readers.parsing.grids import add_grid, lattice, lattice_points
from solver.mesh.readers.parsing.mixed import add_mixed
from solver.mesh.readers.parsing.numbers import (
    Lines,
    Numbers,
    as_plain_text,
    cut_short,
    indexed,
    mesh_text,
    open_end,
    parse,
    sections,
    whole,
)
from solver.mesh.readers.parsing.xml import xml_root

__all__ = [
    "Binary",
    "Includes",
    "Lines",
    "Numbers",
    "add_cells_between",
    "add_cells_of",
    "add_grid",
    "add_mixed",
    "as_plain_text",
    "cut_short",
    "indexed",
    "lattice",
    "lattice_points",
    "mesh_text",
    "open_end",
    "parse",
    "sections",
    "unpacked",
    "whole",
    "xml_root",
]
