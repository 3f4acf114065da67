"""u_h and σ_h at single points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.problem import Data, cells_at
from solver.results.fields import Fields


@dataclass(frozen=True)
class PointValue:
    at: tuple[float, ...]
    u: float
    sigma: tuple[float, ...]


def value_at(fields: Fields, data: Data, at: ArrayLike) -> PointValue:
    """Where cells meet, the mean of their values by the angle that each fills, so that rounding chooses no side.

    That of u_h is weighted by conductivity too: at the corner of an insulator, u_h is far better on the other side.
    """
    point, cells, shares = cells_at(fields.mesh, at)
    u, sigma = fields(np.repeat(point[:, None, None], len(cells), axis=1), cells)
    mean_u = np.average(u[:, 0], weights=shares / np.nan_to_num(data.least_c(cells), nan=1.0))
    return PointValue(tuple(point.tolist()), float(mean_u), tuple((shares @ sigma[:, :, 0]).tolist()))
