"""An Abaqus model as it is read, and its sets of nodes and elements."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver.mesh.readers.formats.abaqus.cards import Card
from solver.mesh.readers.parsing import Lines
from solver.mesh.readers.raw import Labels, RawMesh
from solver.support import InputError, Ints


@dataclass
class Placed:
    """The nodes and elements of one instance, or of the model itself, under the labels that its cards use."""

    nodes: Labels
    elements: Labels
    first_point: int
    numbers: Ints  # in the raw mesh, of each element; −1 for a spring or a mass


class Table(NamedTuple):
    shape: str
    numbers: Ints
    corners: Ints
    shell: bool  # its elements are surfaces themselves


@dataclass
class Model:
    """Names are kept in lower case. A scope is an instance, or "" for the model itself."""

    raw: RawMesh
    placed: dict[str, Placed] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    # By kind, scope and name. The kinds are "nset", "elset", "surface" and "node surface".
    sets: dict[tuple[str, str, str], list[Ints]] = field(default_factory=lambda: defaultdict(list))
    spelling: dict[str, str] = field(default_factory=dict)  # of the sets
    instances: dict[str, str] = field(default_factory=dict)  # their spelling
    unlisted: set[str] = field(default_factory=set)  # surfaces that do not list their faces one by one

    def split(self, word: str, scope: str) -> tuple[str, str]:
        """The scope and the item in a label or a name, which may be "instance.item"."""
        owner, _, item = word.rpartition(".")
        owner = owner if owner in self.placed else owner.partition(".")[2]
        return (owner, item) if owner and owner in self.placed else (scope, word)


def join(model: Model, kind: str, scope: str, card: Card, members: Ints) -> None:
    """Add `members` to the set of this `kind` that the card names, if it names one."""
    if name := card.name(kind):
        model.spelling.setdefault(name, card.options[kind])
        model.sets[kind, scope, name].append(members)


def members_of(model: Model, kind: str, scope: str, words: list[str]) -> Ints:
    """The points or elements that labels and names of sets stand for, each perhaps as "instance.label"."""
    labels = defaultdict(list)
    parts: list[Ints] = [np.empty(0, np.int64)]
    for word in words:
        owner, item = model.split(word, scope)
        if item.isdecimal() and len(item) < 18:
            labels[owner].append(int(item))
        elif (kind, owner, item) in model.sets:
            parts += model.sets[kind, owner, item]
        else:
            raise InputError(f"it refers to the set {word!r}, which is not defined before.")
    parts += [_labelled(model, kind, owner, np.array(listed)) for owner, listed in labels.items()]
    return np.unique(np.concatenate(parts))


def _labelled(model: Model, kind: str, scope: str, labels: Ints) -> Ints:
    placed = model.placed[scope]
    known = np.isin(labels, (placed.nodes if kind == "nset" else placed.elements).ascending)
    what = "from its sets the nodes" if kind == "nset" else "from its sets the elements"
    model.raw.note_left_out(what, map(str, labels[~known]), "they are not defined")
    labels = labels[known]
    return placed.first_point + placed.nodes(labels) if kind == "nset" else placed.numbers[placed.elements(labels)]


def add_set(model: Model, scope: str, card: Card) -> None:
    kind, owner = card.word, card.name("instance") or scope
    if owner not in model.placed:
        raise InputError(f"a set is of the instance {owner!r}, which is not defined.")
    if "generate" in card.options:
        known = (model.placed[owner].nodes if kind == "nset" else model.placed[owner].elements).ascending
        lines = Lines(card.data.replace(",", " "), "a generated set")
        for row in range(len(lines)):
            first, last, step = [*lines.ints(np.array([row]), 0, np.clip(lines.sizes[row], 2, 3))[0].tolist(), 1][:3]
            within = known[np.searchsorted(known, first) : np.searchsorted(known, last, side="right")]
            join(model, kind, scope, card, _labelled(model, kind, owner, within[(within - first) % (step or 1) == 0]))
    elif kind == "nset" and card.name("elset"):
        elements = members_of(model, "elset", owner, [card.name("elset")])
        for _, numbers, corners, _ in model.tables:
            join(model, kind, scope, card, corners[np.isin(numbers, elements)].ravel())
    else:
        join(model, kind, scope, card, members_of(model, kind, owner, [word for row in card.rows() for word in row]))
