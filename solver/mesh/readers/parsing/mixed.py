"""Lists of elements of several shapes, one element a line."""

from collections.abc import Mapping

import numpy as np

from solver.mesh.readers.parsing.numbers import Lines
from solver.mesh.readers.raw import SHAPES, RawMesh
from solver.support import InputError, Ints


def add_mixed(
    raw: RawMesh,
    lines: Lines,
    rows: Ints,
    column: int,
    shapes: Mapping[int, str],
    *,
    by_size: bool = False,
    base: int = 0,
) -> Ints:
    """Add the elements in `rows`, and give their numbers.

    A `column` holds a key of `shapes`, which `by_size` is the count of nodes. The nodes follow, counted from `base`.
    """
    elements, keys = raw.reserve(len(rows)), lines.column(rows, column)
    for key in np.unique(keys).tolist():
        if key not in shapes:
            what = f"{key} nodes" if by_size else f"the type {key}"
            raise InputError(f"{lines.what} include one of {what}, which is no known shape.")
        size = key if by_size else SHAPES[shapes[key]][1]
        raw.add(shapes[key], lines.ints(rows[keys == key], column + 1, size) - base, elements[keys == key])
    return elements
