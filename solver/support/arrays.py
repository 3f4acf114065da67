"""The array types that the package passes around, and a sample of a long array."""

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
