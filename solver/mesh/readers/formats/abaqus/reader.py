"""Abaqus and CalculiX input files (.inp): nodes, elements, sets, surfaces, and parts placed in an assembly."""

import re
from pathlib import Path

import numpy as np

from solver.mesh.readers.formats.abaqus.cards import Card, read_cards
from solver.mesh.readers.formats.abaqus.names import add_groups, add_materials
from solver.mesh.readers.formats.abaqus.sets import Model, Placed, Table, add_set, join
from solver.mesh.readers.formats.abaqus.surfaces import add_surface
from solver.mesh.readers.parsing import Lines, Numbers, open_end, parse
from solver.mesh.readers.raw import AXISYMMETRIC, Labels, RawMesh
from solver.mesh.readers.shapes import LINES, SHAPES, SOLIDS, SURFACES
from solver.support import Floats, InputError, Ints

# The names of a family of element types, with the count of nodes; and the shape that each count means.
_FAMILIES = (
    (r"(?:[A-Z]*C|COH|GK|F)3D(\d+)|SC(\d)|CSS(\d)", SOLIDS),
    (r"(?:CPS|CPEG?|CG?AX|[A-Z]*C2D|[AD]CC?AX|COH2D|COHAX|D?S|SF?M3D|M3D|STRI|WARP2D)(\d)|R3D(\d)", SURFACES),
    (r"(?:T[23]D|DCC?1D|AC1D|R2D|RAX|RB[23]D)(\d)", LINES),
)
_BEAMS = re.compile(r"(?:B|PIPE|FRAME)[23]([123D])|D?[SM]G?AX([12])")
_SHELLS = re.compile(r"D?S\d|STRI|(?:SF)?M3D|R3D")
_NO_EXTENT = re.compile(r"MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|CONN|GAP|DGAP|DCOUP|JOINT|D$")
_GENERATED = ("ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy")


def read_abaqus(path: Path) -> RawMesh:
    cards = read_cards(path)
    model, last = Model(RawMesh(np.empty((0, 3)))), cards[-1]
    model.raw.doubt = "" if last.word in ("endstep", "endassembly") else open_end(last.data or "*")
    model.raw.uncounted = last.word == "element" and not last.data.rstrip("\n").endswith("\n ")
    model.instances = {c.name("name"): c.options.get("name", "") for c in cards if c.word in ("part", "instance")}
    scopes = _scopes(cards)
    for scope, (own, placement) in scopes.items():
        _place(model, scope, own, placement)
    for scope, (own, _) in scopes.items():
        for card in own:
            if card.word in ("nset", "elset"):
                add_set(model, scope, card)
        for card in own:
            if card.word == "surface":
                add_surface(model, scope, card)
    types = [card.name("type").upper() for card in cards if card.word == "element"]
    model.raw.note_left_out("the elements of the type", filter(_NO_EXTENT.match, types), "they have no shape")
    if any(re.match(r"CG?AX|[AD]CC?AX|COHAX", name) for name in types):
        model.raw.note(AXISYMMETRIC)
    add_groups(model)
    add_materials(model, [(scope, card) for scope, (own, _) in scopes.items() for card in own])
    return model.raw


def _scopes(cards: list[Card]) -> dict[str, tuple[list[Card], str]]:
    """The cards and the placement of each instance, and last those of the model itself, under the name ""."""
    parts: dict[str, list[Card]] = {}
    scopes: dict[str, tuple[list[Card], str]] = {}
    own: list[Card] = []
    current, opened = own, []
    for card in cards:
        if card.word in _GENERATED or (card.word == "system" and card.data.strip()):
            raise InputError(f"it builds its mesh with *{card.word.upper()}, which is not read. Write out all nodes.")
        if card.word in ("part", "instance", "assembly"):
            opened.append(card.word)
        if card.word == "part":
            current = parts[card.name("name")] = []
        elif card.word == "instance":
            if card.name("part") not in parts:
                raise InputError(f"an instance is of the part {card.options.get('part')!r}, which is not defined.")
            current = list(parts[card.name("part")])
            scopes[card.name("name")] = current, card.data
        elif card.word in ("endpart", "endinstance", "endassembly"):
            current, opened = own, opened[:-1]
        else:
            current.append(card)
    if opened:
        raise InputError(f"its *{opened[-1].upper()} has no *END {opened[-1].upper()}: the file is cut short.")
    return (scopes or {name: (part, "") for name, part in parts.items()}) | {"": (own, "")}


def _place(model: Model, scope: str, cards: list[Card], placement: str) -> None:
    raw, first = model.raw, len(model.raw.points)
    labels: list[Ints] = [np.empty(0, np.int64)]
    points = [np.empty((0, 3))]
    for card in (card for card in cards if card.word == "node"):
        if card.options.get("system", "r").lower() != "r":
            raise InputError("its nodes are in cylindrical or spherical coordinates. Write them as x, y, z.")
        lines = Lines(re.sub(r",[ \t]*(?=,)", ",0", card.data).replace(",", " "), "the nodes")
        rows = np.arange(len(lines))
        table = np.zeros((len(lines), 3))
        for axis in range(3):  # a coordinate that is not given is 0
            given = rows[lines.sizes > axis + 1]
            table[given, axis] = lines.floats(given, axis + 1, 1)[:, 0]
        join(model, "nset", scope, card, first + sum(map(len, labels)) + rows)
        labels.append(lines.column(rows, 0))
        points.append(table)
    raw.points = np.vstack([raw.points, _moved(np.vstack(points), parse(placement.replace(",", " "), "an instance"))])
    nodes = Labels(np.concatenate(labels))
    labels, numbers = labels[:1], labels[:1]
    for card in (card for card in cards if card.word == "element"):
        shape, size = _element_type(card.name("type").upper())
        if shape is None:
            lines = Lines(re.sub(r",.*", "", card.data), "the elements")
            labels.append(lines.column(np.arange(len(lines)), 0))
            numbers.append(np.full(len(lines), -1))
        else:
            records = _element_table(card, size)
            # A line of three nodes has its middle one second.
            corners = first + nodes(records[:, [1, size] if shape == "line" else slice(1, 1 + size)])
            labels.append(records[:, 0])
            numbers.append(raw.add(shape, corners))
            shell = shape == "line" or bool(_SHELLS.match(card.name("type").upper()))
            model.tables.append(Table(shape, numbers[-1], corners[:, : SHAPES[shape][1]], shell))
        join(model, "elset", scope, card, numbers[-1])
    model.placed[scope] = Placed(nodes, Labels(np.concatenate(labels), "element"), first, np.concatenate(numbers))


def _moved(points: Floats, placement: Floats) -> Floats:
    """A translation, then a rotation by an angle in degrees about the axis through two points."""
    if len(placement) not in (0, 2, 3, 10) or not (np.abs(placement) < 1e30).all():
        raise InputError("an instance is not placed by a translation and a rotation.")
    points = points + np.append(placement, np.zeros(3))[:3]
    if len(placement) < 10 or not (axis := placement[6:9] - placement[3:6]).any():
        return points
    axis, angle, arms = axis / np.linalg.norm(axis), np.radians(placement[9]), points - placement[3:6]
    across = np.cross(axis, arms)
    return points + np.sin(angle) * across + (1 - np.cos(angle)) * np.cross(axis, across)  # Rodrigues's formula


def _element_type(name: str) -> tuple[str | None, int]:
    """The shape and the count of nodes. Springs, masses and the like have no shape."""
    for pattern, shapes in _FAMILIES:
        if (found := re.match(pattern, name)) and (size := int("".join(found.groups("")))) in shapes:
            return shapes[size], size
    if found := _BEAMS.match(name):
        return "line", 3 if "2" in found.groups() else 2
    if _NO_EXTENT.match(name):
        return None, 0
    raise InputError(
        f"it has elements of the type {name!r}, whose shape is not known. Use a type such as CPS4 or C3D8."
    )


def _element_table(card: Card, size: int) -> Ints:
    """Rows of a label and `size` nodes. A record may go on over several lines.

    A beam may have a node more. CalculiX passes over further nodes, as those left by a change of type.
    """
    lines = Lines(card.data.replace(",", " "), "the elements")
    if (lines.sizes > size).all() and (size <= 3 or (lines.sizes == lines.sizes[:1]).all()):
        return lines.ints(np.arange(len(lines)), 0, size + 1)
    numbers = Numbers(lines.values, lines.what)
    table = numbers.int_table(-(-numbers.left // (size + 1)), size + 1)
    if not np.isin(np.arange(len(table)) * (size + 1), lines.starts).all():
        raise InputError(f"an element of the type {card.options['type']} does not have {size} nodes.")
    return table
