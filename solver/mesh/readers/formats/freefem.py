"""FreeFEM's .msh: triangles or tetrahedra, with labelled edges or triangles."""

from solver.mesh.readers.parsing import Numbers, mesh_text, open_end
from solver.mesh.readers.raw import RawMesh
from solver.mesh.readers.shapes import SHAPES
from solver.support import InputError

# Coordinates, cells and their faces. Only the number of numbers tells these apart.
_VARIANTS = ((2, "triangle", "line"), (3, "tetra", "triangle"), (3, "triangle", "line"), (3, "line", "point"))


def read_freefem(data: bytes) -> RawMesh:
    text = mesh_text(data, "#")
    numbers = Numbers(text, "the mesh")
    points, *counts = numbers.counts(3)
    for dim, *shapes in _VARIANTS:
        widths = [SHAPES[shape][1] + 1 for shape in shapes]
        if numbers.left == points * (dim + 1) + counts[0] * widths[0] + counts[1] * widths[1]:
            raw = RawMesh(numbers.table(points, dim + 1)[:, :dim], doubt=open_end(text))
            for shape, count, width in zip(shapes, counts, widths, strict=True):
                table = numbers.int_table(count, width)
                raw.add(shape, table[:, :-1] - 1, tags=table[:, -1])
            return raw
    raise InputError(
        f"its first line announces {points:,} points, {counts[0]:,} cells and {counts[1]:,} boundary faces in "
        "FreeFEM's format, but the numbers that follow do not fit: the file is cut short or damaged."
    )
