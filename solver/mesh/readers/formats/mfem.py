"""MFEM's .mesh, versions 1.0 to 1.3, with its named sets of attributes."""

import re

import numpy as np

from solver.mesh.readers.parsing import Lines, Numbers, add_mixed, cut_short, mesh_text, open_end, sections
from solver.mesh.readers.raw import RawMesh
from solver.mesh.readers.shapes import ALONG_AXES, SHAPES
from solver.support import Floats, InputError, Ints

_GEOMETRIES = {
    number: (shape, SHAPES[shape][1])
    for number, shape in enumerate(("point", "line", "triangle", "quad", "tetra", "hexahedron", "wedge", "pyramid"))
}
_SETS = re.compile(r'(?im)^[ \t]*(bdr_)?attribute_sets\s+\d+((?:\s*"[^"\n]*"[\d \t]*)*)')
_NODES = re.compile(
    r"(?is)\s*FiniteElementSpace\s+FiniteElementCollection:\s*(\S+)\s+VDim:\s*([123])\s+Ordering:\s*([01])\s(.*)"
)
_CONVERT = "Save it with Mesh::PrintVTU, or Mesh::PrintVTK."


def read_mfem(data: bytes) -> RawMesh:
    text = re.sub(r'(?m)^([^"#\n]*)#.*', r"\1", mesh_text(data))
    title = " ".join(text.lstrip().partition("\n")[0].split())
    if not (version := re.fullmatch(r"(?i)MFEM mesh v1\.(\d)", title)):
        raise InputError(f"it is an {title[:30]!r}, and only 'MFEM mesh v1.x' is read. {_CONVERT}")
    body, *closed = re.split(r"(?i)mfem_(?:serial_)?mesh_end", text)
    if int(version[1]) > 1 and not closed:
        raise InputError("it has no 'mfem_mesh_end', with which this version closes: the file is cut short.")
    body, *nodes = re.split(r"(?im)^[ \t]*nodes\b", body, maxsplit=1)
    parts = dict(sections(_SETS.sub("", body)))
    if missing := [word for word in ("elements", "boundary", "vertices") if word not in parts]:
        raise InputError(f"it has no section '{missing[0]}': the file is cut short.")
    numbers = Numbers(parts["vertices"], "the vertices")
    count = numbers.count()
    space, points = _nodes(nodes[0]) if nodes else ("LINEAR", numbers.table(count, numbers.count()))
    numbers.finish()
    apart = space.startswith("L2")
    if not apart and len(points) < count:
        raise cut_short("the nodes")
    raw = RawMesh(points if apart else points[:count], doubt="" if closed else open_end(text))
    cells, faces = Lines(parts["elements"], "the elements"), Lines(parts["boundary"], "the boundary elements")
    if apart:
        vertices = _number_apart(cells, faces, len(points))
        places = np.zeros((len(points), points.shape[1]))
        places[vertices] = points
        if (np.abs(places[vertices] - points) > 1e-6 * np.ptp(points, axis=0).max()).any():
            raw.note_periodic("its vertices")
    tagged = []
    for lines in (cells, faces):
        rows = lines.counted()
        tagged.append((add_mixed(raw, lines, rows, 1, _GEOMETRIES), lines.column(rows, 0)))
        raw.tag(*tagged[-1])
    if not apart and len(points) > count:
        raw.higher_order.append((tagged[0][0], np.empty(0, np.int64)))
    for of_faces, listing in _SETS.findall(body):
        elements, attributes = tagged[bool(of_faces)]
        for name, listed in re.findall(r'"(.*)"(.*)', listing):
            raw.sets.append((name, elements[np.isin(attributes, Numbers(listed, "a set").records(1).values)]))
    if len(closed) > 1:
        raw.note("This is one part of a parallel mesh: its borders with the other parts are boundaries.")
    return raw


def _nodes(text: str) -> tuple[str, Floats]:
    """The name of the space of the nodes, and their places. In a continuous space the vertices come first."""
    if not (found := _NODES.match(text)):
        raise cut_short("the nodes")
    space, dim, numbers = found[1].upper(), int(found[2]), Numbers(found[4], "the nodes")
    if not re.fullmatch(r"H1(POS|@[GU])?_\dD_P\d+|LINEAR|QUADRATIC|CUBIC|L2_T1_\dD_P1", space):
        raise InputError(f"its nodes are of the space {found[1][:30]}, which is not read. {_CONVERT}")
    table = numbers.table(numbers.left // dim, dim)
    numbers.finish()
    return space, table if found[3] == "1" else table.reshape(dim, -1).T


def _number_apart(cells: Lines, faces: Lines, count: int) -> Ints:
    """Give each cell the `count` discontinuous nodes in turn for its vertices, and each face those of its cell.

    Returns for each node a number that those of one vertex share.
    """
    rows = cells.counted()
    shapes = [_GEOMETRIES.get(kind, _GEOMETRIES[0])[0] for kind in cells.column(rows, 1).tolist()]
    sizes = np.array([SHAPES[shape][1] for shape in shapes], dtype=np.int64)
    if sizes.sum() != count or not count:
        raise cut_short("the nodes")
    vertices = cells.ragged(rows, 2, sizes)
    shared = np.empty(count, dtype=np.int64)
    users: dict[int, list[dict[int, int]]] = {}
    for row, shape, start, own in zip(rows, shapes, vertices.offsets, vertices, strict=False):
        nodes: Ints = start + np.array(ALONG_AXES.get(shape, range(len(own))))
        cells.values[cells.starts[row] + 2 + np.arange(len(own))] = nodes
        shared[nodes] = own
        for vertex in (node_of := dict(zip(own.tolist(), nodes.tolist(), strict=True))):
            users.setdefault(vertex, []).append(node_of)
    rows = faces.counted()
    for row, own in zip(rows, faces.ragged(rows, 2, np.maximum(faces.sizes[rows] - 2, 1)), strict=True):
        cell = next((each for each in users.get(int(own[0]), ()) if each.keys() >= set(own.tolist())), None)
        if cell is None:
            raise InputError("a boundary element is the face of no cell: the file is damaged.")
        faces.values[faces.starts[row] + 2 + np.arange(len(own))] = [cell[vertex] for vertex in own.tolist()]
    return np.unique(shared, return_inverse=True)[1]
