"""Stanford's .ply, as text or binary. Properties of faces and of edges are cell data."""

import re
import struct
from typing import NamedTuple

import numpy as np

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.parsing import Binary, cut_short, mesh_text, open_end, parse, whole
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, Ragged, is_text, spans

# Each type's two names, and its letter in NumPy and in `struct`.
_KINDS = dict(zip(("char", "uchar", "short", "ushort", "int", "uint", "float", "double"), "bBhHiIfd", strict=True))
_KINDS |= {np.dtype(kind).name: kind for kind in "bBhHiIqQfd"}
_HEADER = re.compile(rb"(?is)\s*ply\s.*?\bformat\s+(\w+)(.*?)\n[ \t]*end_header[ \t\r]*\n")
_ORDERS = {b"ascii": "=", b"binary_little_endian": "<", b"binary_big_endian": ">"}


class _Property(NamedTuple):
    name: str
    kind: str
    count_kind: str  # of a list; "" for one value


Columns = dict[str, np.ndarray | Ragged]


def read_ply(data: bytes) -> RawMesh:
    data = mesh_text(data).encode() if is_text(data) else data
    if not (header := _HEADER.match(data)) or (form := header[1].lower()) not in _ORDERS:
        raise InputError("it does not start with a whole PLY header: it is cut short, or of another format.")
    body, as_text, doubt = data[header.end() :], form == b"ascii", ""
    if as_text:
        text = mesh_text(body)
        body, doubt = parse(text, "the elements").tobytes(), open_end(text)
    source = Binary(body, _ORDERS[form], "the elements")
    tables = {name: _columns(source, count, own, as_text) for name, count, own in _elements(mesh_text(header[2]))}
    if as_text and source.left:
        raise InputError("there are more numbers in it than its header announces: the file is damaged.")
    if "tristrips" in tables:
        raise InputError("its faces are strips of triangles, which are not read. Save it again in MeshLab or ParaView.")
    axes = [values for name, values in _scalars(tables.get("vertex", {})).items() if name.lower() in ("x", "y", "z")]
    if len(axes) < 2:
        raise InputError("it has no vertices with the properties x and y, as a PLY mesh has.")
    raw = RawMesh(np.column_stack(axes).astype(float), doubt=doubt)
    faces, edges = tables.get("face", {}), _scalars(tables.get("edge", {}))
    for name, loops in faces.items():
        if isinstance(loops, Ragged) and name.lower().startswith("vertex_ind"):
            corners = whole(loops.values.astype(float), "the faces")
            add_arrays(raw, _scalars(faces), raw.add_faces(loops.with_values(corners)))
    if len(ends := [edges.pop(name) for name in list(edges) if name.lower() in ("vertex1", "vertex2")]) == 2:
        add_arrays(raw, edges, raw.add("line", whole(np.column_stack(ends).astype(float), "the edges")))
    return raw


def _scalars(columns: Columns) -> dict[str, np.ndarray]:
    return {name: values for name, values in columns.items() if isinstance(values, np.ndarray)}


def _elements(header: str) -> list[tuple[str, int, list[_Property]]]:
    """The name, the count and the properties of each kind of element, in the order of the file."""
    elements: list[tuple[str, int, list[_Property]]] = []
    for line in header.split("\n"):
        match line.lower().split():
            case ["element", name, count] if count.isdecimal():
                elements.append((name, int(count), []))
            case ["property", kind, _] if elements and kind in _KINDS:
                elements[-1][2].append(_Property(line.split()[-1], _KINDS[kind], ""))
            case ["property", "list", count, kind, _] if elements and {count, kind} <= _KINDS.keys():
                elements[-1][2].append(_Property(line.split()[-1], _KINDS[kind], _KINDS[count]))
            case ["element" | "property", *_]:
                raise InputError(f"its header has the line {line.strip()[:60]!r}, which PLY does not allow.")
    return [element for element in elements if element[2]]


def _columns(source: Binary, count: int, properties: list[_Property], as_text: bool) -> Columns:
    """The numbers of a text have been turned into doubles, whatever the header calls them."""
    stored = [_Property(name, "d", "d" if listed else "") for name, _, listed in properties] if as_text else properties
    if any(each.count_kind for each in stored):
        columns = _walked(source, count, stored)
    else:
        table = source.take(count, [(str(place), each.kind) for place, each in enumerate(stored)])
        columns = [table[str(place)] for place in range(len(stored))]
    return {
        name: values if listed or kind in "fd" else whole(values.astype(float), f"the property {name}")
        for (name, kind, listed), values in zip(properties, columns, strict=True)
    }


def _walked(source: Binary, count: int, properties: list[_Property]) -> list:
    """Where records hold lists, each one's place follows from those before it."""
    layout = [(struct.Struct(source.order + listed), np.dtype(kind).itemsize) for _, kind, listed in properties]
    places, at = [], source.at
    for _ in range(count):
        for counter, width in layout:
            if at + counter.size > len(source.data):
                raise cut_short(source.what)
            (size,) = counter.unpack_from(source.data, at) or (1,)
            if not 0 <= size * width <= len(source.data) - at - counter.size:
                raise cut_short(source.what)
            places.append((at + counter.size, int(size)))
            at += counter.size + int(size) * width
    source.at, letters, columns = at, np.frombuffer(source.data, np.uint8), []
    table = np.array(places, dtype=np.int64).reshape(count, len(properties), 2)
    for (_, kind, listed), (starts, sizes) in zip(properties, table.transpose(1, 2, 0), strict=True):
        values = letters[spans(starts, sizes * np.dtype(kind).itemsize)].view(source.order + kind)
        columns.append(Ragged(values, np.append(0, np.cumsum(sizes))) if listed else values)
    return columns
