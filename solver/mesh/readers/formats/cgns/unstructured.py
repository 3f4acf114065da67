"""A CGNS zone whose sections list its elements: of one shape, mixed, or polyhedra by their faces."""

import numpy as np

from solver.mesh.readers.formats.cgns.tree import Node
from solver.mesh.readers.formats.hdf5 import integers
from solver.mesh.readers.parsing import Numbers, add_cells_between, add_cells_of, cut_short, indexed
from solver.mesh.readers.raw import Labels, RawMesh
from solver.mesh.readers.shapes import by_code
from solver.support import InputError, Ints, Ragged

# For each shape, the element types and their numbers of nodes.
_TYPES = {
    "point": {2: 1},
    "line": {3: 2, 4: 3, 24: 4, 40: 5},
    "triangle": {5: 3, 6: 6, 25: 9, 26: 10, 41: 12, 42: 15},
    "quad": {7: 4, 8: 8, 9: 9, 27: 12, 28: 16, 43: 16, 44: 25},
    "tetra": {10: 4, 11: 10, 29: 16, 30: 20, 45: 22, 46: 34, 47: 35},
    "pyramid": {12: 5, 13: 14, 21: 13, 31: 21, 32: 29, 33: 30, 48: 29, 49: 50, 50: 55},
    "wedge": {14: 6, 15: 15, 16: 18, 34: 24, 35: 38, 36: 40, 51: 33, 52: 66, 53: 75},
    "hexahedron": {17: 8, 18: 20, 19: 27, 37: 32, 38: 56, 39: 64, 54: 44, 55: 98, 56: 125},
}
_ELEMENTS = by_code(_TYPES)
_TETRA, _MIXED, _NGON, _NFACE = 10, 20, 22, 23


class Unstructured:
    """Adds the elements of a `zone` whose points start at `first`. `sections` has the named groups of them."""

    def __init__(self, raw: RawMesh, zone: Node, first: int, dim: int) -> None:
        self._raw, self._first = raw, first
        self._numbers: list[Ints] = []
        self._elements: list[Ints] = []
        self.sections: list[tuple[Node, Ints]] = []
        listed = [node for node in zone.children.values() if node.label in ("Elements_t", "", "link")]
        listed = [node for node in listed if "ElementRange" in node.children]
        listed.sort(key=lambda node: _numbers(node)[:1].tolist())
        polygons = [(node, _rows(node)) for node in listed if _kind(node) == _NGON]
        polygons = [(node, loops.with_values(loops.values - 1 + first)) for node, loops in polygons]
        for node in listed:
            if _kind(node) not in (_NGON, _NFACE):
                self._keep(node, self._add_shapes(node))
        inner = self._add_polyhedra(polygons, [node for node in listed if _kind(node) == _NFACE], dim)
        for node, loops in polygons:
            self._keep(node, raw.add_faces(loops), named=not np.isin(_numbers(node), inner).any())
        if not self._numbers:
            raise InputError(f"its zone {zone.name!r} has no elements.")
        self._places, self._all = Labels(np.concatenate(self._numbers), "element"), np.concatenate(self._elements)
        ordered = self._all[self._places(self._places.ascending)]
        self.cells = ordered[raw.dimensions()[ordered] == dim]

    def add_group(self, name: str, node: Node, location: str) -> None:
        """The points or elements that a boundary condition or a region lists."""
        span, listed = node.ints("PointRange", "ElementRange"), node.ints("PointList", "ElementList")
        if listed is None:
            listed = np.empty(0, np.int64) if span is None else np.arange(span.min(), span.max() + 1)
        if location == "Vertex" and not {"ElementRange", "ElementList"} & node.children.keys():
            self._raw.mark_points(name, listed - 1 + self._first)
        else:
            self._raw.sets.append((name, self._all[self._places(listed)]))

    def _keep(self, node: Node, elements: Ints, named: bool = True) -> None:
        self._numbers.append(_numbers(node))
        self._elements.append(elements)
        if named:
            self.sections.append((node, elements))

    def _add_shapes(self, node: Node) -> Ints:
        values, count = _connectivity(node), len(_numbers(node))
        if _kind(node) != _MIXED:
            shape, size = _element(_kind(node))
            return self._raw.add(shape, Numbers(values, "the elements").int_table(count, size) - 1 + self._first)
        if (offsets := node.ints("ElementStartOffset")) is None:
            listed, starts = values.tolist(), [0]
            while starts[-1] < len(listed):
                starts.append(starts[-1] + 1 + _element(listed[starts[-1]])[1])
            offsets = np.array(starts)
        if len(records := indexed(values, offsets, "the elements")) != count:
            raise cut_short("the elements")
        elements, kinds = self._raw.reserve(count), values[offsets[:-1]]
        for kind in np.unique(kinds).tolist():
            (shape, size), rows = _element(kind), np.flatnonzero(kinds == kind)
            table = values[records.offsets[rows, None] + 1 + np.arange(size)]
            self._raw.add(shape, table - 1 + self._first, elements[rows])
        return elements

    def _add_polyhedra(self, polygons: list[tuple[Node, Ragged]], sections: list[Node], dim: int) -> Ints:
        """Cells list their faces, or else faces their cells. Gives the numbers of the faces between two cells."""
        if not polygons:
            return np.empty(0, np.int64)
        faces = Ragged.joined([loops for _, loops in polygons])
        numbers = np.concatenate([_numbers(node) for node, _ in polygons])
        if sections:
            places, uses = Labels(numbers, "face"), np.zeros(len(faces), dtype=np.int64)
            for node in sections:
                cells = _rows(node)
                rows = cells.with_values(places(np.abs(cells.values)))
                self._keep(node, add_cells_of(self._raw, faces, rows, cells.values < 0))
                uses += np.bincount(rows.values, minlength=len(faces))
            return numbers[uses > 1]
        parents = [each for node, _ in polygons if (each := node.ints("ParentElements", "ParentData")) is not None]
        if len(parents) < len(polygons) or dim < 3 or any(self._raw.dimensions()[e].max() == 3 for e in self._elements):
            return numbers[:0]
        sides = np.hstack([each[: 2 * len(f)].reshape(2, -1) for each, (_, f) in zip(parents, polygons, strict=True)]).T
        own, elements = add_cells_between(self._raw, faces, sides - 1)
        # Some programs count the cells from 1, and the standard after the faces.
        self._numbers.append(own + 1 + (numbers.max() if np.isin(own + 1, numbers).any() else 0))
        self._elements.append(elements)
        return numbers[sides.all(axis=1)]


def _kind(section: Node) -> int:
    """meshio writes tetrahedra, and no type."""
    return int(np.append(section.load(), _TETRA)[0])


def _numbers(section: Node) -> Ints:
    first, last = integers(section.children["ElementRange"].load())
    return np.arange(first, last + 1)


def _connectivity(section: Node) -> Ints:
    return integers(section.children["ElementConnectivity"].load())


def _rows(section: Node) -> Ragged:
    """Before version 4, each row starts with its length."""
    if (offsets := section.ints("ElementStartOffset")) is not None:
        return indexed(_connectivity(section), offsets, "the elements")
    return Numbers(_connectivity(section), "the elements").records(len(_numbers(section)))


def _element(kind: int) -> tuple[str, int]:
    if kind not in _ELEMENTS:
        raise InputError(f"it has elements of CGNS type {kind}, which is not read. Save a first-order mesh.")
    return _ELEMENTS[kind]
