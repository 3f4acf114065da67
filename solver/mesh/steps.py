"""An edit of a mesh as plain data. It names places, never cells, so that it means something on any mesh."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from numbers import Integral
from typing import Any

import numpy as np

from solver.mesh.geometry import place
from solver.support import MAX_CELLS, Floats, InputError

Point = tuple[float, ...]
Points = tuple[Point, ...]

MAX_STEPS = 2_000

_FORMS = {
    "refine": 'a condition such as "r < 0.25", a point, or a list of points',
    "merge": "a list of at least two points, one in each cell",
    "move": "two points (x, y): the vertex, and where it goes",
    "cut": "two different points (x, y)",
}


@dataclass(frozen=True, kw_only=True)
class Step:
    """One edit: give exactly one of these. Points may come as any sequences of numbers, and are kept as tuples."""

    refine: str | Point | Points | None = None  # split the cells whose centroid satisfies this, or that hold the points
    agglomerate: int | None = None  # to about so many cells
    merge: Points | None = None  # make one cell of those that hold the points
    move: Points | None = None  # in 2D: the vertex at the first point, towards the second
    cut: Points | None = None  # in 2D: the cells on the line between two points

    def __post_init__(self) -> None:
        for name in _FORMS:
            if not isinstance(value := getattr(self, name), str | None):
                with suppress(TypeError, ValueError, OverflowError):
                    object.__setattr__(self, name, _tuples(np.array(value, dtype=float).tolist()))

    @property
    def kind(self) -> str:
        """The name of the field that is given."""
        return next(field.name for field in fields(self) if getattr(self, field.name) is not None)

    @property
    def points(self) -> Floats:
        """The points (n, d) of a step that has some."""
        return np.atleast_2d(getattr(self, self.kind))

    @property
    def label(self) -> str:
        """A few words for a list of steps."""
        if self.agglomerate is not None:
            return f"agglomerate to {self.agglomerate:,} cell{'s' * (self.agglomerate != 1)}"
        if isinstance(self.refine, str):
            return f"refine where {self.refine}"
        points = self.points
        if self.kind in ("move", "cut"):
            return f"{self.kind} from {place(points[0])} to {place(points[1])}"
        return f"{self.kind} at {place(points[0])}" + f" and {len(points) - 1:,} more" * (len(points) > 1)

    def check(self, key: str = "mesh.step") -> None:
        """Raise `InputError` if this is no edit of any mesh."""
        names = [field.name for field in fields(self)]
        if len(given := [name for name in names if getattr(self, name) is not None]) != 1:
            found = f"has {' and '.join(given)}. Give each a step of its own" if given else "has none"
            raise InputError(f"a step takes one of {', '.join(names)}, and this {found}.", key)
        value, key = getattr(self, self.kind), f"{key}.{self.kind}"
        if self.kind == "agglomerate":
            if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= MAX_CELLS:
                raise InputError(f"must be a whole number of cells from 1 to {MAX_CELLS:,}, not {value!r}.", key)
        elif not isinstance(self.refine, str) and not _has_form(self.kind, value):
            raise InputError(f"must be {_FORMS[self.kind]}, not {repr(value)[:60]}.", key)


def check_steps(steps: Any) -> None:
    if not isinstance(steps, tuple | list) or not all(isinstance(step, Step) for step in steps):
        raise InputError("the steps must be a list of `Step`.", "mesh.step")
    if len(steps) > MAX_STEPS:
        cause = f"there are {len(steps):,} steps, and the limit is {MAX_STEPS:,}. Export the mesh, and go on from that."
        raise InputError(cause, "mesh.step")
    for number, step in enumerate(steps, 1):
        step.check(f"mesh.step[{number}]")


def scaled_steps(steps: Iterable[Step], factor: float) -> tuple[Step, ...]:
    """The steps for a mesh of `factor` times the cells: agglomeration glues as many into each cell as before."""
    return tuple(
        replace(step, agglomerate=max(1, round(step.agglomerate * factor))) if step.agglomerate else step
        for step in steps
    )


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value


def _has_form(kind: str, value: Any) -> bool:
    try:
        points = np.array(value, dtype=float, ndmin=2)
    except (TypeError, ValueError, OverflowError):
        return False
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not (np.abs(points) < 1e100).all():
        return False
    if kind in ("move", "cut"):
        return points.shape == (2, 2) and (kind == "move" or value[0] != value[1])
    return len(points) > (kind == "merge")
