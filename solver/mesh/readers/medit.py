"""Medit's .mesh as text, which Mmg, FreeFEM, Gmsh and SfePy write too."""

import re

from solver.mesh.readers.numbers import Numbers, mesh_text, sections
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
