"""The numbers of a binary file, taken one table at a time."""

import numpy as np
from numpy.typing import DTypeLike

from solver.mesh.readers.parsing.numbers import cut_short


class Binary:
    """A cursor in bytes of a given `order`, "<" or ">". Nothing is allocated for a count that they cannot honour."""

    def __init__(self, data: bytes, order: str, what: str) -> None:
        self.data, self.order, self.what, self.at = data, order, what, 0

    @property
    def left(self) -> int:
        return len(self.data) - self.at

    def take(self, count: int, kind: DTypeLike) -> np.ndarray:
        dtype = np.dtype(kind).newbyteorder(self.order)  # type: ignore[arg-type]
        if not 0 <= count * dtype.itemsize <= self.left:
            raise cut_short(self.what)
        values = np.frombuffer(self.data, dtype, count, self.at)
        self.at += values.nbytes
        return values
