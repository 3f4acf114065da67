"""STL and WKT's TIN, which give each triangle by the places of its corners."""

import re

import numpy as np

from solver.mesh.readers.parsing import Binary, Lines, cut_short, mesh_text
from solver.mesh.readers.raw import RawMesh
from solver.support import Floats, InputError, Ragged, is_text

_FACET = [("normal", "f4", (3,)), ("corners", "f4", (3, 3)), ("attribute", "u2")]


def read_stl(data: bytes) -> RawMesh:
    """The solids of a text are regions, if there are several."""
    source = Binary(data, "<", "the triangles")
    # A binary file may start with the word "solid" too, and be mostly zeros as UTF-16 is.
    if len(data) == 84 + 50 * int.from_bytes(data[80:84], "little") or not is_text(data):
        source.take(80, "u1")
        return _joined(source.take(int(source.take(1, "u4")[0]), _FACET)["corners"].reshape(-1, 3).astype(float))
    text = mesh_text(data)
    if not re.search(r"(?i)end\s*solid[^\n]*\s*\Z", text):
        raise InputError("it lacks the word 'endsolid', with which an STL text closes: the file is cut short.")
    before, *pieces = re.split(r"(?im)^[ \t]*solid\b(.*)", text)
    solids = [re.findall(r"(?im)^[ \t]*vertex\b(.*)", body) for body in (before, *pieces[1::2])]
    lines = Lines("\n".join(line for solid in solids for line in solid), "the vertices")
    if any(len(solid) % 3 for solid in solids) or len(lines) != sum(map(len, solids)):
        raise InputError("a facet does not have three vertices: the file is damaged.")
    raw = _joined(lines.floats(np.arange(len(lines)), 0, 3))
    if len(solids) > 2:
        groups = Ragged.from_sizes(np.arange(raw.size), [len(solid) // 3 for solid in solids])
        raw.sets += [(name.strip(), own) for name, own in zip(["", *pieces[::2]], groups, strict=True) if name.strip()]
    return raw


def read_wkt(data: bytes) -> RawMesh:
    text = mesh_text(data)
    if not (start := re.match(r"(?i)\s*(?:SRID=\d+;\s*)?TIN\s*(ZM|Z|M)?", text)):
        raise InputError("of WKT only a TIN is read. Mesh an outline first, in Gmsh or as a polygon domain.")
    if text.count("(") != text.count(")"):
        raise cut_short("its triangles")
    rings = re.findall(r"\(([^()]*\d[^()]*)\)", text)
    lines = Lines("\n".join(" ".join(point.split()) for ring in rings for point in ring.split(",")), "the triangles")
    if len(lines) != 4 * len(rings):
        raise InputError("a triangle of its TIN is not a ring of four points, the last of which is the first.")
    flat = (start[1] or "").upper() == "M" or (lines.sizes == 2).all()
    return _joined(lines.floats(np.flatnonzero(np.arange(len(lines)) % 4 < 3), 0, 2 if flat else 3))


def _joined(corners: Floats) -> RawMesh:
    """Triangles of three `corners` each. Those at exactly one place are one point, in the order of the file."""
    _, firsts, copies = np.unique(corners + 0.0, axis=0, return_index=True, return_inverse=True)
    raw = RawMesh(corners[np.sort(firsts)])
    raw.add("triangle", np.argsort(np.argsort(firsts))[copies.reshape(-1, 3)])
    return raw
