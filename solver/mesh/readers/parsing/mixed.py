"""Lists of elements of several shapes, one element a line."""

from collections.abc import Mapping

import numpy as np

from solver.mesh.readers.parsing.numbers import Lines
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, Ints


def add_mixed(
    raw: RawMesh, lines: Lines, rows: Ints, column: int, types: Mapping[int, tuple[str, int]], base: int = 0
) -> Ints:
    """Add the elements in `rows`, and give their numbers.

    A `column` holds a key of `types`, which give a shape and a count of nodes. The nodes follow, counted from `base`.
    """
    elements, keys = raw.reserve(len(rows)), lines.column(rows, column)
    for key in np.unique(keys).tolist():
        if key not in types:
            raise InputError(f"{lines.what} include one of the type {key}, which is no known shape.")
        shape, size = types[key]
        raw.add(shape, lines.ints(rows[keys == key], column + 1, size) - base, elements[keys == key])
    return elements
