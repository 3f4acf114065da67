"""The shapes of elements, and the ways of telling them that several formats share."""

from collections.abc import Mapping
from typing import TypeVar

Code = TypeVar("Code")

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
"""Dimension and corners. In all formats the corners come first, in the order of `geometry.FACES` or its mirror."""

ALONG_AXES = {"quad": [0, 1, 3, 2], "hexahedron": [0, 1, 3, 2, 4, 5, 7, 6]}
"""Where the corners are among the nodes of a box that lists them along its axes."""

LINES = {2: "line", 3: "line"}
SURFACES = {3: "triangle", 6: "triangle", 7: "triangle", 4: "quad", 8: "quad", 9: "quad"}
SOLIDS = {4: "tetra", 10: "tetra", 5: "pyramid", 13: "pyramid", 6: "wedge", 15: "wedge"}
SOLIDS |= dict.fromkeys((8, 20, 27), "hexahedron")
"""In each dimension, the shape that a count of nodes means."""

_VTK_TYPES = {
    "point": (1, 2),
    "line": (3, 21, 35, 68, 75),
    "triangle": (5, 22, 34, 69, 76),
    "quad": (9, 23, 28, 30, 70, 77),
    "tetra": (10, 24, 71, 78),
    "hexahedron": (12, 25, 29, 33, 72, 79),
    "wedge": (13, 26, 31, 32, 73, 80),
    "pyramid": (14, 27, 37, 74, 81),
}
VTK_SHAPES = {number: shape for shape, numbers in _VTK_TYPES.items() for number in numbers}
VTK_FIRST_ORDER = {numbers[0]: SHAPES[shape][1] for shape, numbers in _VTK_TYPES.items()}
"""The counts of nodes of VTK's types that have only corners."""


def by_code(types: Mapping[str, Mapping[Code, int]]) -> dict[Code, tuple[str, int]]:
    """From each shape's codes in a format and their counts of nodes, the shape and the count of each code."""
    return {code: (shape, size) for shape, sizes in types.items() for code, size in sizes.items()}
