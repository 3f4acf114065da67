"""XDMF 2 and 3. Further grids on the same points tag the cells and faces of the first, as DOLFINx writes them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from solver.mesh.geometry import matching_loops
from solver.mesh.readers.cell_arrays import add_arrays, are_whole
from solver.mesh.readers.formats.hdf5 import integers
from solver.mesh.readers.formats.xdmf.items import Document, option
from solver.mesh.readers.formats.xdmf.topology import add_records, records
from solver.mesh.readers.parsing import add_grid, lattice, lattice_points
from solver.mesh.readers.raw import FIRST_STEP, RawMesh
from solver.support import Floats, InputError, Ints, Ragged


@dataclass
class _Geometry:
    """Points that grids may share, and the elements on them so far."""

    points: Floats
    first: int
    rows: Ragged = field(default_factory=lambda: Ragged.from_rows([]))
    elements: Ints = field(default_factory=lambda: np.empty(0, np.int64))


def read_xdmf(path: Path) -> RawMesh:
    document, raw = Document(path), RawMesh(np.empty((0, 1)), own_points=True)
    grids = [grid for domain in document.children(document.root, "Domain") for grid in _grids(raw, document, domain)]
    if not grids:
        raise InputError("it has no Grid with a Topology and a Geometry, as an XDMF mesh has.")
    geometries: list[_Geometry] = []
    numbered: dict[int, Ints] = {}  # by dimension, the elements that have a number
    bare = []
    for grid in grids:
        topology, node = (document.children(grid, tag)[0] for tag in ("Topology", "Geometry"))
        points = _points(document, node, topology)
        geometry = next((known for known in geometries if np.array_equal(known.points, points)), None)
        if geometry is None:
            geometries.append(geometry := _Geometry(points, raw.add_points(points)))
        size = raw.size
        elements = _add_elements(raw, document, topology, geometry)
        arrays = _arrays(document, grid, tags=grid is not grids[0])
        dim, tagged = int(raw.dimensions()[elements].max(initial=0)), len(raw.tags)
        add_arrays(raw, arrays, elements, numbered=not np.isin(elements, numbered.get(dim, ())).any())
        if len(raw.tags) > tagged:
            numbered[dim] = np.append(numbered.get(dim, elements[:0]), elements)
        elif raw.size > size and grid.get("Name"):
            bare.append((grid.attrib["Name"], elements))
        _add_sets(raw, document, grid, elements, geometry.first)
    # Grids that bring elements and no tags are groups themselves, unless one is the whole mesh.
    dims = raw.dimensions()
    raw.sets += [(name, own) for name, own in bare if (dims[own] == dims.max()).sum() < (dims == dims.max()).sum()]
    return raw


def _grids(raw: RawMesh, document: Document, parent: Element) -> Iterator[Element]:
    grids = document.children(parent, "Grid")
    if option(parent, "CollectionType") == "temporal" and len(grids) > 1:
        raw.note(FIRST_STEP)
        grids = grids[:1]
    for grid in grids:
        if option(grid, "GridType") == "subset":
            raw.note_left_out("the grid", [grid.get("Name", "")], "subsets are not read")
        elif document.children(grid, "Topology") and document.children(grid, "Geometry"):
            yield grid
        else:
            yield from _grids(raw, document, grid)


def _sizes(topology: Element) -> list[int]:
    """Of a structured grid, which gives them in the order z, y, x."""
    return [int(word) for word in option(topology, "Dimensions", "NumberOfElements").split()][::-1]


def _points(document: Document, geometry: Element, topology: Element) -> Floats:
    kind = option(geometry, "GeometryType", "Type", default="xyz")
    arrays = [document.array(item).astype(float).ravel() for item in document.children(geometry, "DataItem")]
    if kind in ("xy", "xyz"):
        return arrays[0].reshape(-1, len(kind))
    if kind in ("x_y", "x_y_z"):
        return np.column_stack(arrays)
    if kind in ("vxvy", "vxvyvz"):
        return lattice_points(arrays)
    if kind.startswith("origin_"):
        axes = zip(arrays[0][::-1], arrays[1][::-1], _sizes(topology), strict=False)
        return lattice_points([origin + step * np.arange(size) for origin, step, size in axes])
    raise InputError(f"its geometry is of the type {kind!r}, which is not read. Save it as .vtu in ParaView.")


def _add_elements(raw: RawMesh, document: Document, topology: Element, geometry: _Geometry) -> Ints:
    """The elements of a grid. Those that an earlier grid listed are not added again."""
    if option(topology, "TopologyType", "Type").endswith("mesh"):
        if not len(geometry.elements):
            geometry.elements = add_grid(raw, lattice(_sizes(topology), geometry.first))
        return geometry.elements
    shapes, rows = records(topology, integers(document.array(topology)))
    base = int(option(topology, "BaseOffset", default="0"))
    if len(rows) and not base <= rows.values.min() <= rows.values.max() < 2**31:
        raise InputError("an element refers to a point that the file has not: it is damaged.")
    elements = np.full(len(rows), -1)
    if len(geometry.rows) and len(rows):
        found, known = matching_loops(rows, geometry.rows)
        elements[found] = geometry.elements[known]
    new = np.flatnonzero(elements < 0)
    elements[new] = add_records(raw, shapes[new], rows.take(new), geometry.first - base)
    geometry.rows = Ragged.joined([geometry.rows, rows.take(new)])
    geometry.elements = np.append(geometry.elements, elements[new])
    return elements


def _arrays(document: Document, grid: Element, tags: bool) -> dict[str, np.ndarray]:
    """A grid of `tags` has one array, named like itself, whose type may be left out."""
    attributes = [node for node in document.children(grid, "Attribute") if option(node, "Center") == "cell"]
    arrays = {node.get("Name", ""): document.array(node) for node in attributes}
    if tags and list(arrays) == [grid.get("Name")]:
        return {name: integers(values) if are_whole(values) else values for name, values in arrays.items()}
    return arrays


def _add_sets(raw: RawMesh, document: Document, grid: Element, elements: Ints, first: int) -> None:
    for node in document.children(grid, "Set"):
        name, kind = node.get("Name") or "set", option(node, "SetType", "Type")
        if kind == "cell":
            raw.sets.append((name, elements[integers(document.array(node)).ravel()]))
        elif kind == "node":
            raw.mark_points(name, integers(document.array(node)).ravel() + first)
        else:
            raw.note_left_out("the set", [name], "only sets of cells and of nodes are read")
