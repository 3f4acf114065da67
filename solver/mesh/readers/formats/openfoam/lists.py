"""The lists and dictionaries in one of OpenFOAM's files, as text or binary."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from solver.mesh.readers.parsing import Binary, Numbers, cut_short, indexed, mesh_text, unpacked
from solver.support import MAX_CELLS, Floats, InputError, Ints, Ragged, decode, is_text, read_bytes

_COMMENT = rb"//[^\n]*|/\*.*?\*/"
_TOKEN = re.compile(rb'(?:\s|%b)*+("[^"]*"|[(){};]|[^\s(){};"]+)' % _COMMENT, re.DOTALL)
_NESTED_END = re.compile(rb"\)\s*\)")
_BINARY_ITEMS = {"List<label>": "label", "List<bool>": "bool", "List<scalar>": "scalar"}

Entries = dict[str, str | Ints]


class FoamFile:
    """A cursor after the header."""

    def __init__(self, path: Path) -> None:
        data = unpacked(read_bytes(path))
        if not re.search(rb"format\s+binary", data[:4096]) and is_text(data):
            data = re.sub(_COMMENT, b" ", mesh_text(data).encode(), flags=re.DOTALL)
        self._data, self._at, self.what = data, 0, f"the file {path.name!r}"
        self._binary, header = False, {}
        if self._token() == "FoamFile":
            header = self._dictionary()
        else:
            self._at = 0
        self._class, arch = str(header.get("class")), str(header.get("arch"))
        if self._class == "decomposedBlockData":
            raise InputError("it is a decomposed mesh. Join it with reconstructParMesh -constant.")
        self._binary, self._order = str(header.get("format")) == "binary", ">" if "MSB" in arch else "<"
        self._kinds = {"label": "i8" if "label=64" in arch else "i4", "scalar": "f4" if "scalar=32" in arch else "f8"}
        self._kinds["bool"] = "u1"

    def points(self) -> Floats:
        count = self._count()
        return self._list(count, "scalar", 3).table(count, 3)

    def labels(self, kind: str = "label") -> Ints:
        count = self._count()
        return self._list(count, kind).ints(count)

    def faces(self) -> Ragged:
        if self._class == "faceCompactList":
            offsets = self.labels()
            return indexed(self.labels(), offsets, self.what)
        count = self._count()
        self._expect("(")
        if self._binary:
            return Ragged.from_rows([self.labels() for _ in range(count)])
        numbers = self._text(nested=count > 0)
        faces = numbers.records(count)
        numbers.finish()
        return faces

    def dictionaries(self) -> Iterator[tuple[str, Entries]]:
        """The patches or the zones, by name. Their list may go without a count, and without its brackets."""
        start, closing = self._at, ")"
        if self._peek().isdecimal():
            self._token()
        if self._peek() == "(":
            self._token()
        else:
            self._at, closing = start, ""
        while self._peek() != closing:
            yield self._token().strip('"'), self._dictionary()

    def _dictionary(self) -> Entries:
        """Entries of dictionaries within it are skipped."""
        self._expect("{")
        entries: Entries = {}
        depth, key = 1, ""
        while depth:
            token = self._token()
            if token in ("{", "}", ";"):
                depth, key = depth + {"{": 1, "}": -1, ";": 0}[token], ""
            elif not key:
                key = token
                if key in ("cellLabels", "faceLabels") and self._peek() not in _BINARY_ITEMS:
                    entries[key] = self.labels()
            elif token in _BINARY_ITEMS and (self._binary or token == "List<label>"):
                count = self._count()
                values = self._list(count, _BINARY_ITEMS[token])
                entries[key] = values.ints(count) if token == "List<label>" else ""
            elif depth == 1:
                entries.setdefault(key, token)
        return entries

    def _list(self, count: int, kind: str, width: int = 1) -> Numbers:
        """What follows a count: the items in ( ), or in { } one that stands for all."""
        if not count and self._peek() != "(":
            return Numbers("", self.what)
        if self._peek() == "{" and width == 1 and count <= 6 * MAX_CELLS:
            self._token()
            value = Numbers(self._token(), self.what).floats(1)
            self._expect("}")
            return Numbers(np.repeat(value, count), self.what)
        self._expect("(")
        if self._binary:
            source = Binary(self._data, self._order, self.what)
            source.at = self._at
            numbers = Numbers(source.take(count * width, self._kinds[kind]), self.what)
            self._at = source.at
            self._expect(")")
        elif (numbers := self._text(nested=width > 1 and count > 0)).left != count * width:
            raise cut_short(self.what)
        return numbers

    def _text(self, nested: bool) -> Numbers:
        """The numbers up to the bracket that closes the list."""
        if not (end := (_NESTED_END if nested else re.compile(rb"\)")).search(self._data, self._at)):
            raise cut_short(self.what)
        body, self._at = self._data[self._at : end.start()], end.end()
        return Numbers(mesh_text(body.translate(bytes.maketrans(b"()", b"  "))), self.what)

    def _count(self) -> int:
        return Numbers(self._token(), self.what).count()

    def _expect(self, bracket: str) -> None:
        if (token := self._token()) != bracket:
            raise InputError(f"{self.what} has {token[:30]!r} where {bracket!r} belongs: it is damaged.")

    def _peek(self) -> str:
        found = _TOKEN.match(self._data, self._at)
        return found[1].decode("latin-1") if found else ""

    def _token(self) -> str:
        if not (found := _TOKEN.match(self._data, self._at)):
            raise cut_short(self.what)
        self._at = found.end()
        return decode(found[1])
