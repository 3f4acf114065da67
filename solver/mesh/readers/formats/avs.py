"""AVS's unstructured cell data as text, which LaGriT and deal.II write too. A cell's material is its group."""

import re

import numpy as np

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.parsing import Lines, Numbers, cut_short, mesh_text, open_end, whole
from solver.mesh.readers.raw import Labels, RawMesh
from solver.mesh.readers.shapes import SHAPES
from solver.support import InputError

_SHAPES = {"pt": "point", "line": "line", "tri": "triangle", "quad": "quad", "tet": "tetra", "pyr": "pyramid"}
_SHAPES |= {"prism": "wedge", "hex": "hexahedron"}
# A pyramid's apex comes first, and a solid's top before its base.
_ORDERS = {"tetra": [0, 1, 3, 2], "pyramid": [1, 2, 3, 4, 0], "wedge": [3, 4, 5, 0, 1, 2]}
_ORDERS["hexahedron"] = [4, 5, 6, 7, 0, 1, 2, 3]


def read_avs(data: bytes) -> RawMesh:
    if data.startswith(b"\x07"):
        raise InputError("binary AVS files are not read. Open it in ParaView and save it as .vtu.")
    text = mesh_text(data, "#")
    header, *rows = [line for line in text.split("\n") if line.strip()] or [""]
    if (counts := Numbers(header, "the header")).left < 5:
        raise InputError("it does not start with five counts. AVS files of several time steps are not read.")
    points, cells, point_values, cell_values = counts.counts(4)
    if len(rows) < points + cells:
        raise cut_short("the points or the cells")
    lines = Lines("\n".join(rows[:points]), "the points")
    own = np.arange(len(lines))
    raw, nodes = RawMesh(lines.floats(own, 1, 3), doubt=open_end(text)), Labels(lines.column(own, 0))
    listed = "\n".join(rows[points : points + cells]).lower()
    kinds = np.array(re.findall(r"(?m)^\s*\S+[ \t]+\S+[ \t]+([a-z]\w*)", listed))
    lines, elements = Lines(re.sub(r"\b[a-z]\w*", "", listed), "the cells"), raw.reserve(cells)
    if len(kinds) != cells or len(lines) != cells:
        raise cut_short("the cells")
    for kind in np.unique(kinds).tolist():
        if (shape := _SHAPES.get(kind)) is None:
            raise InputError(f"it has cells of the type {kind[:30]!r}, which is not read. Save a first-order mesh.")
        own = elements[kinds == kind]
        raw.add(shape, nodes(lines.ints(own, 2, SHAPES[shape][1]))[:, _ORDERS.get(shape, slice(None))], own)
    raw.tag(elements, lines.column(elements, 1))
    rest = rows[points + cells :]
    if point_values:
        rest = rest[1 + len(_sizes(rest)) + points :]
    if cell_values:
        _add_values(raw, rest, Labels(lines.column(elements, 0), "cell"))
    return raw


def _sizes(rows: list[str]) -> list[int]:
    """Data open with the number of their arrays and the components of each. A line for each gives its name."""
    numbers = Numbers(rows[0] if rows else "", "the data")
    return numbers.counts(numbers.count())


def _add_values(raw: RawMesh, rows: list[str], cells: Labels) -> None:
    sizes = _sizes(rows)
    body = "\n".join(rows[1 + len(sizes) : 1 + len(sizes) + raw.size])
    table = Numbers(body, "the data").table(raw.size, 1 + sum(sizes))
    names = [row.partition(",")[0].strip().replace(" ", "_") for row in rows[1 : 1 + len(sizes)]]
    columns = zip(names, sizes, np.cumsum(sizes), strict=False)
    arrays = {name: table[:, column] for name, size, column in columns if size == 1}
    add_arrays(raw, arrays, cells(whole(table[:, 0], "the data")), numbered=False)
