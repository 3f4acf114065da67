"""The meshes of the FVCA benchmarks: polygons in .typ1 and .typ2 (FVCA5), polyhedra in .msh (FVCA6)."""

import re

from solver.mesh.readers.parsing import Numbers, cut_short, mesh_text, open_end, sections, whole
from solver.mesh.readers.raw import Labels, RawMesh
from solver.support import InputError, Ragged

_FVCA6_MARK = re.compile(r"^[ \t]*volumes?[ \t]*->[ \t]*faces", re.IGNORECASE | re.MULTILINE)

_SIDES = {"triangles": 3, "quadrangles": 4, "pentagons": 5, "hexagons": 6, "heptagons": 7, "octagons": 8}
_VERTICES = re.compile(r"^[ \t]*(vertices|sommets)\s+\d", re.IGNORECASE | re.MULTILINE)


def read_fvca5(data: bytes) -> RawMesh:
    text = mesh_text(data, "#")
    parts = [(word.rstrip(":"), body) for word, body in sections(text)]
    raw = None
    for index, (word, body) in enumerate(parts):
        if word in ("vertices", "sommets"):
            numbers = Numbers(body, "the vertices")
            raw = RawMesh(numbers.table(numbers.count(), 2))
        elif raw and (word in ("cells", "controlvolumes") or word in _SIDES):
            numbers = Numbers(body, "the cells")
            count = numbers.count()
            if word in _SIDES:
                loops = Ragged.from_rows(numbers.int_table(count, _SIDES[word]))
            else:
                loops = numbers.records(count)
            raw.add_polygons(loops.with_values(loops.values - 1))
            raw.doubt = open_end(text) if index == len(parts) - 1 else ""
            if word in _SIDES and not any("edges" in later for later, _ in parts[index:]):
                raw.doubt = "the section 'edges of the boundary'"
        else:
            continue
        numbers.finish()
    if raw is None:
        raise InputError("it has no 'Vertices' section, with which an FVCA5 mesh starts.")
    return raw


def read_fvca6(data: bytes) -> RawMesh:
    text = mesh_text(data)
    # The header is free text, and its counts can be wrong.
    mark = _FVCA6_MARK.search(text)
    starts = list(_VERTICES.finditer(text, 0, mark.start() if mark else 0))
    if not starts:
        raise InputError("it has no 'Vertices' section before 'Volumes->Faces', as an FVCA6 mesh has.")
    (_, body), *rest = sections(text[starts[-1].start() :])
    numbers = Numbers(body, "the vertices")
    raw = RawMesh(numbers.table(numbers.count(), 3))
    numbers.finish()
    lists, materials = {}, None
    for word, body in rest:
        numbers = Numbers(body, f"the section '{word}'")
        if word.startswith("material"):
            materials = numbers
        elif found := re.fullmatch(r"(volume|face)s?->(faces|vertices|sommets|edges|ar.tes)s?", word):
            lists[found[1], found[2].replace("sommets", "vertices")] = numbers.records(numbers.count())
            numbers.finish()
        elif re.fullmatch(r"faces->.*volumes|edges|ar.tes", word):
            numbers.table(numbers.count(), 2)
    if ("face", "vertices") not in lists or ("volume", "faces") not in lists:
        raise InputError("it has no section 'Faces->Vertices': the file is cut short.")
    cells, faces = lists["volume", "faces"], lists["face", "vertices"]
    if ((cells.values < 1) | (cells.values > len(faces))).any():
        raise InputError(f"a cell refers to a face that is not among the file's {len(faces):,} faces.")
    elements = raw.add_polyhedra(faces.with_values(faces.values - 1).take(cells.values - 1), cells.sizes)
    if materials is not None and materials.left > 1:
        # The number after the keyword is no count of records.
        materials.floats(1)
        if materials.left not in (2 * len(cells), 6 * len(cells)):
            raise cut_short("the materials")
        table = whole(materials.table(len(cells), materials.left // len(cells))[:, :2], "the materials")
        raw.tag(Labels(elements + 1, "cell")(table[:, 0]), table[:, 1])
    return raw
