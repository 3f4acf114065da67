"""Files in HDF5, which several formats build on."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from solver.mesh.readers.parsing import whole
from solver.support import InputError, Ints, decode, file_size


def open_hdf5(path: Path, what: str) -> h5py.File:
    """`what` ("a MED file") says in a message what it should have been."""
    file_size(path)
    if not h5py.is_hdf5(path):
        raise InputError(f"it is not in HDF5, as {what} is. It is of another format, or damaged.")
    try:
        # A lock fails on many network drives, and on a file that its program still has open.
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        cause = "it is cut short" if "truncated" in str(error) else f"HDF5 cannot open it ({str(error)[:160]})"
        raise InputError(f"{cause}. Copy or export it again.") from None


def integers(array: Any) -> Ints:
    values = np.asarray(array)
    return whole(values, "a list of indices") if values.dtype.kind == "f" else values.astype(np.int64)


def name_in(letters: Any) -> str:
    """The text in an attribute or an array of characters, which zeros or spaces may pad."""
    if isinstance(letters, str):
        return letters.strip()
    return decode(np.asarray(letters).tobytes().partition(b"\0")[0]).strip()
