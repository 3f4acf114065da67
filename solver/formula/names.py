"""The names that a user adds to the vocabulary: parameters, and the cell arrays of a mesh."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from solver.formula.nodes import Node, node, number
from solver.formula.vocabulary import GREEK, is_word

NAME = r"[a-z_][a-z0-9_]*|[πθ]|[α-ω](?:[0-9]+|_[a-z0-9_]+)?"
"""One word of a formula, in lower case."""

NAMED = "$"
"""What the op of a node starts with if the rest of it is a user's name."""


@dataclass(frozen=True)
class Names:
    """`numbers` pairs each parameter with its value, and `arrays` each cell array's name with that in its file."""

    numbers: tuple[tuple[str, float], ...] = ()
    arrays: tuple[tuple[str, str], ...] = ()

    @property
    def known(self) -> list[str]:
        return [name for name, _ in (*self.numbers, *self.arrays)]

    def meaning(self, name: str) -> Node:
        numbers = dict(self.numbers)
        return number(numbers[name]) if name in numbers else node(NAMED + dict(self.arrays)[name])


NO_NAMES = Names()


def spelled(name: str) -> str:
    """`name` in its one spelling: κ_1 is kappa_1. Upper and lower case differ."""
    plain = unicodedata.normalize("NFKC", name)
    return GREEK.get(plain[:1], plain[:1]) + plain[1:]


def objection(name: str) -> str | None:
    """Why `name` cannot stand for something new, if it cannot."""
    lower = unicodedata.normalize("NFKC", name).lower()
    if not re.fullmatch(NAME, lower) or len(name) > 60:
        return f"{name[:60]!r} is not a name. Start with a letter, and go on with letters, digits or _."
    if is_word(lower):
        return f"the name {name!r} is taken: it has a meaning in every formula. Choose another, such as {name}_0."
    return None


def array_names(arrays: Iterable[str]) -> dict[str, str]:
    """What a formula calls each of the cell `arrays` → that array. "Young's E" is Young_s_E, and "r" is r_."""
    names: dict[str, str] = {}
    for array in sorted(arrays, key=lambda each: objection(each) is not None):
        name = re.sub(r"[^A-Za-z0-9_]+", "_", spelled(array.strip()))[:50]
        name = name if re.match("[A-Za-z_]", name) else f"_{name}"
        while name in names or objection(name):
            name += "_"
        names[name] = array
    return names
