"""Exodus's blocks of elements, and how they number their sides."""

from dataclasses import dataclass

import numpy as np

from solver.mesh.readers.formats.exodus.netcdf import Variables
from solver.mesh.readers.formats.hdf5 import integers
from solver.mesh.readers.parsing import add_cells_of, indexed
from solver.mesh.readers.raw import RawMesh
from solver.mesh.readers.shapes import LINES, SHAPES, SURFACES
from solver.support import InputError, Ints, Ragged

# As in Exodus's own library, the first three letters of a type count.
_SHAPES = {
    start: shape
    for shape, starts in {
        "point": "SPH CIR NOD POI PAR",
        "line": "BAR BEA TRU EDG ROD LIN SPR",
        "triangle": "TRI",
        "quad": "QUA",
        "tetra": "TET",
        "pyramid": "PYR",
        "wedge": "WED PRI PEN",
        "hexahedron": "HEX",
    }.items()
    for start in starts.split()
}
_SHELLS = LINES | SURFACES
_SIDES = {
    "tetra": ((0, 1, 3), (1, 2, 3), (0, 3, 2), (0, 2, 1)),
    "pyramid": ((0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4), (0, 3, 2, 1)),
    "wedge": ((0, 1, 4, 3), (1, 2, 5, 4), (0, 3, 5, 2), (0, 2, 1), (3, 4, 5)),
    "hexahedron": ((0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (0, 4, 7, 3), (0, 3, 2, 1), (4, 5, 6, 7)),
}


@dataclass(frozen=True)
class Block:
    kind: str  # the file's name of the type, in capitals
    shape: str
    elements: Ints
    rows: Ragged  # of each element its corners, or of a polyhedron its `faces`
    faces: Ragged | None = None

    def sides(self, rows: Ints, sides: Ints, shell: bool) -> Ragged:
        """The loops of `sides`, counted from 0, in any order. A `shell` counts its two faces before its edges."""
        if self.shape in ("point", "line"):
            return self.rows.take(rows if self.shape == "line" else rows[:0])
        counts = len(_SIDES[self.shape]) if self.shape in _SIDES else self.rows.sizes[rows] + 2 * shell
        if ((sides < 0) | (sides >= counts)).any():
            raise InputError(f"a side set names a side that an element of the type {self.kind} does not have.")
        starts = self.rows.offsets[rows]
        if self.faces is not None:
            return self.faces.take(self.rows.values[starts + sides])
        if self.shape in _SIDES:
            local = Ragged.from_rows(_SIDES[self.shape]).take(sides)
            return local.with_values(self.rows.values[starts[local.rows] + local.values])
        whole = sides < 2 * shell
        tails = (starts + sides - 2 * shell)[~whole]
        edges = self.rows.values[np.column_stack([tails, self.rows.following[tails]])]
        return Ragged.joined([self.rows.take(rows[whole]), Ragged.from_rows(edges)])


def add_block(raw: RawMesh, file: Variables, number: int) -> Block | None:
    """Block `number`, counted from 1. An empty one has no variables."""
    if f"facconn{number}" in file and f"ebepecnt{number}" in file:
        parts = [_listed(file, f"fbconn{n}", f"fbepecnt{n}") for n in range(1, file.count("fa_prop1") + 1)]
        faces, cells = Ragged.joined(parts), _listed(file, f"facconn{number}", f"ebepecnt{number}")
        return Block("NFACED", "polyhedron", add_cells_of(raw, faces, cells), cells, faces)
    if (name := f"connect{number}") not in file:
        return None
    kind = file.attribute(name, "elem_type").upper()
    if kind.startswith("NSI"):
        loops = _listed(file, name, f"ebepecnt{number}")
        return Block(kind, "polygon", raw.add_polygons(loops), loops)
    table = integers(file[name]) - 1
    shape = _SHELLS.get(table.shape[1]) if kind.startswith("SHE") else _SHAPES.get(kind[:3])
    if shape is None:
        raise InputError(f"it has elements of the type {kind!r}, whose shape is not known. Use one such as HEX8.")
    return Block(kind, shape, raw.add(shape, table), Ragged.from_rows(table[:, : SHAPES[shape][1]]))


def _listed(file: Variables, name: str, sizes: str) -> Ragged:
    values = integers(file[name]) - 1
    if sizes not in file:
        return Ragged.from_rows(values)
    return indexed(values.ravel(), np.append(0, np.cumsum(integers(file[sizes]))), "the elements")
