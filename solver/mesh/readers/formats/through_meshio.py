"""FLAC3D and UGRID, through meshio's readers. `meshio.read` would print the cause of a failure, and exit without it."""

import re
from pathlib import Path

import meshio
import numpy as np
from meshio.flac3d import _flac3d
from meshio.ugrid import _ugrid

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.parsing import as_plain_text, open_end
from solver.mesh.readers.raw import RawMesh
from solver.support import is_text, read_bytes


def read_flac3d(path: Path) -> RawMesh:
    with as_plain_text(path, _with_slots) as plain:
        data, mesh = read_bytes(plain), _flac3d.read(str(plain))
    raw = _raw(mesh, data)
    # Its sets are called "zone:NAME:SLOT", and count cells through all blocks.
    for title, rows in mesh.cell_sets.items():
        raw.sets.append((title.partition(":")[2].rpartition(":")[0], np.concatenate(rows).astype(np.int64)))
    raw.uncounted = is_text(data) and bool(re.search(rb"(?m)^\s*[ZF] .*\s*\Z", data[-500:]))
    return raw


def read_ugrid(path: Path) -> RawMesh:
    form = _ugrid.determine_file_type(path)
    # By itself meshio rounds the coordinates of a text to single precision.
    form = form | {"float_type": "f8"} if form["type"] == "ascii" else form
    with as_plain_text(path) as plain, plain.open("rb") as file:
        return _raw(_ugrid.read_buffer(file, form), read_bytes(plain))


def _raw(mesh: meshio.Mesh, data: bytes) -> RawMesh:
    raw = RawMesh(np.array(mesh.points, dtype=float).reshape(len(mesh.points), -1))
    raw.doubt = open_end(data[-1:].decode("latin-1")) if is_text(data) else ""
    for block in mesh.cells:
        raw.add(block.type, np.asarray(block.data, dtype=np.int64))
    add_arrays(raw, {name: np.concatenate(parts) for name, parts in mesh.cell_data.items()})
    return raw


def _with_slots(text: str) -> str:
    """FLAC3D's groups may go without quotes and without a slot, and its words in full."""
    text = re.sub(r"(?m)^[ \t]*([*;].*\n?|\n)", "", text)
    text = re.sub(r"(?im)^[ \t]*(?:(G)RIDPOINT|(Z)ONE|(F)ACE)\b", lambda found: "".join(found.groups("")).upper(), text)
    groups = r"""(?im)^[ \t]*([ZF]GROUP)[ \t]+["']?(.*?)["']?(?:[ \t]+SLOT[ \t]+(.*?))?[ \t]*$"""
    text = re.sub(groups, lambda f: f'{f[1].upper()} "{f[2]}" SLOT {(f[3] or "1").replace(":", " ")}', text)
    # meshio reads a group on to the next empty line.
    return re.sub(r"(?m)^(?<=\d\n)(?=[GZF] )", "\n", text)
