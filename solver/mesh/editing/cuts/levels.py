"""The surfaces that a mesh is cut along, each the zero set of a height."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.formula import Border, Formula, evaluator
from solver.mesh.geometry import dot, length
from solver.support import Bools, Floats, Ints

_ROOT_STEPS = 60


@dataclass(frozen=True, eq=False)
class Curve:
    """Where `height` is zero; a curved surface in 3D."""

    height: Formula
    slopes: tuple[Formula, ...]
    gap: float  # in height, to the nearest curve that is a level of the same function

    @property
    def axes(self) -> list[bool]:
        """The coordinates that it depends on."""
        return [slope.value != 0 for slope in self.slopes]

    @cached_property
    def _evaluate(self) -> Callable[[Floats], list[Floats]]:
        return evaluator([self.height, *self.slopes])

    def __call__(self, points: Floats) -> tuple[Floats, Floats]:
        height, *slopes = self._evaluate(points.T)
        return height, np.stack(slopes, axis=1)


@dataclass(frozen=True, eq=False)
class Levels:
    """Numbered from 0: the curves, then the planes normal · x = offset, which are lines in 2D."""

    normals: Floats  # of unit length
    offsets: Floats
    curves: tuple[Curve, ...] = ()

    @classmethod
    def of(cls, borders: Sequence[Border], bounds: Floats) -> Levels:
        """Borders that coincide within the box `bounds`, to rounding, become one."""
        dim, curves = bounds.shape[1], []
        planes: dict[tuple, tuple] = {}
        values: dict[Formula, list[float]] = {}
        for function, value in borders:
            values.setdefault(function, []).append(value)
        for function, listed in values.items():
            slopes = tuple(function.diff(axis) for axis in range(dim))
            if any(slope.value is None for slope in slopes):
                levels = np.unique(listed)
                levels = levels[np.append(True, np.diff(levels) > 1e-12 * np.abs(levels[1:]))]
                gaps = np.diff(levels, prepend=-np.inf, append=np.inf)
                curves += [Curve(function - at, slopes, min(gaps[i : i + 2])) for i, at in enumerate(levels)]
            elif (normal := np.array([slope.value for slope in slopes])).any():
                scale = length(normal) * np.sign(normal[normal != 0][0])
                for offset in (listed - evaluator([function])(np.zeros(dim))[0]) / scale:
                    key = np.append(normal / scale, offset / np.abs(bounds).max()).round(14)
                    planes.setdefault(tuple(key), (*normal / scale, offset))
        table = np.array(list(planes.values())).reshape(-1, dim + 1)
        return cls(table[:, :dim], table[:, dim], tuple(curves))

    def __len__(self) -> int:
        return len(self.curves) + len(self.offsets)

    @cached_property
    def directions(self) -> Ints:
        """For each plane a number that it shares with those parallel to it."""
        return np.unique(self.normals.round(9), axis=0, return_inverse=True)[1].ravel()

    def with_planes(self, normals: Floats, offsets: Floats) -> tuple[Levels, Ints]:
        """With more planes, and their numbers."""
        more = replace(self, normals=np.vstack([self.normals, normals]), offsets=np.append(self.offsets, offsets))
        return more, len(self) + np.arange(len(offsets))

    def curved(self, numbers: Ints) -> Bools:
        return numbers < len(self.curves)

    def by_curve(self, numbers: Ints) -> Iterator[tuple[Curve, Ints]]:
        """Each curve among `numbers`, and its places in them."""
        places = np.flatnonzero(self.curved(numbers))
        places = places[np.argsort(numbers[places], kind="stable")]
        for own in np.split(places, np.flatnonzero(np.diff(numbers[places])) + 1) if len(places) else ():
            yield self.curves[numbers[own[0]]], own

    def heights(self, numbers: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The height of each point over its level, and the gradient of that."""
        gradients = np.pad(self.normals, ((len(self.curves), 0), (0, 0))).take(numbers, axis=0)
        heights = dot(points, gradients) - np.pad(self.offsets, (len(self.curves), 0)).take(numbers)
        for curve, own in self.by_curve(numbers):
            heights[own], gradients[own] = curve(points[own])
        return heights, gradients

    def roots(self, numbers: Ints, tails: Floats, heads: Floats) -> Floats:
        """Where levels cross edges whose ends lie on either side, by the Illinois variant of regula falsi."""
        old, new = tails.copy(), heads.copy()
        at_old, at_new = self.heights(numbers, old)[0], self.heights(numbers, new)[0]
        open_, enough = np.arange(len(numbers)), 1e-15 * (length(heads - tails) + length(heads))
        for _ in range(_ROOT_STEPS):
            steps = (old[open_] - new[open_]) * (at_new[open_] / (at_new[open_] - at_old[open_]))[:, None]
            between = self.heights(numbers[open_], new[open_] + steps)[0]
            crossed = open_[between * np.sign(at_new[open_]) < 0]
            at_old[open_] /= 2
            old[crossed], at_old[crossed] = new[crossed], at_new[crossed]
            new[open_], at_new[open_] = new[open_] + steps, between
            if not len(open_ := open_[(np.abs(between) > 0) & (length(steps) > enough[open_])]):
                break
        return new
