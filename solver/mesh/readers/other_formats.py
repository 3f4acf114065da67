"""The formats that meshio reads and that have no reader here."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np

from solver.mesh.readers.cell_arrays import add_groups
from solver.mesh.readers.formats import MESHIO_FORMATS
from solver.mesh.readers.numbers import as_plain_text, cut_short, open_end, whole
from solver.mesh.readers.raw import SHAPES, RawMesh
from solver.support import InputError, Ragged, is_text, read_bytes

# meshio takes the end of the file for the end of these formats' lists.
_CLOSINGS = {
    "stl": rb"endsolid[^\n]*\s*\Z",
    "nastran": rb"ENDDATA",
    "permas": rb"\$END STRUCTURE",
    "wkt": rb"\)\s*\)\s*\)\s*\Z",
}
_ENDLESS = ("ansys", "mdpa", "ply", "tecplot")


class _Finite:
    """A file that refuses to be read on and on past its end, where the `_ENDLESS` readers wait for a closing word."""

    _misses = 0

    def read(self, size: int | None = -1, /) -> Any:
        return self._counted(super().read(size))  # type: ignore[misc]

    def readline(self, size: int | None = -1, /) -> Any:
        return self._counted(super().readline(size))  # type: ignore[misc]

    def _counted(self, piece: str | bytes) -> str | bytes:
        self._misses += not piece
        if self._misses > 100:
            raise cut_short("a list")
        return piece


class _FiniteBytes(_Finite, io.BufferedReader): ...


class _FiniteText(_Finite, io.TextIOWrapper): ...


def read_other(path: Path) -> RawMesh:
    from meshio._helpers import reader_map

    name = MESHIO_FORMATS[path.suffix.lower()]
    with as_plain_text(path, _with_bulk_line if name == "nastran" else str) as plain:
        data = read_bytes(plain)
        if is_text(data) and not re.search(_CLOSINGS.get(name, b""), data, re.IGNORECASE):
            raise InputError("it lacks the closing words of its format: the file is cut short.")
        try:
            # meshio.read would print the cause of a failure, and exit without it.
            if name in _ENDLESS:
                with (
                    _FiniteText(plain.open("rb"), "utf-8")
                    if name == "tecplot"
                    else _FiniteBytes(io.FileIO(plain)) as file
                ):
                    mesh = reader_map[name](file)
            else:
                mesh = reader_map[name](str(path if name in ("xdmf", "dolfin-xml") else plain))
        except ImportError as error:
            raise InputError(f"this format needs the package {error.name}: pip install {error.name}") from None
    raw = RawMesh(np.array(mesh.points, dtype=float).reshape(len(mesh.points), -1))
    if is_text(data) and name not in (*_CLOSINGS, "xdmf", "dolfin-xml", "mdpa"):
        raw.doubt = open_end(data[-1:].decode())
    for block in mesh.cells:
        _add(raw, block)
    add_groups(raw, {key: np.concatenate(v) for key, v in mesh.cell_data.items() if all(np.ndim(a) == 1 for a in v)})
    if name == "flac3d":
        # Its sets, the only ones among these formats, count cells through all blocks.
        raw.sets += [(title.split(":")[1], np.concatenate(rows)) for title, rows in mesh.cell_sets.items()]
        raw.uncounted = is_text(data) and bool(re.search(rb"(?m)^\s*[ZF] .*\s*\Z", data[-500:]))
    raw.point_sets = {str(title): np.asarray(points, dtype=np.int64) for title, points in mesh.point_sets.items()}
    return raw


def _with_bulk_line(text: str) -> str:
    """Gmsh writes Nastran's bulk data without the line that opens it."""
    return text if "BEGIN BULK" in text else f"BEGIN BULK\n{text}"


def _add(raw: RawMesh, block: Any) -> None:
    kind = re.sub(r"\d+$|^vtk_lagrange_", "", block.type.lower())
    shape = {"vertex": "point", "curve": "line", "quadrilateral": "quad", "tetrahedron": "tetra"}.get(kind, kind)
    if shape == "polygon":
        raw.add_polygons(Ragged.from_rows(block.data))
    elif shape not in SHAPES:
        raise InputError(f"it has cells of the type {block.type!r}, which is not read.")
    elif len(block.data):
        raw.add(shape, whole(np.asarray(block.data, dtype=float), "the cells"))
