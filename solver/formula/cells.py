"""Formulas that name cell arrays, and so depend on the cell as well as on the point."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solver.formula.names import NAMED
from solver.formula.nodes import Node
from solver.support import Floats, Ints


class Cells(NamedTuple):
    """A mesh's cell `arrays`, and for points (d, m, …) the `numbers` (m,) of the cells that they lie in."""

    arrays: Mapping[str, Floats]
    numbers: Ints

    def some(self, rows: Ints | slice) -> "Cells":
        return Cells(self.arrays, self.numbers[rows])


def cell_values(leaf: Node, cells: Cells | None, shape: tuple[int, ...]) -> Floats:
    """The array that `leaf` names, at points of this `shape` (m, …)."""
    assert cells is not None, "a formula that names a cell array needs the cells of its points"
    values = cells.arrays[leaf.op.removeprefix(NAMED)][cells.numbers]
    return np.broadcast_to(values.reshape(-1, *[1] * (len(shape) - 1)), shape)
