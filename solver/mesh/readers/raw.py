"""What a file lists, before anything is checked or mended."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.geometry import FACES, face_loops
from solver.mesh.readers.shapes import SHAPES
from solver.support import Floats, InputError, Ints, Ragged

FIRST_STEP = "The file has several time steps. The first is read."
AXISYMMETRIC = "The file's model is axisymmetric. Its mesh is solved as a plane, not as a body of revolution."


def some(names: Sequence[str]) -> str:
    return ", ".join(names[:8]) + (", …" if len(names) > 8 else "")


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
    aliases: dict[str, str] = field(default_factory=dict)  # other names of `sets`
    beside_sides: set[str] = field(default_factory=set)  # groups whose faces are also "left", "side 1" and so on
    interior: list[str] = field(default_factory=list)  # groups of faces inside the domain, which are not listed
    data: list[tuple[str, Ints, np.ndarray]] = field(default_factory=list)  # a name, elements, and a value for each
    point_sets: dict[str, Ints] = field(default_factory=dict)
    point_markers: Ints | None = None  # a boundary number for each point, or 0
    higher_order: list[tuple[Ints, Ints]] = field(default_factory=list)  # elements, and their other nodes
    may_repeat: bool = False  # the format lists an element once for each of its groups
    conforming: bool = False  # points at one place are meant to stay apart, as on a slit
    own_points: bool = False  # elements that mark faces may have their own copies of the cells' points
    doubt: str = ""  # what a complete file would usually end with, and this one does not
    uncounted: bool = False  # the file ends in a list of cells whose length it does not state
    notes: list[str] = field(default_factory=list)

    def reserve(self, count: int) -> Ints:
        """Numbers for the next `count` elements."""
        self.size += count
        return np.arange(self.size - count, self.size)

    def add_points(self, points: Floats) -> int:
        """Append the points of a further zone, and give the number of its first."""
        first, width = len(self.points), max(self.points.shape[1], points.shape[1])
        self.points = np.vstack([np.pad(each, ((0, 0), (0, width - each.shape[1]))) for each in (self.points, points)])
        return first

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

    def add_faces(self, loops: Ragged) -> Ints:
        """Add lines for the loops of two points, and polygons for the others."""
        elements = self.reserve(len(loops))
        for dim, rows in ((1, np.flatnonzero(loops.sizes == 2)), (2, np.flatnonzero(loops.sizes != 2))):
            self.add_loops(dim, loops.take(rows), elements[rows])
        return elements

    def add_polyhedra(self, loops: Ragged, face_counts: Ints, elements: Ints | None = None) -> Ints:
        """Add cells whose faces are listed one cell after another."""
        if (face_counts < 4).any():
            raise InputError(f"polyhedron {(face_counts < 4).argmax() + 1} has fewer than four faces: it is no solid.")
        elements = self.reserve(len(face_counts)) if elements is None else elements
        self.add_loops(3, loops, np.repeat(elements, face_counts))
        return elements

    def add_prisms(self, table: Ints, elements: Ints | None = None) -> Ints:
        """Add prisms over any polygon, each from the corners of its base and then those above them."""
        sides = table.shape[1] // 2
        walls = [(i, (i + 1) % sides, (i + 1) % sides + sides, i + sides) for i in range(sides)]
        faces = Ragged.from_rows([range(sides)[::-1], range(sides, 2 * sides), *walls])
        loops = Ragged.from_sizes(table[:, faces.values].ravel(), np.tile(faces.sizes, len(table)))
        return self.add_polyhedra(loops, np.full(len(table), len(faces)), elements)

    def add_loops(self, dim: int, loops: Ragged, elements: Ints) -> None:
        if not len(loops):
            return
        if dim > 1 and loops.sizes.min() < 3:
            raise InputError("a polygon has fewer than three vertices: the file is damaged or cut short.")
        self._known(loops.values)
        self.blocks.append(Block(dim, loops, elements))

    def tag(self, elements: Ints, numbers: ArrayLike) -> None:
        self.tags.append((elements, np.broadcast_to(numbers, elements.shape).astype(np.int64)))

    def mark_points(self, name: str, points: Ints) -> None:
        self.point_sets[name] = np.append(self.point_sets.get(name, points[:0]), self._known(points))

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def note_periodic(self, where: str) -> None:
        self.note(f"The periodicity in {where} is not applied: those sides are boundaries, and need a condition.")

    def note_left_out(self, what: str, names: Iterable[str], why: str) -> None:
        if listed := list(dict.fromkeys(names)):
            self.note(f"Left out {what} {some(listed)}: {why}.")

    def keep_sides(self) -> None:
        """Put all groups so far `beside_sides`."""
        numbers = {str(number) for _, tags in self.tags for number in np.unique(tags).tolist()}
        self.beside_sides |= {*numbers, *self.names.values(), *(name for name, _ in self.sets), *self.point_sets}

    def dimensions(self) -> Ints:
        """Of each element; −1 for one that was left out."""
        dims = np.full(self.size, -1)
        for block in self.blocks:
            dims[block.elements] = block.dim
        return dims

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
