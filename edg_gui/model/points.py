"""Points as people type and name them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from solver.formula import parse
from solver.mesh import Mesh
from solver.support import InputError

_FARTHEST = 1e100


def read_point(text: str, dim: int | None = None) -> tuple[float, ...]:
    """Coordinates between commas or spaces, perhaps in brackets; each is a formula without variables."""
    text = text.strip()
    if re.fullmatch(r"\([^()]*\)|\[.*\]", text):
        text = text[1:-1]
    parts = re.split("[,;]", text) if re.search("[,;]", text) else text.split()
    numbers = [parse(part, 3).value for part in parts]
    if len(numbers) not in ((dim,) if dim else (2, 3)) or any(x is None or not abs(x) < _FARTHEST for x in numbers):
        example = ", ".join(["0.5"] * (dim or 2))
        raise InputError(f"a point is {dim or '2 or 3'} numbers with commas between them, such as {example}.")
    return tuple(x or 0.0 for x in numbers)


def point_text(point: Sequence[float]) -> str:
    return ", ".join(f"{x:z.15g}" for x in point)


def point_name(index: int) -> str:
    """What the picture and the table call a pinned point."""
    return f"P{index + 1}"


def inner_point(mesh: Mesh) -> tuple[float, ...]:
    """The middle of the mesh, or where that is outside a point near it."""
    middle = mesh.bounds.mean(axis=0)
    if mesh.locate(middle[None])[0] < 0:
        centres = mesh.simplices.points[mesh.simplices.vertices].mean(axis=1)
        middle = centres[np.square(centres - middle).sum(axis=1).argmin()]
    return tuple(round(float(x), 4 - math.floor(math.log10(mesh.mean_size))) for x in middle)
