"""u_h and σ_h at single points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.problem import cells_at
from solver.results.fields import Fields


@dataclass(frozen=True)
class PointValue:
    at: tuple[float, ...]
    u: float
    sigma: tuple[float, ...]


def value_at(fields: Fields, at: ArrayLike) -> PointValue:
    """Where cells meet, the mean of their values by the angle that each fills, so that rounding chooses no side."""
    point, cells, shares = cells_at(fields.mesh, at)
    u, sigma = fields(np.repeat(point[:, None, None], len(cells), axis=1), cells)
    return PointValue(tuple(point.tolist()), float(shares @ u[:, 0]), tuple((shares @ sigma[:, :, 0]).tolist()))
