"""CGNS: structured and unstructured zones, with their boundary conditions, families and sections as groups."""

from pathlib import Path

import numpy as np

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.formats.cgns.structured import Structured
from solver.mesh.readers.formats.cgns.tree import Node, open_tree
from solver.mesh.readers.formats.cgns.unstructured import Unstructured
from solver.mesh.readers.formats.hdf5 import integers, name_in
from solver.mesh.readers.raw import RawMesh
from solver.support import Floats, InputError, Ints


def read_cgns(path: Path) -> RawMesh:
    raw = RawMesh(np.empty((0, 1)), own_points=True)
    with open_tree(path) as root:
        # meshio labels no node.
        if not (bases := [base for base in root.labelled("CGNSBase_t", "") if _zones(base)]):
            raise InputError("it has no zone, and so no mesh.")
        base = max(bases, key=_dimension)
        for zone in (zones := _zones(base)):
            cells = _add_zone(raw, base, zone)
            raw.sets += [(name, cells) for name in _families(base, zone) + [zone.name] * (len(zones) > 1)]
        others = (other.name for other in bases if other is not base)
        raw.note_left_out("the bases", others, f"only one is read, here {base.name}")
    return raw


def _zones(base: Node) -> list[Node]:
    return [node for node in base.labelled("Zone_t", "", "link") if node.label or "GridCoordinates" in node.children]


def _dimension(base: Node) -> int:
    return int(np.append(base.load(), 3)[0])


def _add_zone(raw: RawMesh, base: Node, zone: Node) -> Ints:
    structured = zone.text("ZoneType") == "Structured"
    sizes = integers(zone.load()).reshape(3, -1)[0] if structured else None
    first = raw.add_points(_points(zone, sizes))
    block = Unstructured(raw, zone, first, _dimension(base)) if sizes is None else Structured(raw, sizes, first)
    known = len(raw.sets)
    conditions = [node for each in zone.labelled("ZoneBC_t", "link") for node in each.labelled("BC_t")]
    for node in conditions + zone.labelled("ZoneSubRegion_t"):
        for name in _names(base, node):
            block.add_group(name, node, node.text("GridLocation", "Vertex"))
    # A section's name is often only that of its shape, and so it counts where nothing else names its elements.
    named = np.concatenate([np.empty(0, np.int64), *(elements for _, elements in raw.sets[known:])])
    for node, elements in block.sections:
        if not np.isin(elements, named).all():
            raw.sets += [(name, elements) for name in _names(base, node)]
    solutions = [node for node in zone.labelled("FlowSolution_t") if node.text("GridLocation") == "CellCenter"]
    for node in reversed(solutions):
        arrays = {array.name: array.load() for array in node.labelled("DataArray_t")}
        add_arrays(raw, arrays, block.cells, numbered=False)
    joins = [join for each in zone.labelled("ZoneGridConnectivity_t") for join in each.children.values()]
    if any(each.labelled("Periodic_t") for join in joins for each in join.labelled("GridConnectivityProperty_t")):
        raw.note_periodic("its connections")
    return block.cells


def _points(zone: Node, sizes: Ints | None) -> Floats:
    """`sizes` are those of a structured zone, whose arrays may have layers of ghost points round them."""
    grid = zone.children.get("GridCoordinates")
    if grid is None or "CoordinateX" not in grid.children:
        cause = "no coordinates" if grid is None else "cylindrical or spherical coordinates"
        raise InputError(f"its zone {zone.name!r} has {cause}. Export it with x, y and z.")
    arrays = [grid.children[name] for axis in "XYZ" if (name := f"Coordinate{axis}") in grid.children]
    columns = [array.load().astype(float) for array in arrays]
    for index, array in enumerate(arrays):
        if "DataConversion" in array.children:
            scale, offset = array.children["DataConversion"].load()
            columns[index] = columns[index] * scale + offset
    if sizes is not None:
        rind = grid.ints("Rind")
        before, after = (np.zeros(2 * len(sizes), np.int64) if rind is None else rind).reshape(-1, 2).T
        core = tuple(map(slice, before, before + sizes))
        columns = [column.reshape(before + sizes + after, order="F")[core].ravel(order="F") for column in columns]
    return np.column_stack(columns)


def _families(base: Node, node: Node) -> list[str]:
    """Gmsh makes a family of each entity, and gives it the names of its physical groups."""
    names = []
    for link in node.labelled("FamilyName_t", "AdditionalFamilyName_t"):
        name = name_in(link.load()).rpartition("/")[2]
        above = base.children[name].labelled("FamilyName_t") if name in base.children else []
        names += [name_in(each.load()).rpartition("/")[2] or each.name for each in above] or [name]
    return [name for name in names if name]


def _names(base: Node, node: Node) -> list[str]:
    """Its families, and its own name unless it only repeats that of a family."""
    return list(dict.fromkeys([node.name] * (node.name != node.text("FamilyName")) + _families(base, node)))
