"""Medit's .mesh and its binary .meshb, which Mmg, FreeFEM, Gmsh and SfePy write too."""

import re

import numpy as np

from solver.mesh.readers.parsing import Binary, Numbers, cut_short, mesh_text, sections
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError

_ELEMENTS = {
    "edges": ("line", 2),
    "edgesp2": ("line", 3),
    "edgesp3": ("line", 4),
    "triangles": ("triangle", 3),
    "trianglesp2": ("triangle", 6),
    "trianglesp3": ("triangle", 10),
    "quadrilaterals": ("quad", 4),
    "quadrangles": ("quad", 4),
    "quadrilateralsq2": ("quad", 9),
    "tetrahedra": ("tetra", 4),
    "tetrahedrap2": ("tetra", 10),
    "tetrahedrap3": ("tetra", 20),
    "pyramids": ("pyramid", 5),
    "pyramidsp2": ("pyramid", 14),
    "prisms": ("wedge", 6),
    "pentahedra": ("wedge", 6),
    "prismsp2": ("wedge", 18),
    "hexahedra": ("hexahedron", 8),
    "hexaedra": ("hexahedron", 8),
    "hexahedraq2": ("hexahedron", 27),
}
# The numbers of the keywords in a binary file.
_DIMENSION, _VERTICES, _END = 3, 4, 54
_WORDS = {5: "edges", 6: "triangles", 7: "quadrilaterals", 8: "tetrahedra", 9: "prisms", 10: "hexahedra"}
_WORDS |= {24: "trianglesp2", 25: "edgesp2", 27: "quadrilateralsq2", 30: "tetrahedrap2", 33: "hexahedraq2"}
_WORDS |= {49: "pyramids", 86: "prismsp2", 87: "pyramidsp2", 90: "trianglesp3", 92: "edgesp3", 96: "tetrahedrap3"}
_OTHER_CODES = (46, 47, 88, 89, 91, *range(97, 104))
_OTHER_CELLS = re.compile(r"(triangles|quadrilaterals|tetrahedra|pyramids|prisms|hexahedra)[pq]\d|poly(gons|hedra)\w*")


def read_medit(data: bytes) -> RawMesh:
    parts = sections(re.sub(r'"[^"]*"', " ", mesh_text(data, "#")))
    words = [word for word, _ in parts]
    if "dimension" not in words or "vertices" not in words:
        raise InputError("it has no 'Dimension' or no 'Vertices', as a Medit mesh has. It may be cut short.")
    if words.count("vertices") > 1:
        raise InputError("it has two lists of vertices. Save one mesh in a file.")
    dim = Numbers(parts[words.index("dimension")][1], "the dimension").count()
    numbers = Numbers(parts[words.index("vertices")][1], "the vertices")
    raw = RawMesh(numbers.table(numbers.count(), dim + 1)[:, :dim])
    numbers.finish()
    for word, body in parts:
        if word in _ELEMENTS:
            shape, size = _ELEMENTS[word]
            numbers = Numbers(body, f"the {word}")
            count = numbers.count()
            # Gmsh writes second-order elements under the first-order keyword.
            sizes = [other for same, other in _ELEMENTS.values() if same == shape and other > size]
            size = next((other for other in sizes if numbers.left == count * (other + 1) > 0), size)
            table = numbers.int_table(count, size + 1)
            numbers.finish()
            raw.add(shape, table[:, :-1] - 1, tags=table[:, -1])
        elif _OTHER_CELLS.fullmatch(word):
            raise InputError(f"its section '{word}' is not read. Save a mesh of first or second order.")
    if not any(word.endswith("end") for word in words):
        raw.doubt = "the word End"
    return raw


def read_medit_binary(data: bytes) -> RawMesh:
    """Each keyword is followed by the place of the next, so that unknown ones can be passed over."""
    order = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}.get(data[:4])
    source = Binary(data, order or "<", "the mesh")
    if order is None or (version := int(source.take(2, "i4")[1])) not in (1, 2, 3, 4):
        raise InputError("it does not start as a binary Medit file does. If it is text, call it .mesh.")
    real, integer, place = "f4" if version == 1 else "f8", "i8" if version == 4 else "i4", "i8" if version > 2 else "i4"
    raw, dim = RawMesh(np.empty((0, 3))), 3
    while source.left and (code := int(source.take(1, "i4")[0])) != _END:
        following = int(source.take(1, place)[0])
        if code == _DIMENSION:
            dim = int(np.clip(source.take(1, "i4")[0], 1, 4))
        elif code == _VERTICES:
            rows = source.take(int(source.take(1, integer)[0]), [("at", real, (dim,)), ("reference", integer)])
            raw = RawMesh(rows["at"].astype(float))
        elif code in _WORDS:
            shape, size = _ELEMENTS[_WORDS[code]]
            table = source.take(int(source.take(1, integer)[0]) * (size + 1), integer).reshape(-1, size + 1)
            raw.add(shape, table[:, :-1].astype(np.int64) - 1, tags=table[:, -1])
        elif code in _OTHER_CODES:
            raise InputError("it has polytopes or cells of a high order, which are not read. Save a first-order mesh.")
        elif source.at <= following <= len(data):
            source.at = following
        else:
            raise cut_short(source.what)
        if not source.left:
            raise cut_short(source.what)
    return raw
