"""Groups from the arrays of cell data, in formats that have no groups of their own."""

import re
from collections.abc import Mapping

import numpy as np

from solver.mesh.readers.raw import RawMesh

_USUAL = re.compile(
    r"gmsh:physical|.*material.*|.*region.*|attribute|cellentityids|.*subdomain.*|.*marker.*|.*[:_]ref|.*tags?"
    r"|netgen:index|.*group.*|.*zone.*|mat_?id|.*block_?id|domain|labels?",
    re.IGNORECASE,
)
_BOOKKEEPING = re.compile(r"vtk.*|.*(global|original|pedigree).*|(cell|element)[ _]?(ids?|index)?", re.IGNORECASE)
_MOST_VALUES = 64


def add_groups(raw: RawMesh, arrays: Mapping[str, np.ndarray]) -> None:
    """`arrays` have one value for each element.

    The first with a usual name for materials, or else the only one of integers, gives the groups "1", "2", …. Other
    arrays of a few integers give "name=1", ….
    """
    columns = {}
    for name, values in arrays.items():
        if values.size != raw.size or values.dtype.kind not in "iuf" or _BOOKKEEPING.fullmatch(name):
            continue
        if _USUAL.fullmatch(name):
            if ((np.abs(values) < 2**31) & (values == np.floor(values))).all():
                columns[name] = values.ravel().astype(np.int64)
        elif values.dtype.kind != "f" and len(np.unique(values)) <= _MOST_VALUES:
            columns[name] = values.ravel().astype(np.int64)
    usual = [name for name in columns if _USUAL.fullmatch(name)]
    if usual or len(columns) == 1:
        chosen = (usual or list(columns))[0]
        raw.tag(np.arange(raw.size), columns.pop(chosen))
    for name, values in columns.items():
        if len(numbers := np.unique(values)) <= _MOST_VALUES:
            raw.sets += [(f"{name}={number}", np.flatnonzero(values == number)) for number in numbers]
