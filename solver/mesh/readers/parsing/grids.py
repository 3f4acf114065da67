"""Structured grids, whose cells follow from the places of their points."""

from collections.abc import Sequence

import numpy as np

from solver.mesh.readers.raw import RawMesh
from solver.support import Floats, Ints

_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
_BOXES = (
    ("point", ((),)),
    ("line", ((0,), (1,))),
    ("quad", _SQUARE),
    ("hexahedron", tuple((*corner, level) for level in (0, 1) for corner in _SQUARE)),
)


def lattice(sizes: Sequence[int], first: int = 0) -> Ints:
    """The numbers of the points at [i, j, k], with i running fastest."""
    return first + np.arange(np.prod(sizes)).reshape(sizes, order="F")


def lattice_points(axes: Sequence[Floats]) -> Floats:
    """The points of the product of `axes`, in the order of `lattice`."""
    return np.column_stack([each.ravel(order="F") for each in np.meshgrid(*axes, indexing="ij")])


def add_grid(raw: RawMesh, numbers: Ints) -> Ints:
    """Add the boxes between the points of a `lattice`, or of a slice of one. Axes of one point do not count."""
    numbers = numbers.squeeze()
    shape, corners = _BOXES[numbers.ndim]
    columns = [numbers[tuple(slice(1, None) if far else slice(-1) for far in corner)] for corner in corners]
    return raw.add(shape, np.column_stack([np.ravel(column, order="F") for column in columns]))
