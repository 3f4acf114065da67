"""Tecplot's text format: ordered, finite-element and polytopal zones, each a group under its title."""

import math
import re
from typing import NamedTuple

import numpy as np

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.foreign import TECPLOT_BINARY
from solver.mesh.readers.formats.tecplot.records import Zone, read_records
from solver.mesh.readers.parsing import (
    Numbers,
    add_cells_between,
    add_grid,
    cut_short,
    indexed,
    lattice,
    mesh_text,
    open_end,
)
from solver.mesh.readers.raw import FIRST_STEP, RawMesh
from solver.mesh.readers.shapes import SHAPES
from solver.support import Floats, InputError, Ints, Ragged

_SHAPES = {"LINESEG": "line", "TRIANGLE": "triangle", "QUADRILATERAL": "quad", "TETRAHEDRON": "tetra"}
_SHAPES |= {"BRICK": "hexahedron", "POLYGON": "polygon", "POLYHEDRON": "polyhedron", "ORDERED": "grid"}


class _Content(NamedTuple):
    """What a zone holds, some of it perhaps shared with an earlier one."""

    shape: str
    sizes: list[int]  # of a grid; of another zone, its count of points
    cells: int
    columns: list[Floats]
    centred: set[int]  # the variables with a value a cell
    connectivity: Ints


def read_tecplot(data: bytes) -> RawMesh:
    if data.startswith((b"#!TDV", b"#!SZPLT")):
        raise InputError(TECPLOT_BINARY)
    text = mesh_text(data)
    names, zones = read_records(text)
    axes, raw = _axes(names), RawMesh(np.empty((0, 1)), own_points=True, doubt=open_end(text))
    contents: list[_Content] = []
    start = next((time for time in map(_time, zones) if time is not None), None)
    seen, repeated = set(), []
    for number, zone in enumerate(zones, 1):
        contents.append(content := _content(zone, len(names), contents))
        if content.centred & set(axes):
            raise InputError("its coordinates are given at the centres of the cells. Write them at the nodes.")
        title, points = zone.options.get("T"), np.column_stack([content.columns[axis] for axis in axes])
        if _time(zone) not in (None, start):
            raw.note(FIRST_STEP)
        elif (key := (points.tobytes(), content.connectivity.tobytes())) in seen:
            repeated.append(title or str(number))
        else:
            seen.add(key)
            elements = _add_elements(raw, zone, content, raw.add_points(points))
            add_arrays(raw, {names[index]: content.columns[index] for index in sorted(content.centred)}, elements)
            if title or len(zones) > 1:
                raw.sets.append((title or f"zone {number}", elements))
                raw.beside_sides.add(raw.sets[-1][0])
    raw.note_left_out("the zones", repeated, "they repeat the cells of an earlier one")
    return raw


def _axes(names: list[str]) -> list[int]:
    """The variables x, y and z, perhaps with a unit or as CoordinateX."""
    pattern = r"(?:coord(?:inate)?)?[ _-]?([xyz])(?:[ _-]?coord\w*)?\s*(?:[(\[,/].*)?"
    letters = [found[1] if (found := re.fullmatch(pattern, name.lower())) else "" for name in names]
    if len(axes := [letters.index(letter) for letter in "xyz" if letter in letters]) < 2:
        listed = ", ".join(names)[:100] or "it names none"
        raise InputError(f"its VARIABLES ({listed}) do not include X and Y. Name the coordinates so.")
    return axes


def _time(zone: Zone) -> float | None:
    """None for a zone that is there at all times, as strand 0 is."""
    if "SOLUTIONTIME" not in zone.options or zone.word("STRANDID") == "0":
        return None
    return float(Numbers(zone.word("SOLUTIONTIME"), "the time of a zone").floats(1)[0])


def _content(zone: Zone, count: int, earlier: list[_Content]) -> _Content:
    def source(number: str) -> _Content:
        index = int(number) - 1 if number.isdecimal() and len(number) < 9 else len(earlier) - 1
        if index not in range(len(earlier)):
            raise InputError(f"{zone.numbers.what} shares data with a zone that does not come before it.")
        return earlier[index]

    packing = zone.word("DATAPACKING", "F", default="BLOCK" if "ZONETYPE" in zone.options else "POINT")
    kind = zone.word("ZONETYPE", "ET", default="QUADRILATERAL" if packing.startswith("FE") else "ORDERED")
    if (shape := _SHAPES.get(kind.removeprefix("FE"))) is None:
        raise InputError(f"it has a zone of the type {kind[:30]}, which is not read. Save it as .vtu in ParaView.")
    sizes = [zone.count(key, default="1") for key in "IJK"] if shape == "grid" else [zone.count("NODES", "N", "I")]
    cells = math.prod(max(size - 1, 1) for size in sizes) if shape == "grid" else zone.count("ELEMENTS", "E", "J")
    centred = {index for index, place in zone.variables("VARLOCATION", count).items() if place == "CELLCENTERED"}
    centred, lengths = centred & set(range(count)), [cells if i in centred else math.prod(sizes) for i in range(count)]
    duplicated = zone.variables("D", count).values()
    shared = zone.variables("VARSHARELIST", count) | {int(word[:9]) - 1: "" for word in duplicated if word.isdecimal()}
    passive = zone.variables("PASSIVEVARLIST", count)
    given = [index for index in range(count) if index not in shared and index not in passive]
    if not 0 < math.prod(sizes) < 2**31 or cells >= 2**31:
        raise InputError(f"{zone.numbers.what} does not give its counts of points and cells.")
    if packing.endswith("POINT") and not centred and given:
        columns = dict(zip(given, zone.numbers.table(lengths[0], len(given)).T, strict=True))
    else:
        columns = {index: zone.numbers.floats(lengths[index]) for index in given}
    columns |= {index: source(number).columns[index] for index, number in shared.items() if index in range(count)}
    if not columns or any(len(column) != lengths[index] for index, column in columns.items()):
        raise cut_short(zone.numbers.what)
    listed = [columns.get(index, np.broadcast_to(0.0, lengths[index])) for index in range(count)]
    if "CONNECTIVITYSHAREZONE" in zone.options or "FECONNECT" in duplicated:
        connectivity = source(zone.word("CONNECTIVITYSHAREZONE")).connectivity
    else:
        connectivity = zone.numbers.ints(zone.numbers.left)
    return _Content(shape, sizes, cells, listed, centred, connectivity)


def _add_elements(raw: RawMesh, zone: Zone, content: _Content, first: int) -> Ints:
    numbers = Numbers(content.connectivity, zone.numbers.what)

    def nodes(count: int) -> Ints:
        if (((listed := numbers.ints(count)) < 1) | (listed > content.sizes[0])).any():
            raise InputError(f"an element of {numbers.what} has a point that the zone has not: it is damaged.")
        return listed - 1 + first

    if content.shape == "grid":
        elements = add_grid(raw, lattice(content.sizes, first))
    elif content.shape in SHAPES:
        size = SHAPES[content.shape][1]
        # The count of elements may be left to follow from their list.
        elements = raw.add(content.shape, nodes((content.cells or numbers.left // size) * size).reshape(-1, size))
        raw.uncounted = not content.cells
    else:
        count = zone.count("FACES")
        if content.shape == "polygon":
            faces = Ragged.from_rows(nodes(2 * count).reshape(-1, 2))
        else:
            offsets = np.append(0, np.cumsum(numbers.ints(count)))
            faces = indexed(nodes(int(offsets[-1])), offsets, numbers.what)
        # The cells on the left and on the right. What follows ties faces to other zones.
        return add_cells_between(raw, faces, np.column_stack([numbers.ints(count), numbers.ints(count)]) - 1)[1]
    if not zone.count("FACENEIGHBORCONNECTIONS"):
        numbers.finish()
    return elements
