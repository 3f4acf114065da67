"""Gmsh's $ElementData, as cell data."""

import re

import numpy as np

from solver.mesh.readers.formats.gmsh.sections import Encoding, Section
from solver.mesh.readers.parsing import Numbers, cut_short, mesh_text
from solver.mesh.readers.raw import FIRST_STEP, RawMesh
from solver.support import Ints, decode

_LINE = re.compile(rb"\s*(\S[^\n]*)\n")
_WHAT = "the section $ElementData"


def add_views(raw: RawMesh, views: list[bytes], form: Encoding, labels: Ints) -> None:
    """`labels` has the file's number of each element. Views of vectors and tensors are passed over."""
    order = np.argsort(labels)
    steps: dict[str, int] = {}
    for body in views if len(labels) else ():
        (texts, _, integers), rest = _header(body)
        step, components, count = Numbers(mesh_text(b" ".join(integers)), _WHAT).counts(3)
        name = decode(texts[0]).strip().strip('"') if texts else ""
        if components != 1:
            continue
        if steps.setdefault(name, step) != step:
            raw.note(FIRST_STEP)
            continue
        listed, values = Section(rest, form, "ElementData").labelled_rows(count, 1)
        elements = order[np.searchsorted(labels[order], listed).clip(max=len(labels) - 1)]
        known = labels[elements] == listed
        raw.data.append((name, elements[known], values[known, 0]))


def _header(body: bytes) -> tuple[list[list[bytes]], bytes]:
    """Three lists, of texts, reals and integers, each a count and then one item a line; and what follows them."""
    at = 0

    def line() -> bytes:
        nonlocal at
        if not (found := _LINE.match(body, at)):
            raise cut_short(_WHAT)
        at = found.end()
        return found[1]

    lists = [[line() for _ in range(Numbers(mesh_text(line()), _WHAT).count())] for _ in range(3)]
    return lists, body[at:]
