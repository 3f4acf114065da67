"""The array types that the package passes around, and samples, sums and orders of long arrays."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]


def empty_arrays(shapes: Sequence[tuple[int, ...]]) -> list[Floats]:
    """Cut from one allocation: fresh memory comes faster in large pages."""
    ends = np.cumsum([math.prod(shape) for shape in shapes])
    return [piece.reshape(shape) for piece, shape in zip(np.split(np.empty(ends[-1]), ends[:-1]), shapes, strict=True)]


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


def stable_order(keys: Ints) -> Ints:
    """A stable argsort. NumPy sorts values several times faster, so each key carries its place along if it has room."""
    bits = len(keys).bit_length()
    if not len(keys) or keys.min() < 0 or int(keys.max()).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    return np.sort(keys.astype(np.int64) << bits | np.arange(len(keys))) & (1 << bits) - 1


def ranks(keys: Ints) -> Ints:
    """For each key, how many distinct ones are less."""
    order = stable_order(keys)
    found = np.zeros(len(keys), dtype=np.int64)
    found[order[1:]] = np.cumsum(np.diff(keys[order]) > 0)
    return found
