"""Arrays of cell data: values for formulas, and groups in formats that have none of their own."""

import re
from collections.abc import Mapping

import numpy as np

from solver.mesh.readers.raw import RawMesh
from solver.support import Ints

_USUAL = re.compile(
    r"gmsh:physical|.*material.*|.*region.*|attribute|cellentityids|.*subdomain.*|.*marker.*|.*[:_]ref|.*tags?"
    r"|netgen:index|.*group.*|.*zone.*|mat_?id|.*block_?id|domain|labels?",
    re.IGNORECASE,
)
_OF_FACES = re.compile(
    r".*(boundar|bndry|bdry?|bnd|facet|patch|side_?set).*|bc.*|.*[ _]bc|(sur)?face[ _]?(id|mark|tag).*", re.IGNORECASE
)
_BOOKKEEPING = re.compile(r"vtk.*|.*(global|original|pedigree).*|(cell|element)[ _]?(ids?|index)?", re.IGNORECASE)
_MEMBERSHIP = re.compile(r"(region|boundary):(.+)", re.DOTALL)
_MOST_VALUES = 64


def add_arrays(
    raw: RawMesh, arrays: Mapping[str, np.ndarray], elements: Ints | None = None, *, numbered: bool = True
) -> None:
    """`arrays` have one value for each of `elements`, or for each in `raw`. All of them become cell data.

    If `numbered`, the first with a usual name for materials, or else the only one of integers, gives the groups
    "1", "2", …. Other arrays of a few integers give "name=1", ….
    """
    elements = np.arange(raw.size) if elements is None else elements
    arrays = {name: v.ravel() for name, v in arrays.items() if v.size == len(elements) and v.dtype.kind in "iuf"}
    members = {name: found[2] for name in arrays if (found := _MEMBERSHIP.fullmatch(name))}
    members = {name: group for name, group in members.items() if np.isin(arrays[name], (0, 1)).all()}
    raw.sets += [(group, elements[arrays.pop(name) == 1]) for name, group in members.items()]
    raw.data += [(name, elements, values) for name, values in arrays.items() if not name.startswith("vtk")]
    if members:
        return
    columns = {name: values.astype(np.int64) for name, values in arrays.items() if _holds_groups(name, values)}
    usual = [name for name in columns if _USUAL.fullmatch(name)]
    tags = columns.pop((usual or list(columns))[0]) if numbered and (usual or len(columns) == 1) else None
    if numbered:
        _add_numbers(raw, elements, tags, arrays)
    for name, values in columns.items():
        if len(numbers := np.unique(values)) <= _MOST_VALUES:
            raw.sets += [(f"{name}={number}", elements[values == number]) for number in numbers]


def are_whole(values: np.ndarray) -> bool:
    return bool(((np.abs(values) < 2**31) & (values == np.floor(values))).all())


def _holds_groups(name: str, values: np.ndarray) -> bool:
    if _BOOKKEEPING.fullmatch(name):
        return False
    if _USUAL.fullmatch(name):
        return are_whole(values)
    return values.dtype.kind != "f" and len(np.unique(values)) <= _MOST_VALUES


def _add_numbers(raw: RawMesh, elements: Ints, tags: Ints | None, arrays: Mapping[str, np.ndarray]) -> None:
    """Where `tags` do not tell the faces apart, an array with a usual name for boundaries numbers those."""
    dims = raw.dimensions()
    faces = dims[elements] == dims.max(initial=0) - 1
    marks = [(name, v[faces]) for name, v in arrays.items() if _OF_FACES.fullmatch(name) and are_whole(v[faces])]
    if faces.any() and marks:
        name, values = marks[0]
        numbers = np.unique(values).astype(np.int64)
        if tags is None or len(np.unique(tags[faces])) == 1:
            raw.tag(elements[faces], values)
            if tags is None:
                raw.beside_sides |= set(map(str, numbers))
            else:
                elements, tags = elements[~faces], tags[~faces]
        elif not _holds_groups(name, arrays[name]) and len(numbers) <= _MOST_VALUES:
            raw.sets += [(f"{name}={number}", elements[faces][values == number]) for number in numbers]
    if tags is not None:
        raw.tag(elements, tags)
