"""The tree of nodes in a CGNS file, which is stored in HDF5 or in the older ADF."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from solver.mesh.readers.formats.hdf5 import integers, name_in, open_hdf5
from solver.mesh.readers.parsing import cut_short
from solver.support import InputError, Ints, read_bytes

_ADF_TYPES = {"I4": "i4", "I8": "i8", "U4": "u4", "U8": "u8", "R4": "f4", "R8": "f8", "C1": "i1", "B1": "i1"}
_ADF_BLOCK = 4096


@dataclass(frozen=True)
class Node:
    """Its data and its children are read when asked for."""

    name: str
    label: str
    load: Callable[[], np.ndarray]  # flat, with the first index running fastest
    list_children: Callable[[], list[Node]]

    @cached_property
    def children(self) -> dict[str, Node]:
        return {child.name: child for child in self.list_children()}

    def labelled(self, *labels: str) -> list[Node]:
        return [child for child in self.children.values() if child.label in labels]

    def ints(self, *names: str) -> Ints | None:
        """The data of the first child that has one of `names`."""
        return next((integers(self.children[name].load()) for name in names if name in self.children), None)

    def text(self, name: str, default: str = "") -> str:
        return name_in(self.children[name].load()) if name in self.children else default


@contextmanager
def open_tree(path: Path) -> Iterator[Node]:
    if b"ADF Database" in read_bytes(path, first=32):
        file = _Adf(read_bytes(path))
        yield file.node(file.pointer(134))
    else:
        with open_hdf5(path, "a CGNS file that is not in ADF") as root:
            yield _hdf5_node("", root)


def _linked(name: str) -> InputError:
    return InputError(
        f"its node {name!r} is a link that cannot be followed. "
        "With its target in place, make one file of both: cgnsconvert -h -f -l IN OUT"
    )


def _hdf5_node(name: str, group: Any) -> Node:
    if name_in(group.attrs.get("type", "")) == "LK" and (group := group.get(" link")) is None:

        def refuse() -> Any:
            raise _linked(name)

        return Node(name, "link", refuse, refuse)
    return Node(
        name,
        name_in(group.attrs.get("label", "")),
        lambda: np.ravel(group[" data"][()]) if " data" in group else np.empty(0, np.int8),
        lambda: [_hdf5_node(key, child) for key, child in group.items() if isinstance(child, h5py.Group)],
    )


class _Adf:
    """Chunks between four-letter tags. Version A writes pointers and dimensions in hexadecimal, and B in binary."""

    def __init__(self, data: bytes) -> None:
        if data[100:101] not in (b"B", b"L"):
            raise InputError("its numbers are not IEEE numbers. Convert it with: cgnsconvert -h IN OUT")
        self._data, self._old, self._order = data, data[25:26] == b"A", "<" if data[100:101] == b"L" else ">"

    def pointer(self, at: int) -> int:
        return self._number(at, 8) * _ADF_BLOCK + self._number(at + 8, 4)

    def node(self, at: int) -> Node:
        header = self._data[at : at + 246]
        if header[:4] != b"NoDe" or header[242:] != b"TaiL":
            raise cut_short("its tree of nodes")
        name, label, kind = (name_in(header[start : start + 32]) for start in (4, 36, 96))

        def children() -> list[Node]:
            if kind == "LK":
                raise _linked(name)
            table = self.pointer(at + 84)
            return [self.node(self.pointer(table + 48 + 44 * index)) for index in range(int(header[68:76], 16))]

        def load() -> np.ndarray:
            if kind == "LK":
                raise _linked(name)
            return self._values(at, _ADF_TYPES[kind]) if kind in _ADF_TYPES else np.empty(0, np.int8)

        return Node(name, "link" if kind == "LK" else label, load, children)

    def _values(self, at: int, kind: str) -> np.ndarray:
        rank, chunks = int(self._data[at + 128 : at + 130], 16), int(self._data[at + 226 : at + 230], 16)
        count = int(np.prod([self._number(at + 130 + 8 * axis, 8) for axis in range(rank)])) if chunks else 0
        first = self.pointer(at + 230)
        starts = [first] if chunks == 1 else [self.pointer(first + 16 + 24 * index) for index in range(chunks)]
        content = b"".join(self._data[start + 16 : self.pointer(start + 4)] for start in starts)
        if len(content) < count * np.dtype(kind).itemsize:
            raise cut_short("an array")
        return np.frombuffer(content, self._order + kind, count)

    def _number(self, at: int, size: int) -> int:
        if len(digits := self._data[at : at + size]) < size:
            raise cut_short("its tree of nodes")
        return int(digits, 16) if self._old else int.from_bytes(digits, "little" if self._order == "<" else "big")
