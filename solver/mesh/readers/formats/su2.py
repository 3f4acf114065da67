"""SU2's .su2, with its named markers. Several zones are regions."""

import re

import numpy as np

from solver.mesh.readers.parsing import Lines, Numbers, add_mixed, cut_short, mesh_text, open_end
from solver.mesh.readers.raw import RawMesh
from solver.mesh.readers.shapes import VTK_FIRST_ORDER, VTK_SHAPES
from solver.support import InputError, Ints

# VTK's types and their counts of nodes. Gmsh writes those of second order too.
_SIZES = VTK_FIRST_ORDER | {21: 3, 22: 6, 23: 8, 24: 10, 25: 20, 26: 15, 27: 13, 28: 9, 29: 27, 32: 18}
_TYPES = {number: (VTK_SHAPES[number], size) for number, size in _SIZES.items()}

Entries = list[tuple[str, str, str]]  # a word, its value, and the lines below it


def read_su2(data: bytes) -> RawMesh:
    text = mesh_text(data, "%")
    head, *zones = map(_entries, re.split(r"(?im)^[ \t]*IZONE[ \t]*=.*", text))
    zones = zones or [head]
    if len(zones) < _count(head, "NZONE"):
        raise cut_short("the zones")
    raw = RawMesh(np.empty((0, 1)), doubt=open_end(text))
    for number, zone in enumerate(zones, 1):
        cells = _add_zone(raw, zone)
        raw.sets += [(f"zone {number}", cells)] * (len(zones) > 1)
    return raw


def _entries(text: str) -> Entries:
    pieces = re.split(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*(.*)", text)
    return list(zip([word.upper() for word in pieces[1::3]], pieces[2::3], pieces[3::3], strict=True))


def _count(entries: Entries, key: str) -> int:
    return next((Numbers(value, key).count() for word, value, _ in entries if word == key), 0)


def _add_zone(raw: RawMesh, entries: Entries) -> Ints:
    """Gives its cells."""
    words = [word for word, _, _ in entries]
    if any(words.count(word) != 1 for word in ("NDIME", "NPOIN", "NELEM")):
        raise InputError("it needs NDIME, NPOIN and NELEM once in each zone: it is cut short, or lacks an IZONE.")
    if words.count("MARKER_ELEMS") < _count(entries, "NMARK"):
        raise cut_short("the markers")
    points = _records(*entries[words.index("NPOIN")][1:], "the points")
    first = raw.add_points(points.floats(np.arange(len(points)), 0, min(_count(entries, "NDIME"), 4)))

    def add(count: str, body: str) -> Ints:
        lines = _records(count, body, "the elements")
        return add_mixed(raw, lines, np.arange(len(lines)), 0, _TYPES, base=-first)

    cells, name = add(*entries[words.index("NELEM")][1:]), ""
    for word, value, body in entries:
        if word == "MARKER_TAG":
            name = value.strip()
        elif word == "MARKER_ELEMS" and name:
            raw.sets.append((name, add(value, body)))
    return cells


def _records(count: str, body: str, what: str) -> Lines:
    lines = Lines(body, what)
    if len(lines) != Numbers(count, what).count():
        raise cut_short(what)
    return lines
