"""DOLFIN's XML, with the markers in it and in the files `NAME_*.xml` beside it."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.parsing import Numbers, cut_short, unpacked, whole, xml_root
from solver.mesh.readers.raw import Labels, RawMesh
from solver.mesh.readers.shapes import ALONG_AXES, SHAPES
from solver.support import Floats, InputError, Ints, read_bytes

_CELLS = {"interval": "line", "triangle": "triangle", "tetrahedron": "tetra", "quadrilateral": "quad"}
_CELLS |= {"hexahedron": "hexahedron"}


def read_dolfin(path: Path) -> RawMesh:
    mesh = next(_root(path).iter("mesh"), None)
    if mesh is None or (kind := mesh.get("celltype", "")) not in _CELLS:
        raise InputError("it holds no DOLFIN mesh. If it holds markers, open the mesh that they belong to.")
    shape = _CELLS[kind]
    order = ALONG_AXES.get(shape, range(SHAPES[shape][1]))
    vertices = _table(mesh, "vertex", ["index", *"xyz"[: int(mesh.get("dim", "3"))]])
    table = whole(_table(mesh, kind, ["index", *(f"v{corner}" for corner in range(len(order)))]), "the cells")
    vertices, table = vertices[np.argsort(vertices[:, 0])], table[np.argsort(table[:, 0])]
    if any(int(node.get("size", len(table))) != len(table) for node in mesh.iter("cells")):
        raise cut_short("the cells")
    raw = RawMesh(vertices[:, 1:])
    corners = Labels(whole(vertices[:, 0], "the vertices"))(table[:, 1:])
    cells, dim = raw.add(shape, corners[:, order]), SHAPES[shape][0]
    arrays, collections = {}, [("", node) for node in mesh.iter("mesh_value_collection")]
    stem = re.escape(re.sub(r"(?i)\.xml(\.gz)?$", "", path.name))
    for file in sorted(path.parent.iterdir()):
        if not (found := re.fullmatch(rf"{stem}_([^.]+)\.xml(\.gz)?", file.name)) or b"<mesh " in _start(file):
            continue
        root = _root(file)
        collections += [(found[1], node) for node in root.iter("mesh_value_collection")]
        for node in (node for node in root.iter("mesh_function") if node.find("entity") is not None):
            entities = _table(node, "entity", ["index", "value"])
            # meshio writes the count of coordinates for the dimension.
            if len(entities) == len(cells) and int(node.get("dim", dim)) >= dim:
                values = entities[np.argsort(entities[:, 0]), 1]
                arrays[found[1]] = whole(values, file.name) if node.get("type") in ("int", "uint", "size_t") else values
            else:
                raw.note_left_out("the file", [file.name], "it marks faces by numbers that only DOLFIN knows. Use XDMF")
    add_arrays(raw, arrays, cells)
    for name, node in collections:
        _add_collection(raw, node, name, np.sort(corners, axis=1), dim)
    raw.keep_sides()
    return raw


def _start(path: Path) -> bytes:
    return unpacked(read_bytes(path))[:1000]


def _root(path: Path) -> Element:
    return xml_root(unpacked(read_bytes(path)))


def _table(parent: Element, tag: str, keys: list[str]) -> Floats:
    rows = [" ".join(node.get(key, "?") for key in keys) for node in parent.iter(tag)]
    # With NumPy 2, meshio writes np.int64(1) for 1.
    text = re.sub(r"np\.\w+\(|\)", "", "\n".join(rows))
    return Numbers(text, f"the nodes <{tag}>").table(len(rows), len(keys))


def _add_collection(raw: RawMesh, node: Element, name: str, corners: Ints, dim: int) -> None:
    """Face i of a simplex lies opposite the i-th of its `corners`, which ascend."""
    table = _table(node, "value", ["cell_index", "local_entity", "value"])
    (cells, faces), values = whole(table[:, :2], "the markers").T, table[:, 2]
    if node.get("dim") == str(dim):
        elements = cells
    elif node.get("dim") == str(dim - 1) and corners.shape[1] == dim + 1 > 2:
        loops = corners[cells][np.arange(dim + 1) != faces[:, None]].reshape(-1, dim)
        elements = raw.add("line" if dim == 2 else "triangle", loops)
    else:
        return
    dims = raw.dimensions()
    free = not any(np.isin(dims[tagged], dims[elements]).any() for tagged, _ in raw.tags)
    values = values if node.get("type") == "double" else values.astype(np.int64)
    add_arrays(raw, {name or "marker": values}, elements, numbered=free)
