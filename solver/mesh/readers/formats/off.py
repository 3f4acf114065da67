"""Geomview's .off, with any polygons."""

import re

import numpy as np

from solver.mesh.readers.parsing import Lines, Numbers, mesh_text, open_end
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError

_HEADER = re.compile(r"\s*(?P<sized>(?-i:nOFF))|\s*(?:ST)?C?N?(?P<four>4)?OFF", re.IGNORECASE)


def read_off(data: bytes) -> RawMesh:
    if re.match(rb"\s*\w*OFF\s*BINARY", data):
        raise InputError("binary OFF files are not read. Save it as text.")
    text = mesh_text(data, "#")
    dim, body = 3, text
    if header := _HEADER.match(text):
        body = text[header.end() :]
        if header["four"]:
            raise InputError("four-dimensional OFF files are not read. Save it as plain OFF.")
        if header["sized"]:
            first, body = [*body.split(maxsplit=1), "", ""][:2]
            dim = Numbers(first, "the header").count()
    lines = Lines(body, "the points and faces")
    numbers = Numbers(lines.values, lines.what)
    points, faces = numbers.counts(2)
    if len(lines) == 1 + points + faces and len(np.unique(lines.sizes[1 : 1 + points])) == 1:
        # One record a line, which may end with a normal or a colour.
        rows = np.arange(1, len(lines))
        plain = (lines.sizes[rows[:points]] == 2).all()
        raw = RawMesh(lines.floats(rows[:points], 0, 2 if plain else min(dim, 4)))
        loops = lines.ragged(rows[points:], 1, lines.column(rows[points:], 0))
    else:
        numbers.floats(int(lines.sizes[0] != 2))  # the count of edges
        raw = RawMesh(numbers.table(points, dim))
        loops = numbers.records(faces)
        numbers.finish()
    raw.add_polygons(loops.take(np.flatnonzero(loops.sizes > 2)))
    raw.add_loops(1, loops.take(np.flatnonzero(loops.sizes == 2)), raw.reserve(int((loops.sizes == 2).sum())))
    raw.doubt = open_end(text)
    return raw
