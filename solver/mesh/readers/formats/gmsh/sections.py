"""The sections of a Gmsh file, and their numbers as text or as bytes."""

import re
from dataclasses import dataclass

import numpy as np

from solver.mesh.readers.parsing import Binary, Numbers, cut_short, mesh_text, whole
from solver.support import Floats, InputError, Ints

_OPENING = re.compile(rb"^[ \t]*\$(\w+)[ \t\r]*\n", re.MULTILINE)


@dataclass(frozen=True)
class Encoding:
    version: float
    order: str  # of the bytes; "" for text
    size: str  # the type of a count


class Section:
    """The same calls read a section's numbers from text and from bytes."""

    def __init__(self, body: bytes, form: Encoding, name: str) -> None:
        self.what, self._size = f"the section ${name}", form.size
        self._source = Binary(body, form.order, self.what) if form.order else Numbers(mesh_text(body), self.what)

    def floats(self, count: int) -> Floats:
        source = self._source
        return source.floats(count) if isinstance(source, Numbers) else source.take(count, "f8").astype(float)

    def ints(self, count: int, kind: str = "i4") -> Ints:
        source = self._source
        return source.ints(count) if isinstance(source, Numbers) else source.take(count, kind).astype(np.int64)

    def sizes(self, count: int) -> Ints:
        return self.ints(count, self._size)

    def count(self) -> int:
        if (count := int(self.sizes(1)[0])) < 0:
            raise cut_short(self.what)
        return count

    def labelled_rows(self, count: int, width: int) -> tuple[Ints, Floats]:
        """Rows of an integer and `width` floats."""
        if isinstance(self._source, Numbers):
            table = self._source.table(count, 1 + width)
            return whole(table[:, 0], self.what), table[:, 1:]
        rows = self._source.take(count, [("label", "i4"), ("at", "f8", (width,))])
        return rows["label"].astype(np.int64), rows["at"].astype(float)

    def finish(self) -> None:
        """Bytes end with a line break."""
        if self._source.left > (0 if isinstance(self._source, Numbers) else 2):
            raise InputError(f"{self.what} holds more than its counts announce: the file is damaged.")


def split_sections(data: bytes) -> tuple[dict[str, bytes], list[bytes]]:
    """The sections by their names in lower case, and those of element data, of which there may be many."""
    sections: dict[str, bytes] = {}
    views = []
    at = 0
    while opening := _OPENING.search(data, at):
        name = opening[1].decode()
        closing = re.compile(rb"\$End" + opening[1], re.IGNORECASE).search(data, opening.end())
        if not closing:
            raise cut_short(f"the section ${name}")
        if name.lower() in sections and name.lower() in ("nodes", "elements", "entities"):
            raise InputError(f"it has two ${name} sections. Open it in Gmsh and save it as one mesh.")
        sections[name.lower()], at = data[opening.end() : closing.start()], closing.end()
        if name.lower() == "elementdata":
            views.append(sections[name.lower()])
    return sections, views


def encoding_of(body: bytes | None) -> Encoding:
    if body is None:
        return Encoding(1, "", "")
    line, _, one = body.lstrip().partition(b"\n")
    version, binary, size = Numbers(mesh_text(line), "the section $MeshFormat").floats(3).tolist()
    if not (2 <= version < 3 or 4 <= version <= 4.1):
        raise InputError(f"version {version:g} of Gmsh's format is not read. Save the mesh as version 4.1 or 2.2.")
    orders = {b"\1\0\0\0": "<", b"\0\0\0\1": ">"}
    if binary and (one[:4] not in orders or size not in (4, 8)):
        raise InputError("its section $MeshFormat is damaged.")
    return Encoding(version, orders[one[:4]] if binary else "", "u4" if size == 4 else "u8")
