"""Kratos's .mdpa: elements and conditions, in sub model parts."""

import re

import numpy as np

from solver.mesh.readers.parsing import Lines, Numbers, cut_short, mesh_text
from solver.mesh.readers.raw import Labels, RawMesh
from solver.mesh.readers.shapes import LINES, SOLIDS, SURFACES
from solver.support import InputError, Ints

_NAMED = {"point": "point", "line": "line", "triangle": "triangle", "quadrilateral": "quad", "tetrahedr": "tetra"}
_NAMED |= {"pyramid": "pyramid", "prism": "wedge", "hexahedr": "hexahedron"}
_BY_DIMENSION = ({1: "point"}, LINES, SURFACES, SOLIDS)
_KINDS = ("elements", "conditions", "geometries")


def read_kratos(data: bytes) -> RawMesh:
    blocks = _blocks(mesh_text(data, "//"))
    lines = Lines("\n".join(body for word, _, _, body in blocks if word == "nodes"), "the nodes")
    rows = np.arange(len(lines))
    raw, nodes = RawMesh(lines.floats(rows, 1, 3), may_repeat=True), Labels(lines.column(rows, 0))
    listed: dict[str, list[Ints]] = {kind: [np.empty((0, 2), np.int64)] for kind in _KINDS}
    for word, name, _, body in blocks:
        if word in _KINDS and body.strip():
            lines = Lines(body, f"the {word}")
            table = Numbers(lines.values, lines.what).int_table(len(lines), int(lines.sizes.max()))
            corners = table[:, 1 if word == "geometries" else 2 :]
            elements = raw.add(_shape(word, name, corners.shape[1]), nodes(corners))
            listed[word].append(np.column_stack([table[:, 0], elements]))
            if word == "elements":
                raw.tag(elements, table[:, 1])

    def find(kind: str, labels: Ints) -> Ints:
        table = np.vstack(listed[kind])
        return table[Labels(table[:, 0], "element")(labels), 1]

    for word, name, parts, body in blocks:
        kind = word.removeprefix("submodelpart")
        if parts and kind != word and kind in (*_KINDS, "nodes"):
            labels = (numbers := Numbers(body, f"the part {parts[-1]}")).ints(numbers.left)
            if kind == "nodes":
                raw.mark_points(".".join(parts), nodes(labels))
            else:
                raw.sets.append((".".join(parts), find(kind, labels)))
        elif word == "elementaldata" and "[" not in body:
            lines = Lines(body, f"the values of {name}")
            rows = np.arange(len(lines))
            raw.data.append((name, find("elements", lines.column(rows, 0)), lines.floats(rows, 1, 1)[:, 0]))
    raw.keep_sides()
    return raw


def _blocks(text: str) -> list[tuple[str, str, list[str], str]]:
    """Each block's word in lower case, its name, the sub model parts that it lies in, and its lines."""
    pieces = re.split(r"(?im)^[ \t]*(begin|end)[ \t]+(\w+)(.*)", text)
    blocks = []
    opened: list[tuple[str, str]] = []
    for edge, word, name, body in zip(pieces[1::4], pieces[2::4], pieces[3::4], pieces[4::4], strict=True):
        if edge.lower() == "begin":
            blocks.append((word.lower(), name.strip(), [part for kind, part in opened if kind == "submodelpart"], body))
            opened.append((word.lower(), name.strip()))
        elif not opened or opened.pop()[0] != word.lower():
            raise InputError(f"its 'End {word}' closes no such block: the file is damaged or cut short.")
    if opened:
        raise cut_short(f"the block {opened[-1][0]}")
    return blocks


def _shape(word: str, name: str, size: int) -> str:
    """A name such as Element2D4N gives only the dimension of the space, and the count of nodes."""
    name = name.lower()
    if shape := next((shape for start, shape in _NAMED.items() if name.startswith(start)), None):
        return shape
    dim = 2 if re.search("shell|membrane|surface", name) else (2 if "2d" in name else 3) - (word == "conditions")
    if re.search("line(?!ar)|beam|truss|cable", name):
        dim = 1
    for shapes in _BY_DIMENSION[dim::-1]:
        if size in shapes:
            return shapes[size]
    raise InputError(f"its {word} {name[:40]!r} have {size} nodes, which is no known shape.")
