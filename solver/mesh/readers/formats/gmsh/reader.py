"""Gmsh's .msh: versions 1, 2.2, 4.0 and 4.1, as text or binary."""

import re

import numpy as np

from solver.mesh.readers.formats.gmsh.sections import Encoding, Section, encoding_of, split_sections
from solver.mesh.readers.formats.gmsh.views import add_views
from solver.mesh.readers.parsing import Binary, Lines, Numbers, cut_short, mesh_text, unpacked, whole
from solver.mesh.readers.raw import Labels, RawMesh
from solver.mesh.readers.shapes import by_code
from solver.support import Floats, InputError, Ints, decode, is_text

# For each shape, Gmsh's element types and their numbers of nodes.
_TYPES = {
    "point": {15: 1},
    "line": {1: 2, 8: 3, 26: 4, 27: 5, 28: 6, 62: 7, 63: 8, 64: 9, 65: 10, 66: 11},
    "triangle": {2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15, 24: 15, 25: 21, 42: 28, 43: 36, 44: 45, 45: 55, 46: 66},
    "quad": {3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 38: 36, 39: 12, 40: 16, 41: 20, 47: 49, 48: 64, 49: 81, 50: 100},
    "tetra": {4: 4, 11: 10, 29: 20, 30: 35, 31: 56, 32: 22, 33: 28, 71: 84, 72: 120, 73: 165, 74: 220, 137: 16},
    "hexahedron": {5: 8, 12: 27, 17: 20, 92: 64, 93: 125, 94: 216, 95: 343, 99: 32, 100: 44, 101: 56},
    "wedge": {6: 6, 13: 18, 18: 15, 90: 40, 91: 75, 106: 126, 107: 196, 111: 24, 112: 33, 113: 42},
    "pyramid": {7: 5, 14: 14, 19: 13, 118: 30, 119: 55, 120: 91, 121: 140, 125: 21, 126: 29, 127: 37},
}
_ELEMENTS = by_code(_TYPES)

Tags = list[tuple[Ints, Ints]]


def read_gmsh(data: bytes) -> RawMesh:
    data = unpacked(data)
    sections, views = split_sections(decode(data).encode() if is_text(data) else data)
    form = encoding_of(sections.get("meshformat"))
    nodes = next((name for name in ("nodes", "nod", "parametricnodes") if name in sections), None)
    elements = sections.get("elements", sections.get("elm"))
    if nodes is None or elements is None:
        raise InputError(f"it has no ${'Elements' if nodes else 'Nodes'} section: it is cut short, or not a mesh.")
    if nodes == "parametricnodes" and form.order:
        raise InputError(
            "its nodes are binary and parametric, which is not read. Save it with Mesh.SaveParametric = 0."
        )
    if form.version >= 4:
        labels, points = _nodes_4(Section(sections[nodes], form, "Nodes"), form.version)
    else:
        labels, points = _nodes_2(sections[nodes], form)
    raw = RawMesh(points, may_repeat=True, names=_names(sections.get("physicalnames", b"")))
    if form.version >= 4:
        section = Section(elements, form, "Elements")
        entities, numbers = _elements_4(raw, section, form.version, Labels(labels), *_physicals(sections, form))
    else:
        entities, numbers = _elements_2(raw, elements, form, Labels(labels))
    add_views(raw, views, form, numbers)
    if sections.get("periodic", b"").strip(b" \t\r\n0\0"):
        raw.note_periodic("its section $Periodic")
    if not raw.tags:
        if raw.names:
            raw.notes.append(
                "No element is in a physical group, as after Mesh.SaveAll: the groups are Gmsh's entities."
            )
        raw.tags, raw.names = entities, {}
    return raw


def _names(body: bytes) -> dict[tuple[int, int], str]:
    names = {}
    for dim, number, name in re.findall(r'^\s*(?:(\d)[ \t]+)?(\d{1,18})[ \t]+"(.*)"', decode(body), re.MULTILINE):
        # Version 2.0 gives no dimension.
        names.update({(each, int(number)): name.strip() for each in ([int(dim)] if dim else range(4))})
    return names


def _element(number: int) -> tuple[str, int]:
    if number not in _ELEMENTS:
        raise InputError(f"it has elements of Gmsh type {number}, which is not read. Save a first-order mesh.")
    return _ELEMENTS[number]


def _count_line(body: bytes, what: str) -> tuple[int, bytes]:
    line, _, rest = body.partition(b"\n")
    return Numbers(mesh_text(line), what).count(), rest


def _nodes_2(body: bytes, form: Encoding) -> tuple[Ints, Floats]:
    what = "the section $Nodes"
    if form.order:
        count, rest = _count_line(body, what)
        section = Section(rest, form, "Nodes")
        nodes = section.labelled_rows(count, 3)
        section.finish()
        return nodes
    lines = Lines(mesh_text(body), what)
    rows = lines.counted()
    return lines.column(rows, 0), lines.floats(rows, 1, 3)


def _elements_2(raw: RawMesh, body: bytes, form: Encoding, nodes: Labels) -> tuple[Tags, Ints]:
    """Add the elements, and give their geometrical entities and their numbers in the file."""
    values, types, starts, tag_counts = _records_2(body, form)
    elements, entities = raw.reserve(len(types)), []
    for number in np.unique(types).tolist():
        shape, size = _element(number)
        rows = np.flatnonzero(types == number)
        raw.add(shape, nodes(values[(starts + tag_counts)[rows, None] + np.arange(size)]), elements[rows])
    physical, entity = (np.where(tag_counts > place, values[starts + place * (tag_counts > 1)], 0) for place in (0, 1))
    if physical.any():
        raw.tag(elements[physical != 0], np.abs(physical[physical != 0]))
    if entity.any():
        entities.append((elements[entity != 0], entity[entity != 0]))
    return entities, values[starts - (1 if form.order else 3 if form.version > 1 else 2)]


def _records_2(body: bytes, form: Encoding) -> tuple[Ints, Ints, Ints, Ints]:
    """All the numbers and, for each element, its type, where its tags start and how many lie before its nodes."""
    what = "the section $Elements"
    if not form.order:
        lines = Lines(mesh_text(body), what)
        rows = lines.counted()
        types = lines.column(rows, 1)
        # Version 1 has no count of tags, but two tags and the count of nodes.
        first, tag_counts = (3, lines.column(rows, 2)) if form.version > 1 else (2, np.full(len(rows), 3))
        kinds, kind_of = np.unique(types, return_inverse=True)
        sizes = np.array([_element(kind)[1] for kind in kinds.tolist()], dtype=np.int64)[kind_of]
        if (wrong := (lines.sizes[rows] != first + tag_counts + sizes) | (tag_counts < 0)).any():
            raise InputError(f"element {wrong.argmax() + 1} has too few or too many nodes for its type.")
        return whole(lines.values, what), types, lines.starts[rows] + first, tag_counts
    count, rest = _count_line(body, what)
    values = Binary(rest, form.order, what).take(len(rest) // 4, "i4").astype(np.int64)
    listed, at, records = values.tolist(), 0, []
    while at + 3 <= len(listed):
        kind, run, tags = listed[at : at + 3]
        width = 1 + tags + _element(kind)[1]
        if min(run, tags) < 0 or (end := at + 3 + run * width) > len(listed):
            raise cut_short(what)
        records += [(kind, start, tags) for start in range(at + 4, end, width)]
        at = end
    if len(records) != count:
        raise cut_short(what)
    types, starts, tag_counts = np.array(records, dtype=np.int64).reshape(-1, 3).T
    return values, types, starts, tag_counts


def _physicals(sections: dict[str, bytes], form: Encoding) -> tuple[dict[tuple[int, int], Ints], Ints]:
    """The physical groups of each entity, by its dimension and number; and the entities that hold ghost cells."""
    physicals = {}
    ghosts: Ints = np.empty(0, np.int64)
    for name in ("Entities", "PartitionedEntities"):
        if name.lower() not in sections:
            continue
        section, partitioned = Section(sections[name.lower()], form, name), name != "Entities"
        if partitioned:
            section.count()
            ghosts = section.ints(2 * section.count())[::2]
        for dim, count in enumerate([section.count() for _ in range(4)]):
            for _ in range(count):
                number, parent_dim = int(section.ints(1)[0]), dim
                if partitioned:
                    parent_dim = int(section.ints(2)[0])
                    section.ints(section.count())
                section.floats(3 if dim == 0 and form.version > 4 else 6)
                groups = np.abs(section.ints(section.count()))
                # The border between two partitions carries the groups of the part that it cuts.
                physicals[dim, number] = groups if parent_dim == dim else groups[:0]
                section.ints(section.count() if dim else 0)
    return physicals, ghosts


def _block(section: Section, version: float) -> tuple[int, int, int, int]:
    """The header of a block of nodes or elements: its entity's dimension and number, a third number, and its size."""
    first, second, third = section.ints(3).tolist()
    dim, entity = (first, second) if version > 4 else (second, first)
    if dim not in range(4):
        raise InputError(f"a block in {section.what} has the dimension {dim}: the file is damaged.")
    return dim, entity, third, section.count()


def _nodes_4(section: Section, version: float) -> tuple[Ints, Floats]:
    labels: list[Ints] = [np.empty(0, np.int64)]
    points: list[Floats] = [np.empty((0, 3))]
    for _ in range(section.sizes(4 if version > 4 else 2)[0]):
        dim, _, parametric, count = _block(section, version)
        width = 3 + dim * bool(parametric)
        if version > 4:
            numbers, table = section.sizes(count), section.floats(count * width).reshape(count, width)
        else:
            numbers, table = section.labelled_rows(count, width)
        labels.append(numbers)
        points.append(table[:, :3])
    section.finish()
    return np.concatenate(labels), np.concatenate(points)


def _elements_4(
    raw: RawMesh, section: Section, version: float, nodes: Labels, physicals: dict[tuple[int, int], Ints], ghosts: Ints
) -> tuple[Tags, Ints]:
    """Add the elements, and give their geometrical entities and their numbers in the file."""
    entities = []
    numbers: list[Ints] = [np.empty(0, np.int64)]
    for _ in range(section.sizes(4 if version > 4 else 2)[0]):
        dim, entity, kind, count = _block(section, version)
        shape, size = _element(kind)
        table = (section.sizes if version > 4 else section.ints)(count * (1 + size)).reshape(count, 1 + size)
        if entity in ghosts and (dim, entity) not in physicals:
            raw.note("Left out the ghost cells: they belong to other parts of a split mesh.")
            continue
        elements = raw.add(shape, nodes(table[:, 1:]))
        numbers.append(table[:, 0])
        for number in physicals.get((dim, entity), ()):
            raw.tag(elements, number)
        if entity:
            entities.append((elements, np.full(count, entity)))
    section.finish()
    return entities, np.concatenate(numbers)
