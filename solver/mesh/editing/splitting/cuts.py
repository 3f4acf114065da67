"""Cuts that are made at once, each along a level of its own, and how one that would spoil its cell is left out."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.support import Bools, Floats, Ints, Ragged


class Cuts(NamedTuple):
    """No edge runs from one side of a cut to the other: it has been given a vertex on the level."""

    sides: Callable[[Ints, Ints], Ints]  # (cuts, vertices) → −1 below, 0 on the level, 1 above
    gradients: Floats  # across each level, upwards
    curved: Bools


class _Unsound(Exception):
    def __init__(self, cuts: Ints) -> None:
        self.cuts = cuts


def require_sound(spoilt: Bools, cuts: Ints) -> None:
    """Within `soundly`: start again without the `cuts` that stand beside something `spoilt`."""
    if spoilt.any():
        raise _Unsound(np.unique(cuts[spoilt]))


def soundly(draft: Draft, count: int, cut: Callable[[Ints], Draft]) -> tuple[Draft, Ints]:
    """What `cut` makes of `draft` with those of `count` cuts that spoil nothing; and which they are."""
    sound: Ints = np.arange(count)
    while len(sound):
        try:
            return cut(sound), sound
        except _Unsound as unsound:
            sound = np.delete(sound, unsound.cuts)
    return draft, sound


def both_signs(rows: Ragged, signs: Ints) -> Bools:
    """Which rows have entries on both sides; `signs` stand beside `rows.values`."""
    return np.minimum.reduceat(signs, rows.offsets[:-1]) * np.maximum.reduceat(signs, rows.offsets[:-1]) < 0
