"""The keyword cards of an Abaqus input file, and of the files that it includes."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from solver.mesh.readers.numbers import mesh_text
from solver.support import InputError, read_bytes

_MOST_FILES = 100
_INCLUDE = re.compile(r"(?im)^[ \t]*\*[ \t]*include[ \t]*,[ \t]*input[ \t]*=(.*)")
# A keyword line that ends with a comma goes on in the next line, if that one starts with an option.
_KEYWORD = re.compile(r"(?m)^[ \t]*\*((?:.*,[ \t]*\n(?=[ \t]*[A-Za-z ]+=))*.*)")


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
    opened = [path]
    text = _text(path, opened)
    pieces = _KEYWORD.split(text)
    cards = []
    for line, data in zip(pieces[1::2], pieces[2::2], strict=True):
        word, *items = line.split(",")
        pairs = (item.partition("=") for item in items)
        options = {"".join(key.lower().split()): value.strip().strip('"') for key, _, value in pairs}
        word = "".join(word.lower().split())
        if "input" in options and word in ("node", "element"):
            data = _included(path, options["input"], opened)
        cards.append(Card(word, options, data))
    if not any(card.word == "node" for card in cards):
        raise InputError("it has no *NODE card, as an Abaqus mesh has. It may be cut short.")
    return cards


def _text(path: Path, opened: list[Path]) -> str:
    text = re.sub(r"(?m)^[ \t]*\*\*.*", " ", mesh_text(read_bytes(path)))
    return _INCLUDE.sub(lambda found: _included(opened[0], found[1], opened), text)


def _included(main: Path, name: str, opened: list[Path]) -> str:
    """Meshes get passed around, so one may read only files in its own folder or below."""
    name = name.strip().strip('",')
    path = Path(os.path.normpath(main.absolute().parent / name.replace("\\", "/")))
    if not path.is_relative_to(os.path.normpath(main.absolute().parent)):
        raise InputError(f"it includes {name!r}, which is outside its folder. Put that file beside it.")
    opened.append(path)
    if len(opened) > _MOST_FILES:
        raise InputError(f"it includes itself, or more than {_MOST_FILES} files.")
    return _text(path, opened)
