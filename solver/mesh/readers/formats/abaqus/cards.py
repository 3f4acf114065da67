"""The keyword cards of an Abaqus input file, and of the files that it includes."""

import re
from dataclasses import dataclass
from pathlib import Path

from solver.mesh.readers.parsing import Includes, mesh_text
from solver.support import InputError, read_bytes

_INCLUDE = re.compile(r"(?im)^[ \t]*\*[ \t]*include[ \t]*,[ \t]*input[ \t]*=(.*)")
# A keyword line that ends with a comma goes on in the next line, if that one starts with an option.
_OPTION = r"[a-z \t]+=|(?:generate|internal|unsorted|composite|crop)[ \t]*(?:,|$)"
_KEYWORD = re.compile(rf"(?im)^[ \t]*\*((?:.*,[ \t]*\n(?=\s*(?:{_OPTION}))(?:[ \t]*\n)*)*.*)")


@dataclass(frozen=True)
class Card:
    """`*word, option=value, …` and the lines of `data` below it. The word and the options' names are in lower case."""

    word: str
    options: dict[str, str]
    data: str

    def name(self, option: str) -> str:
        """An option's value as Abaqus compares it; "" if there is none."""
        return self.options.get(option, "").lower()

    def rows(self) -> list[list[str]]:
        lines = self.data.lower().split("\n")
        return [[word for item in line.split(",") if (word := item.strip().strip('"'))] for line in lines]


def read_cards(path: Path) -> list[Card]:
    includes = Includes(path)
    text = _text((path,), includes)
    pieces = _KEYWORD.split(text)
    cards = []
    for line, data in zip(pieces[1::2], pieces[2::2], strict=True):
        word, *items = line.split(",")
        pairs = (item.partition("=") for item in items)
        options = {"".join(key.lower().split()): value.strip().strip('"') for key, _, value in pairs}
        word = "".join(word.lower().split())
        if "input" in options and word in ("node", "element"):
            data = _included(options["input"], (path,), includes)
        cards.append(Card(word, options, data))
    if not any(card.word == "node" for card in cards):
        raise InputError("it has no *NODE card, as an Abaqus mesh has. It may be cut short.")
    return cards


def _text(chain: tuple[Path, ...], includes: Includes) -> str:
    """Of the last file in `chain`, with those that it includes. A comment leaves a line with one space."""
    text = re.sub(r"(?m)^[ \t]*\*\*.*", " ", mesh_text(read_bytes(chain[-1])))
    return _INCLUDE.sub(lambda found: _included(found[1], chain, includes), text)


def _included(name: str, chain: tuple[Path, ...], includes: Includes) -> str:
    return _text((*chain, includes.find(name.strip().strip('",'), chain)), includes)
