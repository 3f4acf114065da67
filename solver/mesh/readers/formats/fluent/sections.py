"""The sections of a Fluent file that hold its mesh: `(index (header) (body))`, as text or binary."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.mesh.readers.parsing import Numbers, cut_short, mesh_text, parse
from solver.support import Floats, InputError, decode

NODES, CELLS, FACES, PERIODIC, CELL_TREE, FACE_TREE, INTERFACE_PARENTS, OVERLAPS = 10, 12, 13, 18, 58, 59, 61, 62

_HEAD = rb"[ \t]*\(\s*(?:(?P<index>(?:[234]0)?(?:1[0238]|5[89]|6[12]))\s*\((?P<header>[\s\da-fA-F]+)\)\s*(?P<body>\()?"
_HEAD += rb"|(?:39|45)\s*\(\s*(?P<zone>\d{1,9})\s+[^\s()]+\s+(?P<name>[^\s()]+)|(?P<skipped>[234]\d{3})\s*\()"
# A case's settings are Scheme in brackets too, so a section counts only at the start of a line or after another.
_AT_LINE_START = re.compile(rb"(?:^|(?<=\)\)))" + _HEAD, re.MULTILINE)
_BINARY_END = re.compile(rb"\)\s*End of Binary Section", re.IGNORECASE)


@dataclass(frozen=True)
class Section:
    index: int
    header: list[int]
    body: bytes
    floats: str  # their type in bytes; "" for text

    @property
    def what(self) -> str:
        return {NODES: "the nodes", CELLS: "the cells", FACES: "the faces"}.get(self.index, f"section {self.index}")

    def coordinates(self) -> Floats:
        return self._binary(self.floats).astype(float) if self.floats else parse(mesh_text(self.body), self.what)

    def integers(self, size: int = 4) -> Numbers:
        if self.floats:
            return Numbers(self._binary(f"{self.floats[0]}i{size}"), self.what)
        try:
            return Numbers(np.array([int(word, 16) for word in self.body.split()], dtype=np.int64), self.what)
        except (ValueError, OverflowError):
            raise InputError(f"{self.what} hold something other than hexadecimal numbers: it is damaged.") from None

    def _binary(self, kind: str) -> np.ndarray:
        """Some programs put a line break before the bytes, and one after them."""
        size = np.dtype(kind).itemsize
        start = int(len(self.body) % size == 2 and self.body[:1] == b"\n")
        return np.frombuffer(self.body, kind, (len(self.body) - start) // size, start)


def sections(data: bytes, names: dict[int, str]) -> Iterator[Section]:
    """The names of the zones are put into `names` on the way."""
    machine = re.search(rb"(?m)^\(4 \((\d+) ", data[:4096])
    order, at = ">" if machine and machine[1] != b"60" else "<", 0
    while found := _AT_LINE_START.search(data, at):
        at, body = found.end(), b""
        if found["zone"]:
            names[int(found["zone"])] = decode(found["name"])
            continue
        precision, index = divmod(int(found["index"] or found["skipped"]), 1000)
        if found["skipped"]:
            at = end.end() if (end := _BINARY_END.search(data, at)) else at
            continue
        if found["body"]:
            if not (end := (_BINARY_END if precision else re.compile(rb"\)")).search(data, at)):
                raise cut_short(f"section {index}")
            body, at = data[at : end.start()], end.start() + 1
        header = [int(word[:15], 16) for word in found["header"].split()]
        yield Section(index, header, body, {0: "", 2: f"{order}f4"}.get(precision, f"{order}f8"))
