"""The array types that the package passes around, and two things to do with a long array."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]


def spread_sample(items: Ints, count: int) -> Ints:
    """At most `count` of `items`, the same on every run. A fixed stride would line up with the rows of a grid."""
    if len(items) <= count:
        return items
    return items[np.sort(np.random.default_rng(0).choice(len(items), count, replace=False))]


def running_sums(widths: Ints) -> Ints:
    """From 0 to the total, in 32 bits if that is enough."""
    offsets: Ints = np.zeros(len(widths) + 1, dtype=np.int32 if widths.sum(dtype=np.int64) < 2**31 else np.int64)
    np.cumsum(widths, out=offsets[1:], dtype=offsets.dtype)
    return offsets
