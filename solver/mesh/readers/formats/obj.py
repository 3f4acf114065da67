"""Wavefront's .obj, with any polygons. Its groups, objects and materials become regions."""

import re
from collections import defaultdict

import numpy as np

from solver.mesh.readers.parsing import Lines, mesh_text, open_end
from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, Ragged


def read_obj(data: bytes) -> RawMesh:
    text = mesh_text(data, "#")
    vertices: list[str] = []
    listed: dict[str, list[str]] = {"f": [], "l": []}
    context: dict[str, list[tuple[int, int]]] = {"f": [], "l": []}  # the points so far, and the naming in force
    namings: list[dict[str, list[str]]] = [{}]
    for line in re.sub(r"\\[ \t]*\n", " ", text).split("\n"):
        word, rest = [*line.split(maxsplit=1), "", ""][:2]
        word = word.lower()
        if word in ("v", "f", "l") and not rest:
            raise InputError(f"a line has nothing after its '{word}': the file is damaged or cut short.")
        if word == "v":
            vertices.append(rest)
        elif word in listed:
            listed[word].append(rest)
            context[word].append((len(vertices), len(namings) - 1))
        elif word in ("g", "o", "usemtl"):
            namings.append(namings[-1] | {word: rest.split() if word == "g" else [rest.strip()]})
    lines = Lines("\n".join(vertices), "the points")
    dim = 2 if len(lines) and lines.sizes.max() == 2 else 3
    raw = RawMesh(lines.floats(np.arange(len(lines)), 0, dim), doubt=open_end(text))
    raw.uncounted = text.rstrip("\n").rpartition("\n")[2].lstrip()[:1] in ("f", "F", "v", "V")
    users = defaultdict(list)
    for index, naming in enumerate(namings):
        for name in {name for names in naming.values() for name in names if name}:
            users[name].append(index)
    for word, records in listed.items():
        if not records:
            continue
        known, naming_of = np.array(context[word]).T
        loops = _loops(records, known)
        if word == "f":
            elements = raw.add_polygons(loops)
        else:
            inner = np.flatnonzero(np.diff(loops.rows) == 0)
            elements = raw.add("line", loops.values[inner[:, None] + np.arange(2)])
            naming_of = naming_of[loops.rows[inner]]
        under = Ragged.grouped(naming_of, elements, len(namings))
        raw.sets += [(name, under.take(np.array(indices)).values) for name, indices in users.items()]
    return raw


def _loops(records: list[str], known: np.ndarray) -> Ragged:
    """Of "v/vt/vn" the first number counts; a negative one counts back from the `known` points."""
    lines = Lines(re.sub(r"(?<=\d)/\S*", "", "\n".join(records)), "the faces")
    loops = lines.ragged(np.arange(len(lines)), 0, lines.sizes)
    return loops.with_values(np.where(loops.values < 0, loops.values + known[loops.rows], loops.values - 1))
