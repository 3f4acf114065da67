"""The bytes of a .vtu file. VTK's own writer holds the GIL throughout and only logs a full disk."""

import base64
import html
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from edg_gui.scene import in_space
from solver.support import Floats, Ints, Ragged

_BLOCK_BYTES = 1 << 20
_TYPE_NAMES = {"f": ("Float64", "<f8"), "i": ("Int64", "<i8"), "u": ("UInt8", "u1")}


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells of VTK's `types`. Polyhedra also have `faces`: for each, their count and then each face's size and loop."""

    points: Floats
    cells: Ragged
    types: Ints
    point_data: Mapping[str, NDArray] = field(default_factory=dict)
    cell_data: Mapping[str, NDArray] = field(default_factory=dict)
    faces: Ragged | None = None
    field_data: Mapping[str, NDArray] = field(default_factory=dict)


def write_grid(grid: Grid, path: Path, about: str = "") -> None:
    """`about` goes in a comment, because meshio cannot read a file that has text among its arrays."""
    cells = {"connectivity": grid.cells.values, "offsets": grid.cells.offsets[1:], "types": grid.types.astype(np.uint8)}
    if grid.faces is not None:
        cells |= {"faces": grid.faces.values, "faceoffsets": grid.faces.offsets[1:]}
    sections: dict[str, Mapping[str, NDArray]] = {
        "Points": {"Points": in_space(grid.points)},
        "Cells": cells,
        "PointData": grid.point_data,
        "CellData": grid.cell_data,
    }
    with path.open("wb") as file:
        file.write(
            b'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"'
            b' header_type="UInt64" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n'
        )
        if grid.field_data:
            file.write(b"<FieldData>\n")
            for name, values in grid.field_data.items():
                file.writelines(_data_array(name, values))
            file.write(b"</FieldData>\n")
        file.write(b'<Piece NumberOfPoints="%d" NumberOfCells="%d">\n' % (len(grid.points), len(grid.cells)))
        for tag, arrays in sections.items():
            shown = f' Scalars="{next(iter(arrays))}"' if tag == "PointData" and arrays else ""
            file.write(f"<{tag}{shown}>\n".encode())
            for name, values in arrays.items():
                file.writelines(_data_array(name, values))
            file.write(f"</{tag}>\n".encode())
        file.write(b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")
        if about:
            file.write(f"<!-- {about} -->\n".encode())


def _data_array(name: str, values: NDArray) -> Iterator[bytes]:
    kind, dtype = _TYPE_NAMES[values.dtype.kind]
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    quoted = html.escape("".join(letter if letter.isprintable() else " " for letter in name))
    yield f'<DataArray type="{kind}" Name="{quoted}"{components} '.encode()
    yield b'NumberOfTuples="%d" format="binary">' % len(values)
    raw = np.ascontiguousarray(values, dtype).ravel().view(np.uint8).data
    blocks = [zlib.compress(raw[start : start + _BLOCK_BYTES], 1) for start in range(0, len(raw), _BLOCK_BYTES)]
    last = len(raw) - (len(blocks) - 1) * _BLOCK_BYTES
    yield base64.b64encode(np.array([len(blocks), _BLOCK_BYTES, last, *map(len, blocks)], "<u8").tobytes())
    packed, step = b"".join(blocks), 3 * _BLOCK_BYTES  # base 64 can be cut after any multiple of three bytes
    yield from (base64.b64encode(packed[start : start + step]) for start in range(0, len(packed), step))
    yield b"</DataArray>\n"
