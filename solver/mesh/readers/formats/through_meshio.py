"""The formats that meshio reads and that have no reader here."""

import io
import re
from pathlib import Path
from typing import Any

import h5py  # noqa: F401  (meshio would import it while the reader's time runs)
import meshio
import numpy as np
from meshio._helpers import reader_map
from meshio.ugrid import _ugrid

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.parsing import as_plain_text, cut_short, open_end, whole
from solver.mesh.readers.raw import SHAPES, RawMesh
from solver.support import InputError, Ragged, is_text, read_bytes

# meshio takes the end of the file for the end of these formats' lists.
_CLOSINGS = {"stl": rb"endsolid[^\n]*\s*\Z", "wkt": rb"\)\s*\)\s*\)\s*\Z"}


class _Finite(io.BufferedReader):
    """A file that refuses to be read on and on past its end, where the reader of PLY waits for a closing word."""

    _misses = 0

    def readline(self, size: int | None = -1, /) -> bytes:
        line = super().readline(size)
        self._misses += not line
        if self._misses > 100:
            raise cut_short("a list")
        return line


def read_other(path: Path) -> RawMesh:
    name = path.suffix.lower()[1:].replace("f3grid", "flac3d")
    with as_plain_text(path, _with_slots if name == "flac3d" else str) as plain:
        data = read_bytes(plain)
        if name == "wkt" and not data.lstrip().startswith(b"TIN"):
            raise InputError("of WKT only a TIN is read. Mesh an outline first, in Gmsh or as a polygon domain.")
        if is_text(data) and not re.search(_CLOSINGS.get(name, b""), data, re.IGNORECASE):
            raise InputError("it lacks the closing words of its format: the file is cut short.")
        mesh = _load(name, plain)
    raw = RawMesh(np.array(mesh.points, dtype=float).reshape(len(mesh.points), -1))
    if is_text(data) and name not in _CLOSINGS:
        raw.doubt = open_end(data[-1:].decode())
    for block in mesh.cells:
        _add(raw, block)
    add_arrays(raw, {key: np.concatenate(v) for key, v in mesh.cell_data.items() if all(np.ndim(a) == 1 for a in v)})
    if name == "flac3d":
        # Its sets are called "zone:NAME:SLOT", and count cells through all blocks.
        for title, rows in mesh.cell_sets.items():
            raw.sets.append((title.partition(":")[2].rpartition(":")[0], np.concatenate(rows).astype(np.int64)))
        raw.uncounted = is_text(data) and bool(re.search(rb"(?m)^\s*[ZF] .*\s*\Z", data[-500:]))
    elif name == "stl" and is_text(data):
        _add_solids(raw, data.decode())
    return raw


def _load(name: str, path: Path) -> meshio.Mesh:
    """`meshio.read` would print the cause of a failure, and exit without it."""
    if name == "ply":
        with _Finite(io.FileIO(path)) as file:
            return reader_map[name](file)
    if name == "ugrid" and (form := _ugrid.determine_file_type(path))["type"] == "ascii":
        # By itself it rounds the coordinates to single precision.
        with path.open("rb") as text:
            return _ugrid.read_buffer(text, form | {"float_type": "f8"})
    return reader_map[name](str(path))


def _with_slots(text: str) -> str:
    """FLAC3D's groups may go without quotes and without a slot, and its words in full."""
    text = re.sub(r"(?m)^[ \t]*([*;].*\n?|\n)", "", text)
    text = re.sub(r"(?im)^[ \t]*(?:(G)RIDPOINT|(Z)ONE|(F)ACE)\b", lambda found: "".join(found.groups("")).upper(), text)
    groups = r"""(?im)^[ \t]*([ZF]GROUP)[ \t]+["']?(.*?)["']?(?:[ \t]+SLOT[ \t]+(.*?))?[ \t]*$"""
    text = re.sub(groups, lambda f: f'{f[1].upper()} "{f[2]}" SLOT {(f[3] or "1").replace(":", " ")}', text)
    # meshio reads a group on to the next empty line.
    return re.sub(r"(?m)^(?<=\d\n)(?=[GZF] )", "\n", text)


def _add_solids(raw: RawMesh, text: str) -> None:
    solids = re.findall(r"(?ims)^[ \t]*solid[ \t]*([^\n]*)(.*?)endsolid", text)
    counts = [body.lower().count("endfacet") for _, body in solids]
    if len(solids) > 1 and sum(counts) == raw.size:
        groups = Ragged.from_sizes(np.arange(raw.size), counts)
        raw.sets += [(name.strip(), own) for (name, _), own in zip(solids, groups, strict=True) if name.strip()]


def _add(raw: RawMesh, block: Any) -> None:
    kind = re.sub(r"\d+$|^vtk_lagrange_", "", block.type.lower())
    shape = {"vertex": "point", "curve": "line", "quadrilateral": "quad", "tetrahedron": "tetra"}.get(kind, kind)
    if shape == "polygon":
        raw.add_polygons(Ragged.from_rows(block.data))
    elif shape not in SHAPES:
        raise InputError(f"it has cells of the type {block.type!r}, which is not read.")
    elif len(block.data):
        raw.add(shape, whole(np.asarray(block.data, dtype=float), "the cells"))
