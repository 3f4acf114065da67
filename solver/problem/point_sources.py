"""Point sources, shared out among the cells that touch them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solver.formula import Cells
from solver.mesh import Mesh
from solver.problem.material import Datum
from solver.problem.places import cells_at
from solver.problem.statement import Source
from solver.support import Floats, Ints


class PointSources(NamedTuple):
    """In each of `cells`, f has the term `strengths` × δ at `points`, from the problem's source `numbers`."""

    cells: Ints
    points: Floats  # (m, d)
    strengths: Floats
    numbers: Ints

    def within(self, cells: Ints) -> "PointSources":
        """Those in the ascending `cells`, with their places among these for cells."""
        own = np.isin(self.cells, cells) if len(self.cells) else slice(0)
        return PointSources(
            np.searchsorted(cells, self.cells[own]), self.points[own], self.strengths[own], self.numbers[own]
        )


def source_key(index: int) -> str:
    return f"problem.source[{index + 1}]"


def shared_out(
    mesh: Mesh, sources: Sequence[Source], strengths: Sequence[Datum], least_c: Callable[[Ints], Floats]
) -> PointSources:
    """Where cells meet, each takes what would flow into it: a share by its angle times its conductivity."""
    parts = [PointSources(np.empty(0, np.int64), np.empty((0, mesh.dim)), np.empty(0), np.empty(0, np.int64))]
    for index, (source, strength) in enumerate(zip(sources, strengths, strict=True)):
        point, cells, angles = cells_at(mesh, source.at, f"{source_key(index)}.at")
        shares = angles / np.nan_to_num(least_c(cells), nan=1.0)
        points = np.tile(point, (len(cells), 1))
        values = strength(points.T, Cells(mesh.cell_data, cells))
        parts.append(PointSources(cells, points, values * shares / shares.sum(), np.full(len(cells), index)))
    return PointSources(*(np.concatenate(column) for column in zip(*parts, strict=True)))
