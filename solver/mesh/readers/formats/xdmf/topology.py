"""The elements of an XDMF grid."""

import re
from xml.etree.ElementTree import Element

import numpy as np

from solver.mesh.readers.formats.xdmf.items import option
from solver.mesh.readers.parsing import Numbers, cut_short
from solver.mesh.readers.raw import RawMesh
from solver.mesh.readers.shapes import SHAPES, by_code
from solver.support import InputError, Ints, Ragged, spans

_STARTS = {"polyv": "point", "polyl": "polyline", "polyg": "polygon", "edge": "line", "tri": "triangle"}
_STARTS |= {"quad": "quad", "tet": "tetra", "pyr": "pyramid", "wed": "wedge", "hex": "hexahedron"}
# In a mixed list: each shape's types and their numbers of nodes, 0 where the list gives that.
_TYPES = {
    "point": {1: 0},
    "polyline": {2: 0},
    "polygon": {3: 0},
    "polyhedron": {16: 0},
    "line": {34: 3},
    "triangle": {4: 3, 36: 6},
    "quad": {5: 4, 35: 9, 37: 8},
    "tetra": {6: 4, 38: 10},
    "pyramid": {7: 5, 39: 13},
    "wedge": {8: 6, 40: 15, 41: 18},
    "hexahedron": {9: 8, 48: 20, 49: 24, 50: 27, 51: 64, 52: 125},
}
_MIXED = by_code(_TYPES)


def records(topology: Element, values: Ints) -> tuple[np.ndarray, Ragged]:
    """Each element's shape and nodes. For a polyhedron, each face's count of nodes and then those."""
    kind = option(topology, "TopologyType", "Type")
    if kind == "mixed":
        return _mixed(values.ravel())
    shape = next((shape for start, shape in _STARTS.items() if kind.startswith(start)), None)
    if shape is None:
        raise InputError(f"it has cells of the type {kind!r}, which is not read. Save it as .vtu in ParaView.")
    digits = re.search(r"\d+$", kind)
    usual = values.shape[-1] if values.ndim > 1 else SHAPES.get(shape, (1, 2))[1]
    table = values.reshape(-1, int(digits[0] if digits else option(topology, "NodesPerElement") or usual))
    return np.full(len(table), shape), Ragged.from_rows(table)


def _mixed(values: Ints) -> tuple[np.ndarray, Ragged]:
    listed, at, found = values.tolist(), 0, []
    try:
        while at < len(listed):
            if listed[at] not in _MIXED:
                raise InputError(f"it has cells of XDMF type {listed[at]}, which is not read. Save it as .vtu.")
            shape, size = _MIXED[listed[at]]
            start = at + 1 + (size == 0)
            at = start + (size or abs(listed[start - 1]))
            if shape == "polyhedron":
                at = start
                for _ in range(listed[start - 1]):
                    at += 1 + abs(listed[at])
            found.append((shape, start, at - start))
        shapes, starts, sizes = (np.array(column) for column in zip(*found, strict=True))
        return shapes, Ragged.from_sizes(values[spans(starts, sizes)], sizes)
    except IndexError:
        raise cut_short("the cells") from None


def add_records(raw: RawMesh, shapes: np.ndarray, rows: Ragged, first: int) -> Ints:
    """`first` is added to the numbers of the nodes."""
    elements = raw.reserve(len(rows))
    for shape in np.unique(shapes).tolist():
        chosen = np.flatnonzero(shapes == shape)
        if shape == "polyhedron":
            counts = np.array([_face_count(rows[row].tolist()) for row in chosen])
            loops = Numbers(rows.take(chosen).values, "the cells").records(int(counts.sum()))
            raw.add_polyhedra(loops.with_values(loops.values + first), counts, elements[chosen])
            continue
        for members, table in rows.take(chosen).by_size():
            own, nodes = elements[chosen[members]], table + first
            if shape == "polygon":
                raw.add_polygons(Ragged.from_rows(nodes), own)
            elif shape == "polyline":
                pieces = np.stack([nodes[:, :-1], nodes[:, 1:]], axis=2).reshape(-1, 2)
                raw.add("line", pieces, np.repeat(own, nodes.shape[1] - 1))
            else:
                raw.add(shape, nodes, own)
    return elements


def _face_count(record: list[int]) -> int:
    at = count = 0
    while at < len(record):
        at, count = at + 1 + abs(record[at]), count + 1
    return count
