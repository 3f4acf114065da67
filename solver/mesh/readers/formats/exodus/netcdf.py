"""The variables of a netCDF file: classic through SciPy, and version 4 through HDF5."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import netcdf_file

from solver.mesh.readers.formats.hdf5 import name_in, open_hdf5
from solver.support import InputError, read_bytes


class Variables:
    def __init__(self, variables: Mapping[str, Any]) -> None:
        self._variables = variables

    def __contains__(self, name: str) -> bool:
        return name in self._variables

    def __getitem__(self, name: str) -> np.ndarray:
        return np.asarray(self._variables[name][:])

    def first_step(self, name: str) -> np.ndarray | None:
        return np.asarray(self._variables[name][0], dtype=float) if self.count(name) else None

    def count(self, name: str) -> int:
        return self._variables[name].shape[0] if name in self else 0

    def names(self, name: str, count: int) -> list[str]:
        """`count` names, "" for those that are not given."""
        return ([name_in(row) for row in self[name]] if name in self else []) + [""] * (count - self.count(name))

    def attribute(self, name: str, key: str) -> str:
        variable = self._variables[name]
        return name_in(variable.attrs.get(key, "") if hasattr(variable, "attrs") else getattr(variable, key, ""))


@contextmanager
def open_netcdf(path: Path) -> Iterator[Variables]:
    start = read_bytes(path, first=4)
    if start == b"CDF\x05":
        raise InputError("it is in netCDF's CDF-5 form, which is not read. Convert it with: nccopy -k nc4 IN OUT")
    if not start.startswith(b"CDF"):
        with open_hdf5(path, "an Exodus file that is not in classic netCDF") as file:
            yield Variables(file)
        return
    try:
        classic = netcdf_file(path, mmap=False)
    except (ValueError, IndexError, KeyError, TypeError):
        raise InputError("its netCDF data do not fit their header: the file is cut short or damaged.") from None
    with classic:
        yield Variables(classic.variables)
