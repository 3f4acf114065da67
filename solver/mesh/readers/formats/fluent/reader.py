"""Fluent's .msh and .cas: faces with a cell on either side, in named zones."""

import re
from collections import defaultdict

import numpy as np

from solver.mesh.readers.formats.fluent.sections import (
    CELL_TREE,
    CELLS,
    FACE_TREE,
    FACES,
    INTERFACE_PARENTS,
    NODES,
    OVERLAPS,
    PERIODIC,
    Section,
    sections,
)
from solver.mesh.readers.parsing import add_cells_between, cut_short, mesh_text, unpacked
from solver.mesh.readers.raw import AXISYMMETRIC, Labels, RawMesh
from solver.mesh.readers.shapes import SHAPES
from solver.support import InputError, Ints, Ragged, is_text, spans

_SHAPES = dict(enumerate(("triangle", "tetra", "quad", "hexahedron", "pyramid", "wedge"), 1))
_INTERIOR, _PARENT_FACES, _PARENT_CELLS = 2, 31, 32

Parts = dict[int, list[Section]]


def read_fluent(data: bytes) -> RawMesh:
    data = unpacked(data)
    data = mesh_text(data).encode() if is_text(data) else data
    if not re.match(rb"\s*\(\s*\d", data):
        raise InputError("it does not start as a Fluent file does. Is it of another format?")
    names: dict[int, str] = {}
    parts = _parts(data, names)
    raw = RawMesh(np.empty((0, 2)), names={(dim, zone): name for zone, name in names.items() for dim in (1, 2, 3)})
    nodes = _add_nodes(raw, parts[NODES])
    faces, sides, numbers = _faces(parts[FACES], nodes)
    if listed := [part for part in parts[CELLS] if part.header[4] in _SHAPES and part.body.strip()]:
        listed = [part for part in listed if part.integers().left > _count(part)]
    for part in listed:
        _add_listed(raw, part, nodes)
    if not listed:
        _add_cells(raw, parts, faces, sides, Labels(numbers, "face"))
    start = 0
    for part in parts[FACES]:
        rows = np.arange(start, start := start + _count(part))
        zone, kind = part.header[0], part.header[3]
        if kind == _INTERIOR:
            raw.interior += dict.fromkeys([names.get(zone, str(zone)), str(zone)])
        elif kind != _PARENT_FACES:
            raw.tag(raw.add_faces(faces.take(rows)), zone)
    if re.search(rb"\(rp-axi\? \. #t\)", data):
        raw.note(AXISYMMETRIC)
    if listed:
        raw.keep_sides()
    if parts[PERIODIC]:
        raw.note_periodic("its periodic zones")
    if not data.rstrip(b" \t\r\n\0").endswith(b")"):
        raise cut_short("its last section")
    return raw


def _count(part: Section) -> int:
    return max(part.header[2] - part.header[1] + 1, 0)


def _parts(data: bytes, names: dict[int, str]) -> Parts:
    """The sections by their index. Those of zone 0 only declare totals, which are checked."""
    parts: Parts = defaultdict(list)
    totals = {}
    for part in sections(data, names):
        part.header.extend([0] * 5)
        if part.header[0] or part.index > FACES:
            parts[part.index].append(part)
        else:
            totals[part.index] = part
    # The names come last. With them there, a total that is too large only counts what a mesher has deleted.
    for index in () if names else totals.keys() - {CELLS}:
        if sum(map(_count, parts[index])) < _count(totals[index]) - (totals[index].header[1] == 0):
            raise cut_short(totals[index].what)
    if not parts[NODES]:
        raise InputError("it has no nodes: it is cut short, or holds only settings.")
    return parts


def _add_nodes(raw: RawMesh, parts: list[Section]) -> Labels:
    labels: list[Ints] = [np.empty(0, np.int64)]
    for part in filter(_count, parts):
        values = part.coordinates()
        if len(values) not in (2 * _count(part), 3 * _count(part)):
            raise cut_short(part.what)
        raw.add_points(values.reshape(_count(part), -1))
        labels.append(part.header[1] + np.arange(_count(part)))
    return Labels(np.concatenate(labels))


def _faces(parts: list[Section], nodes: Labels) -> tuple[Ragged, Ints, Ints]:
    """The loops, the cells (faces, 2) that each points out of and into, or 0, and the file's number of each."""
    records, numbers = [Ragged.from_rows([])], [np.empty(0, np.int64)]
    for part in parts:
        values, size = part.integers(), part.header[4]
        mixed = size in (0, 5)
        records.append(
            values.records(_count(part), 2) if mixed else Ragged.from_rows(values.int_table(_count(part), size + 2))
        )
        values.finish()
        numbers.append(part.header[1] + np.arange(_count(part)))
    joined = Ragged.joined(records)
    loops = Ragged.from_sizes(nodes(joined.values[spans(joined.offsets[:-1], joined.sizes - 2)]), joined.sizes - 2)
    sides = joined.values[joined.offsets[1:, None] - np.array([2, 1])]
    # An edge has its first cell on its left; a polygon's normal points into its first cell.
    return loops, np.where(loops.sizes[:, None] == 2, sides, sides[:, ::-1]), np.concatenate(numbers)


def _add_listed(raw: RawMesh, part: Section, nodes: Labels) -> None:
    """Some programs list the nodes of the cells instead."""
    shape = _SHAPES[part.header[4]]
    size = _count(part) * SHAPES[shape][1]
    values = part.integers(8 if len(part.body) >= 8 * size else 4)
    raw.add(shape, nodes(values.int_table(_count(part), SHAPES[shape][1])), tags=part.header[0])
    values.finish()


def _add_cells(raw: RawMesh, parts: Parts, faces: Ragged, sides: Ints, places: Labels) -> None:
    """An adapted mesh keeps the cells and faces that it has split. Only cells that are whole count."""
    if not sides.any():
        raise InputError("its faces have no cells: it is the mesh of a boundary, or cut short. Save a volume mesh.")
    children, parents = _lineage(parts)
    children, parents = places(children), places(parents)
    # A cell that has a face needs none of its pieces: those are mended like any hanging nodes.
    rows, columns = np.nonzero((sides[children, :, None] == sides[parents, None, :]).any(axis=2))
    sides[children[rows], columns] = 0
    ranges = [part.header[:2] for part in parts[CELL_TREE]]
    ranges += [part.header[1:3] for part in parts[CELLS] if part.header[3] == _PARENT_CELLS]
    for first, last in ranges:
        sides[(sides >= first) & (sides <= last)] = 0
    numbers, cells = add_cells_between(raw, faces, sides - 1)
    for part in parts[CELLS]:
        raw.tag(cells[(numbers + 1 >= part.header[1]) & (numbers < part.header[2])], part.header[0])


def _lineage(parts: Parts) -> tuple[Ints, Ints]:
    """Pairs of a face and one that it is a piece of, by refinement or across an interface."""
    pairs: list[Ints] = [np.empty((0, 2), np.int64)]
    for part in parts[FACE_TREE]:
        pieces = part.integers().records(part.header[1] - part.header[0] + 1)
        pairs.append(np.column_stack([pieces.values, part.header[0] + pieces.rows]))
    for part in parts[INTERFACE_PARENTS]:
        both = part.integers().int_table(part.header[1] - part.header[0] + 1, 2)
        pairs += [np.column_stack([part.header[0] + np.arange(len(both)), column]) for column in both.T]
    for part in parts[OVERLAPS]:
        values = part.integers()
        pairs.append(values.int_table(values.left // 2, 2))
    children, parents = np.vstack(pairs).T
    return children, parents
