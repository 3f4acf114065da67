"""Abaqus's surfaces: of faces, of nodes, and combined from others. A face is coded as 8 × element + side."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import reduce

import numpy as np

from solver.mesh.geometry import vertex_set_keys
from solver.mesh.readers.formats.abaqus.cards import Card
from solver.mesh.readers.formats.abaqus.sets import Model, members_of
from solver.mesh.repair import single
from solver.support import Ints, Ragged

# The corners of the faces S1, S2, ….
_FACES = {
    "triangle": ((0, 1), (1, 2), (2, 0)),
    "quad": ((0, 1), (1, 2), (2, 3), (3, 0)),
    "tetra": ((0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)),
    "pyramid": ((0, 1, 2, 3), (0, 4, 1), (1, 4, 2), (2, 4, 3), (3, 4, 0)),
    "wedge": ((0, 1, 2), (3, 5, 4), (0, 3, 4, 1), (1, 4, 5, 2), (2, 5, 3, 0)),
    "hexahedron": ((0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)),
}
_ITSELF = 7  # the side that stands for the whole of a shell
_COMBINE: dict[str, Callable[[Ints, Ints], Ints]] = {
    "union": np.union1d,
    "intersection": np.intersect1d,
    "difference": np.setdiff1d,
}


def add_surface(model: Model, scope: str, card: Card) -> None:
    title, kind = card.options.get("name") or "surface", card.name("type") or "element"
    rows, name = [row for row in card.rows() if row], title.lower()
    if "combine" in card.options:
        kind, members = _combined(model, scope, card)
    elif kind == "node":
        kind, members = "node surface", members_of(model, "nset", scope, [row[0] for row in rows])
    elif kind == "element" and "crop" not in card.options:
        kind, members = "surface", _listed(model, scope, rows)
    else:
        members = None
    if members is None:
        model.raw.note_left_out("the surface", [title], "it is not made of the faces or the nodes of elements")
        return
    if kind != "surface" or not all(re.fullmatch(r"[se][1-6]", row[-1]) and len(row) == 2 for row in rows):
        model.unlisted.add(name)
    model.spelling.setdefault(f"surface {name}", title)
    model.sets[kind, scope, name].append(members)


def add_faces(model: Model, codes: Ints) -> Ints:
    """The elements that mark the faces with these codes. A whole shell is one already."""
    loops = [Ragged.from_rows([])]
    for table in model.tables:
        for side, corners in enumerate(_FACES.get(table.shape, ())):
            loops.append(Ragged.from_rows(table.corners[np.isin(8 * table.numbers + side, codes)][:, corners]))
    return np.append(model.raw.add_faces(Ragged.joined(loops)), codes[codes % 8 == _ITSELF] // 8)


def _combined(model: Model, scope: str, card: Card) -> tuple[str, Ints | None]:
    keys = [model.split(word, scope) for row in card.rows() for word in row]
    for kind in ("surface", "node surface"):
        if keys and all((kind, *key) in model.sets for key in keys):
            parts = [np.concatenate(model.sets[kind, *key]) for key in keys]
            return kind, reduce(_COMBINE.get(card.name("combine"), np.union1d), parts)
    return "", None


def _listed(model: Model, scope: str, rows: list[list[str]]) -> Ints:
    """Rows of elements and the name of a face. With no name, they mean the faces that no other element shares."""
    chosen = defaultdict(list)
    for row in rows:
        chosen[row[1] if len(row) > 1 else ""].append(row[0])
    codes: list[Ints] = [np.empty(0, np.int64)]
    for label, words in chosen.items():
        elements = members_of(model, "elset", scope, words)
        if re.fullmatch(r"[se][1-6]", label):
            codes.append(8 * elements + int(label[1]) - 1)
        elif label in ("", "spos", "sneg", "edge", "interior"):
            shells = np.concatenate([codes[0], *(table.numbers for table in model.tables if table.shell)])
            if label in ("", "spos", "sneg"):
                codes.append(8 * np.intersect1d(elements, shells) + _ITSELF)
            if label not in ("spos", "sneg"):
                faces = _faces(model, shell=label == "edge", exposed=label != "interior")
                codes.append(faces[np.isin(faces // 8, elements)])
    return np.concatenate(codes)


def _faces(model: Model, shell: bool, exposed: bool) -> Ints:
    """The faces of all shells or of all other elements, which one element has, or else which two share."""
    sides = [(t, side, at) for t in model.tables if t.shell == shell for side, at in enumerate(_FACES.get(t.shape, ()))]
    loops = Ragged.joined([Ragged.from_rows([]), *(Ragged.from_rows(t.corners[:, at]) for t, _, at in sides)])
    if not len(loops):
        return np.empty(0, np.int64)
    codes = np.concatenate([8 * table.numbers + side for table, side, _ in sides])
    # A hexahedron may stand for a wedge, and then has a face that is only an edge.
    real = np.flatnonzero(loops.without_repeats().sizes >= np.minimum(loops.sizes, 3))
    if not len(real):
        return real
    return codes[real][single(vertex_set_keys(loops.take(real).without_repeats())) == exposed]
