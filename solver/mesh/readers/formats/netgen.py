"""Netgen's .vol, plain or compressed."""

import re

from solver.mesh.readers.parsing import Lines, Numbers, add_mixed, mesh_text, unpacked
from solver.mesh.readers.raw import RawMesh
from solver.mesh.readers.shapes import SOLIDS, SURFACES
from solver.support import InputError


def read_netgen(data: bytes) -> RawMesh:
    text = re.sub(r"(?m)^[ \t]*#.*", "", mesh_text(unpacked(data)))
    # The geometry that may follow the mesh is of no use here.
    if not (end := re.search(r"(?im)^[ \t]*endmesh", text)):
        raise InputError("it has no 'endmesh', with which a Netgen mesh closes: the file is cut short.")
    pieces = re.split(r"(?im)^[ \t]*([a-z]\w*)", text[: end.start()])
    parts = {word.lower(): body for word, body in zip(pieces[1::2], pieces[2::2], strict=True)}
    dim = Numbers(parts.get("dimension", "3"), "the dimension").count()
    lines = Lines(parts.get("points", ""), "the points")
    raw = RawMesh(lines.floats(lines.counted(), 0, 3))
    for word, body in parts.items():
        if word == "volumeelements":
            _add(raw, Lines(body, "the volume elements"), SOLIDS | {12: "wedge"}, tag=0, size=1)
        elif word.startswith("surfaceelements"):
            _add(raw, Lines(body, "the surface elements"), SURFACES, tag=1, size=4)
        elif word.startswith("edgesegments") and dim < 3:
            lines = Lines(body, "the edge segments")
            rows = lines.counted()
            if word.endswith("gi3"):
                raw.add("line", lines.ints(rows, 0, 2) - 1, tags=lines.column(rows, 6) + 1)
            else:
                raw.add("line", lines.ints(rows, 2, 2) - 1, tags=lines.column(rows, 0))
        elif word == "identifications" and body.split()[:1] not in ([], ["0"]):
            raw.note_periodic("its identifications")
        elif word in ("materials", "bcnames"):
            for number, name in re.findall(r"(?m)^[ \t]*(\d{1,18})[ \t]+(\S.*)", body):
                if name.strip() != "default":
                    raw.names[dim - (word == "bcnames"), int(number)] = name.strip()
    return raw


def _add(raw: RawMesh, lines: Lines, shapes: dict[int, str], tag: int, size: int) -> None:
    """`tag` and `size` are the columns of the group and of the count of nodes, which the nodes follow."""
    rows, types = lines.counted(), {count: (shape, count) for count, shape in shapes.items()}
    raw.tag(add_mixed(raw, lines, rows, size, types, base=1), lines.column(rows, tag))
