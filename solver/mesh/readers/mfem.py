"""MFEM's .mesh, version 1.0."""

from solver.mesh.readers.mixed import add_mixed
from solver.mesh.readers.numbers import Lines, Numbers, mesh_text, open_end, sections
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError

_GEOMETRIES = dict(enumerate(("point", "line", "triangle", "quad", "tetra", "hexahedron", "wedge", "pyramid")))


def read_mfem(data: bytes) -> RawMesh:
    text = mesh_text(data, "#")
    parts = dict(sections(text))
    if "mfemmeshv1.0" not in parts or "nodes" in parts:
        raise InputError("only straight, conforming MFEM meshes (v1.0) are read. Save it with Mesh::PrintVTK.")
    if missing := [word for word in ("elements", "boundary", "vertices") if word not in parts]:
        raise InputError(f"it has no section '{missing[0]}': the file is cut short.")
    numbers = Numbers(parts["vertices"], "the vertices")
    raw = RawMesh(numbers.table(*numbers.counts(2)), doubt=open_end(text))
    numbers.finish()
    for word in ("elements", "boundary"):
        lines = Lines(parts[word], "the elements" if word == "elements" else "the boundary elements")
        rows = lines.counted()
        raw.tag(add_mixed(raw, lines, rows, 1, _GEOMETRIES), lines.column(rows, 0))
    return raw
