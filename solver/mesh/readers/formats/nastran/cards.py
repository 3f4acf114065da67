"""The cards of Nastran's bulk data, in small, large or free fields, with their continuations and included files."""

import re
from collections.abc import Iterator
from pathlib import Path

from solver.mesh.readers.parsing import Includes, mesh_text
from solver.support import InputError, read_bytes

_INCLUDE = re.compile(r"""(?im)^[ \t]*include[ \t,]*(?:'([^']*)'|"([^"]*)"|[ \t](\S+))""")
_EXPONENT = re.compile(r"(?<=[\d.])(?:D|(?=[+-]))")
_MARKER = re.compile(r"[+*](?![\d.]).*")


class Card(list[str]):
    """A card's name and its fields. Field 1 is the first after the name, and blank fields keep their places."""

    def text(self, place: int) -> str:
        return self[place] if place < len(self) else ""

    def integer(self, place: int, blank: int | None = None) -> int:
        word = self.text(place)
        if not word and blank is not None:
            return blank
        if not word.removeprefix("+").isdecimal() or len(word) > 18:
            raise self._wrong(place, "a whole number")
        return int(word)

    def real(self, place: int) -> float:
        """An exponent may go without its letter: 1.5-3."""
        word = self.text(place) or "0"
        try:
            return float(word)
        except ValueError:
            pass
        try:
            return float(_EXPONENT.sub("E", word.replace(" ", ""), count=1))
        except ValueError:
            raise self._wrong(place, "a number") from None

    def _wrong(self, place: int, wanted: str) -> InputError:
        found = repr(self.text(place)[:20]) if self.text(place) else "nothing"
        return InputError(f"{self[0]} {self.text(1)[:20]} has {found} where {wanted} belongs. Check its columns.")


def bulk_text(path: Path) -> tuple[str, bool]:
    """What lies between BEGIN BULK and ENDDATA, and whether it has that end. A part for including has neither."""
    text, *after = re.split(r"(?im)^[ \t]*enddata", _text((path,), Includes(path)), maxsplit=1)
    text = re.split(r"(?im)^[ \t]*begin[ \t]+bulk[ \t]*(?:\$.*)?$", text, maxsplit=1)[-1]
    if part := re.search(r"(?im)^[ \t]*begin[ \t]+\w+.*", text):
        raise InputError(f"it has parts with numbers of their own ({part[0].strip()[:40]}). Export it as one part.")
    return text, bool(after)


def _text(chain: tuple[Path, ...], includes: Includes) -> str:
    def included(found: re.Match[str]) -> str:
        name = re.sub(r"\s*\n\s*", "", "".join(found.groups(""))).strip()
        return _text((*chain, includes.find(name, chain)), includes) + "\n"

    return _INCLUDE.sub(included, mesh_text(read_bytes(chain[-1])))


def cards(text: str) -> Iterator[Card]:
    card, awaited = Card(), ""
    for line in re.sub(r"(?m)\$.*|^(?://|#).*", "", text).upper().split("\n"):
        if not line.strip():
            continue
        name, fields, marker = _fields(line)
        if name.startswith("="):
            raise InputError("it repeats cards with '=', which is not read. Export it with every card written out.")
        if name and name[0] not in "+*":
            if card:
                yield card
            card = Card([name.rstrip("* ")])
        elif name[1:] and awaited[1:] and name[1:].strip() != awaited[1:].strip():
            raise InputError(f"the continuation {name} does not follow its card. Sort the bulk data.")
        elif len(fields) >= 8:
            # Small fields start a new line of eight, also after half a line of large ones.
            card += [""] * (-(len(card) - 1) % 8)
        card += fields
        awaited = marker
    if card:
        yield card


def _fields(line: str) -> tuple[str, list[str], str]:
    """The first field, the eight small or four large ones, and the marker that the next line may start with."""
    if "," in line[:72]:
        name, *fields = (field.strip() for field in line.split(","))
        count = 4 if "*" in name else 8
        # A line may also run on past the place of the marker.
        in_place = len(fields) == count + 1 and not re.match(r"-?[\d.]", fields[-1])
        marker = fields.pop() if in_place or _MARKER.fullmatch(fields[-1]) else ""
        return name, fields + [""] * (count - len(fields)), marker
    line = line.expandtabs(8)
    name = line[:8].strip()
    width = 16 if "*" in name else 8
    return name, [line[start : start + width].strip() for start in range(8, 72, width)], line[72:80].strip()
