"""What a file lists, before anything is checked or mended."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.geometry import FACES, face_loops
from solver.support import Floats, InputError, Ints, Ragged

SHAPES = {
    "point": (0, 1),
    "line": (1, 2),
    "triangle": (2, 3),
    "quad": (2, 4),
    "tetra": (3, 4),
    "pyramid": (3, 5),
    "wedge": (3, 6),
    "hexahedron": (3, 8),
}
"""Dimension and corners. In all formats the corners come first, in the order of `solver.mesh.shapes` or its mirror."""


class Block(NamedTuple):
    """Elements of one dimension: a loop for each, or in 3D for each face of each."""

    dim: int
    loops: Ragged
    elements: Ints  # of each loop


@dataclass
class RawMesh:
    """Points, elements of all dimensions numbered in the order of the file, and their groups.

    Elements of the highest dimension become cells; those one below mark faces.
    """

    points: Floats
    blocks: list[Block] = field(default_factory=list)
    size: int = 0
    tags: list[tuple[Ints, Ints]] = field(default_factory=list)  # elements, and a group number for each
    names: dict[tuple[int, int], str] = field(default_factory=dict)  # of groups, by dimension and number
    sets: list[tuple[str, Ints]] = field(default_factory=list)  # named groups of elements
    point_sets: dict[str, Ints] = field(default_factory=dict)
    point_markers: Ints | None = None  # a boundary number for each point, or 0
    higher_order: list[tuple[Ints, Ints]] = field(default_factory=list)  # elements, and their other nodes
    may_repeat: bool = False  # the format lists an element once for each of its groups
    doubt: str = ""  # what a complete file would usually end with, and this one does not
    uncounted: bool = False  # the file ends in a list of cells whose length it does not state
    notes: list[str] = field(default_factory=list)

    def reserve(self, count: int) -> Ints:
        """Numbers for the next `count` elements."""
        self.size += count
        return np.arange(self.size - count, self.size)

    def add(self, shape: str, nodes: Ints, elements: Ints | None = None, *, tags: ArrayLike | None = None) -> Ints:
        """Add elements of one of `SHAPES` from a table of their points, counted from 0, and give their numbers."""
        dim, corners = SHAPES[shape]
        if nodes.shape[1] < corners:
            raise InputError(f"a {shape} has {nodes.shape[1]} of its {corners} corners: the file is damaged.")
        elements = self.reserve(len(nodes)) if elements is None else elements
        if nodes.shape[1] > corners:
            self.higher_order.append((elements, self._known(nodes[:, corners:].ravel())))
        if shape in FACES:
            loops, owners = face_loops(shape, nodes[:, :corners])
            self.add_loops(dim, loops, elements[owners])
        else:
            self.add_loops(dim, Ragged.from_rows(nodes[:, :corners]), elements)
        if tags is not None:
            self.tag(elements, tags)
        return elements

    def add_polygons(self, loops: Ragged, elements: Ints | None = None) -> Ints:
        elements = self.reserve(len(loops)) if elements is None else elements
        self.add_loops(2, loops, elements)
        return elements

    def add_polyhedra(self, loops: Ragged, face_counts: Ints, elements: Ints | None = None) -> Ints:
        """Add cells whose faces are listed one cell after another."""
        if (face_counts < 4).any():
            raise InputError(f"polyhedron {(face_counts < 4).argmax() + 1} has fewer than four faces: it is no solid.")
        elements = self.reserve(len(face_counts)) if elements is None else elements
        self.add_loops(3, loops, np.repeat(elements, face_counts))
        return elements

    def add_loops(self, dim: int, loops: Ragged, elements: Ints) -> None:
        if not len(loops):
            return
        if dim > 1 and loops.sizes.min() < 3:
            raise InputError("a polygon has fewer than three vertices: the file is damaged or cut short.")
        self._known(loops.values)
        self.blocks.append(Block(dim, loops, elements))

    def tag(self, elements: Ints, numbers: ArrayLike) -> None:
        self.tags.append((elements, np.broadcast_to(numbers, elements.shape).astype(np.int64)))

    def listed(self, dim: int) -> tuple[Ragged, Ints]:
        """The loops of all elements of one dimension, in the order of the file, and the element of each."""
        blocks = [block for block in self.blocks if block.dim == dim]
        if not blocks:
            return Ragged.from_rows([]), np.empty(0, np.int64)
        elements = np.concatenate([block.elements for block in blocks])
        order = np.argsort(elements, kind="stable")
        return Ragged.joined([block.loops for block in blocks]).take(order), elements[order]

    def _known(self, nodes: Ints) -> Ints:
        if len(nodes) and (nodes.min() < 0 or nodes.max() >= len(self.points)):
            raise InputError(
                f"an element refers to a point that is not among the file's {len(self.points):,} points. "
                "The file is damaged, or counts its points from another number than its format does."
            )
        return nodes


class Labels:
    """The numbers that a file gives its nodes or elements, in any order and with gaps."""

    def __init__(self, labels: Ints, what: str = "node") -> None:
        self._order, self._what = np.argsort(labels), what
        self.ascending = labels[self._order]
        if (twice := np.diff(self.ascending) == 0).any():
            raise InputError(f"{what} {self.ascending[twice.argmax()]} is defined twice.")

    def __call__(self, labels: Ints) -> Ints:
        """The place of each label in the file's list."""
        places = np.searchsorted(self.ascending, labels)
        missing = places == len(self.ascending)
        missing[~missing] = self.ascending[places[~missing]] != labels[~missing]
        if missing.any():
            raise InputError(f"{self._what} {labels[missing][0]} is used but not defined: the file is incomplete.")
        return self._order[places]
