"""SU2's .su2, with its named markers."""

import re

import numpy as np

from solver.mesh.readers.parsing import Lines, Numbers, add_mixed, cut_short, mesh_text, open_end
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError

_TYPES = {3: "line", 5: "triangle", 9: "quad", 10: "tetra", 12: "hexahedron", 13: "wedge", 14: "pyramid"}


def read_su2(data: bytes) -> RawMesh:
    text = mesh_text(data, "%")
    pieces = re.split(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*(.*)", text)
    entries = list(zip([word.upper() for word in pieces[1::3]], pieces[2::3], pieces[3::3], strict=True))
    words = [word for word, _, _ in entries]
    if any(words.count(word) != 1 for word in ("NDIME", "NPOIN", "NELEM")):
        raise InputError("it needs NDIME, NPOIN and NELEM once each: it is cut short, or has several zones.")
    dim, markers = (
        Numbers(entries[words.index(word)][1], word).count() if word in words else 0 for word in ("NDIME", "NMARK")
    )
    if words.count("MARKER_ELEMS") < markers:
        raise cut_short("the markers")
    _, count, body = entries[words.index("NPOIN")]
    lines = _records(count, body, "the points")
    raw, name = RawMesh(lines.floats(np.arange(len(lines)), 0, min(dim, 4)), doubt=open_end(text)), ""
    for word, value, body in entries:
        if word == "MARKER_TAG":
            name = value.strip()
        elif word in ("NELEM", "MARKER_ELEMS"):
            lines = _records(value, body, "the elements")
            elements = add_mixed(raw, lines, np.arange(len(lines)), 0, _TYPES)
            if word != "NELEM" and name:
                raw.sets.append((name, elements))
    return raw


def _records(count: str, body: str, what: str) -> Lines:
    lines = Lines(body, what)
    if len(lines) != Numbers(count, what).count():
        raise cut_short(what)
    return lines
