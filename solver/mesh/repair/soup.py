"""Cells before their faces are matched."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.mesh.geometry import vertex_set_keys
from solver.support import Bools, Floats, Ints, Ragged, Remark


@dataclass(frozen=True, eq=False)
class Soup:
    """One loop for each polygon in 2D; one for each face of each polyhedron in 3D. Loops may run either way."""

    points: Floats
    loops: Ragged
    cells: Ints  # the cell of each loop, ascending
    notes: tuple[str, ...] = ()

    @property
    def dim(self) -> int:
        return int(self.points.shape[1])

    @cached_property
    def edges(self) -> Ints:
        """The edge (values, 2) that starts at each of `loops.values`."""
        return np.stack([self.loops.values, self.loops.values[self.loops.following]], axis=1)

    @cached_property
    def faces(self) -> Ragged:
        """Each cell's faces; one that two cells share is there twice."""
        return Ragged.from_rows(self.edges) if self.dim == 2 else self.loops

    @cached_property
    def unshared(self) -> Ints:
        """Those `faces` that no other cell lists: the boundary, and interfaces that do not conform."""
        return np.flatnonzero(single(vertex_set_keys(self.faces)))

    def noting(self, note: str) -> Soup:
        """Of something that has been mended, or read in the only way that makes sense."""
        return replace(self, notes=(*self.notes, Remark(note)))

    def edge_keys(self, edges: Ints) -> Ints:
        """One number for each edge (m, 2), whichever way it runs."""
        return np.minimum(edges[:, 0], edges[:, 1]) * len(self.points) + np.maximum(edges[:, 0], edges[:, 1])


def single(keys: Ints) -> Bools:
    """Which keys occur once."""
    order = np.argsort(keys)
    differs = np.diff(keys[order]) != 0
    once = np.empty(len(keys), dtype=bool)
    once[order] = np.append(True, differs) & np.append(differs, True)
    return once


def counted(number: int | np.integer, noun: str) -> str:
    """ "1 point", "1,200 points"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
