"""PERMAS's data files: coordinates, elements, and sets of both."""

import re

import numpy as np

from solver.mesh.readers.parsing import Lines, Numbers, mesh_text
from solver.mesh.readers.raw import Labels, RawMesh
from solver.mesh.readers.shapes import SHAPES
from solver.support import Floats, InputError, Ints

_TYPES = {
    r"PLOT1|MASS.*": "point",
    r"PLOTL\d|FLA\d|BE.*|FSCPIPE2": "line",
    r"TRI.*|(SHELL|PLOTA|LOADA|CONA)[36]": "triangle",
    r"QUA.*|(SHELL|PLOTA|LOADA|CONA)[489]": "quad",
    r"TET.*": "tetra",
    r"PYRA.*": "pyramid",
    r"PENTA.*": "wedge",
    r"HEX.*": "hexahedron",
}
# Where the corners are among the nodes of higher order, which run round the element or along its axes.
_CORNERS = {
    ("line", 3): [0, 2],
    ("triangle", 6): [0, 2, 4],
    ("quad", 8): [0, 2, 4, 6],
    ("quad", 9): [0, 2, 8, 6],
    ("tetra", 10): [0, 2, 4, 9],
    ("wedge", 15): [0, 2, 4, 9, 11, 13],
    ("hexahedron", 20): [0, 2, 4, 6, 12, 14, 16, 18],
    ("hexahedron", 27): [0, 2, 8, 6, 18, 20, 26, 24],
}


def read_permas(data: bytes) -> RawMesh:
    text = re.sub(r"\n\s*&", " ", mesh_text(data, "!"))
    if not re.search(r"(?i)\$END\s+STRUCTURE", text):
        raise InputError("it has no $END STRUCTURE, with which a PERMAS mesh closes: the file is cut short.")
    pieces = re.split(r"(?m)^[ \t]*\$(\w+)(.*)", text)
    blocks = list(zip([word.upper() for word in pieces[1::3]], pieces[2::3], pieces[3::3], strict=True))
    if any(word == "COOR" and re.search(r"(?i)\b(CYL|SPH|RSYS)", options) for word, options, _ in blocks):
        raise InputError("its nodes are in a local coordinate system. Write them as x, y, z.")
    lines = Lines("\n".join(body for word, _, body in blocks if word == "COOR"), "the coordinates")
    rows = np.arange(len(lines))
    raw = RawMesh(lines.floats(rows, 1, 3 if (lines.sizes > 3).any() else 2))
    nodes = Labels(lines.column(rows, 0))
    labels: list[Ints] = [np.empty(0, np.int64)]
    for word, options, body in blocks:
        if word == "ELEMENT" and len(lines := Lines(body, "the elements")):
            table = Numbers(lines.values, lines.what).int_table(len(lines), int(lines.sizes.max()))
            shape = _shape(_option(options, "TYPE").upper())
            elements = raw.add(shape, _corners_first(raw.points, shape, nodes(table[:, 1:])))
            labels.append(table[:, 0])
            if name := _option(options, "ESET"):
                raw.sets.append((name, elements))
    for word, options, body in blocks:
        name = _option(options, "NAME") or _option(options, word) or _option(options, "SURFID") or word
        if word in ("ESET", "NSET") and not re.search(r"[^\d\s]", body) and not _option(options, "RULE"):
            listed = (numbers := Numbers(body, f"the set {name}")).ints(numbers.left)
            if word == "ESET":
                raw.sets.append((name, Labels(np.concatenate(labels), "element")(listed)))
            else:
                raw.mark_points(name, nodes(listed))
        elif word in ("ESET", "NSET", "ESETBIN", "NSETBIN", "SURFACE"):
            raw.note_left_out(f"the ${word}", [name], "only plain lists of elements or nodes are read")
    raw.keep_sides()
    return raw


def _option(options: str, key: str) -> str:
    return found[1] if (found := re.search(rf"(?i)\b{key}\s*=\s*([^\s,]+)", options)) else ""


def _shape(kind: str) -> str:
    for pattern, shape in _TYPES.items():
        if re.fullmatch(pattern, kind):
            return shape
    raise InputError(f"it has elements of the type {kind[:30]!r}, whose shape is not known. Use one such as HEXE8.")


def _corners_first(points: Floats, shape: str, table: Ints) -> Ints:
    """Converters differ in whether they keep PERMAS's order. Of the two, the true corners lie farther apart."""
    if corners := _CORNERS.get((shape, table.shape[1])):
        usual, own = (points[table[:, at]].var(axis=1).sum() for at in (range(SHAPES[shape][1]), corners))
        if own > usual:
            return np.hstack([table[:, corners], np.delete(table, corners, axis=1)])
    return table
