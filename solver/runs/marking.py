"""Which cells an adaptive step splits."""

import numpy as np
from numpy.typing import ArrayLike

from solver.support import InputError, Ints

_NEAR_TIE = 0.01


def mark(indicators: ArrayLike, share: float = 0.6) -> Ints:
    """The fewest cells that hold `share` of the sum of the squared `indicators` (Dörfler), ascending.

    Cells within 1% of the least of them are marked too. So rounding does not choose among cells that are alike, and a
    run gives the same meshes on another machine.
    """
    sizes = np.asarray(indicators, dtype=float)
    if not 0 < share <= 1:
        raise InputError(f"the share of the error to mark must be above 0 and at most 1, not {share!r}.")
    if sizes.ndim != 1 or not (np.isfinite(sizes) & (sizes >= 0)).all():
        raise InputError("give one finite indicator a cell, none of them negative.")
    if not sizes.any():
        return np.empty(0, dtype=np.int64)
    falling = np.sort(sizes)[::-1]
    sums = np.cumsum(np.square(falling / falling[0]))
    least = falling[np.searchsorted(sums, share * sums[-1] * (1 - 1e-9))]
    return np.flatnonzero(sizes >= (1 - _NEAR_TIE) * least)
