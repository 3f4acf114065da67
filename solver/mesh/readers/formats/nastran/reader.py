"""Nastran's bulk data. An element's property is its group."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from solver.mesh.readers.formats.nastran.cards import Card, bulk_text, cards
from solver.mesh.readers.formats.nastran.systems import Systems
from solver.mesh.readers.raw import AXISYMMETRIC, Labels, RawMesh
from solver.mesh.readers.shapes import SHAPES
from solver.support import InputError

# Card → its shape, and the count of fields that may hold nodes. Angles and thicknesses follow those.
_ELEMENTS = {
    name: (shape, size)
    for (shape, size), names in {
        ("line", 2): "CBAR CBEAM CBEAM3 CBEND CROD CTUBE CBUSH CBUSH1D CGAP",
        ("triangle", 3): "CTRIA3 CTRIAR CTRAX3 CPLSTN3 CPLSTS3",
        ("triangle", 6): "CTRIA6 CTRIAX CTRIAX6 CTRAX6 CPLSTN6 CPLSTS6",
        ("quad", 4): "CQUAD4 CQUADR CSHEAR CQUADX4 CPLSTN4 CPLSTS4",
        ("quad", 8): "CQUAD8 CQUADX8 CPLSTN8 CPLSTS8",
        ("quad", 9): "CQUAD CQUAD9 CQUADX",
        ("tetra", 10): "CTETRA",
        ("pyramid", 13): "CPYRAM CPYRA",
        ("wedge", 15): "CPENTA",
        ("hexahedron", 20): "CHEXA",
    }.items()
    for name in names.split()
}
_OTHER_CELLS = re.compile(r"C(I?HEX|TET|PEN|WEDGE|PYR|TR[IMA]|QUAD|QD).*|GRIDG|EGRID|CGEN")
_OTHER_GROUPS = re.compile(r"SET[13]?|BSURFS?|CHBDY[EGP]")
# The format has no names. HyperMesh, Femap, ANSA and Patran write those of the properties in comments.
_NAMES = (
    r'\$HMNAME PROP\s+(?P<number>\d{1,18})[ \t]*"(?P<name>[^"\n]+)"',
    r"\$ Femap.* Property (?P<number>\d{1,18}) : (?P<name>.+)",
    r"\$ANSA_NAME_COMMENT;(?P<number>\d{1,18});P\w+;(?P<name>[^;\n]+)",
    r"\$ Elements and Element Properties for region : (?P<name>.+)\n(?:\$.*\n)*P\w+\*?[ ,]+(?P<number>\d{1,18})",
)


def read_nastran(path: Path) -> RawMesh:
    text, closed = bulk_text(path)
    grids, systems, others, default, axisymmetric = [], [], [], 0, False
    tables: dict[tuple[str, int], list[list[int]]] = defaultdict(list)  # rows of a place, a property and nodes
    count = 0
    for card in cards(text):
        name = card[0]
        if name == "GRID":
            grids.append((card.integer(1), card.integer(2, -1), (card.real(3), card.real(4), card.real(5))))
        elif name in _ELEMENTS:
            axisymmetric |= name.startswith(("CTRIAX", "CTRAX", "CQUADX"))
            if nodes := _nodes(card):
                tables[_ELEMENTS[name][0], len(nodes)].append([count, card.integer(2, -1), *nodes])
                count += 1
        elif re.fullmatch(r"CORD[12][RCS]", name):
            systems.append(card)
        elif name == "GRDSET":
            default = card.integer(2, 0)
        elif _OTHER_CELLS.fullmatch(name) or name.split(" ")[0] in (*_ELEMENTS, "GRID"):
            cause = "whose fields are out of their columns" if " " in name else "which are not read"
            raise InputError(f"it has {name!r} cards, {cause}. Export it with cards such as CQUAD4 and CHEXA.")
        elif _OTHER_GROUPS.fullmatch(name):
            others.append(name)
    if not grids:
        raise InputError("it has no GRID cards, as Nastran's bulk data have.")
    labels, given_in, coordinates = (np.array(column) for column in zip(*grids, strict=True))
    places = Labels(labels)
    raw = RawMesh(Systems(systems, places, coordinates, np.where(given_in < 0, default, given_in)).points())
    raw.doubt, raw.notes = "" if closed else "ENDDATA", [AXISYMMETRIC] * axisymmetric
    elements, properties = raw.reserve(count), np.empty(count, dtype=np.int64)
    for (shape, _), rows in tables.items():
        table = np.array(rows)
        raw.add(shape, places(table[:, 2:]), table[:, 0])
        properties[table[:, 0]] = table[:, 1]
    raw.tag(elements[properties >= 0], properties[properties >= 0])
    for found in (found for pattern in _NAMES for found in re.finditer(pattern, text)):
        raw.sets.append((found["name"].strip(), elements[properties == int(found["number"])]))
    raw.note_left_out("the cards", others, "only the properties of elements give groups")
    return raw


def _nodes(card: Card) -> list[int]:
    """The corners, then those other nodes that are given. A spring to the ground has none."""
    shape, size = _ELEMENTS[card[0]]
    if shape == "line" and not card.integer(4, 0):
        return []
    places = [3, 5, 7, 4, 6, 8] if card[0] == "CTRIAX6" else list(range(3, 3 + size))
    corners = SHAPES[shape][1]
    others = [node for place in places[corners : len(card)] if (node := card.integer(place, 0))]
    return [card.integer(place) for place in places[:corners]] + others
