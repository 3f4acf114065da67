"""What lies under the pointer, and the value of the polynomials there."""

from dataclasses import dataclass

import numpy as np

from edg_gui.model import Camera, Result
from edg_gui.scene.build import pane_samplers
from edg_gui.scene.camera import frame, project, ray
from edg_gui.scene.crossings import crossings, straddling
from edg_gui.scene.fields import FIELDS, Sites
from edg_gui.scene.scene import Label, Layer, Pane, Scene
from solver.support import Floats


@dataclass(frozen=True, eq=False)
class Sight:
    """A `spot` in a pane, seen through a camera. Lines within `reach` of it count as hit."""

    camera: Camera
    parallel: bool
    spot: Floats
    reach: float = 0.03

    def walls(self) -> tuple[Floats, Floats]:
        """The four planes round all that is seen within reach: their outward normals and their offsets."""
        right, up, _ = frame(self.camera)
        normals, offsets = [], []
        for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)):
            start, direction = ray(self.camera, self.parallel, self.spot + self.reach * np.array([x, y]))
            normals.append(np.cross(direction, x * up - y * right))
            offsets.append(normals[-1] @ start)
        return np.array(normals), np.array(offsets)

    def nearest(self, surfaces: tuple[Layer, ...]) -> Floats:
        """The point that is seen: on the foremost of the `surfaces`, or else as far away as the camera's focus."""
        if (hit := hit_test(surfaces, self)) is not None:
            return hit.weights @ hit.layer.points[hit.layer.elements[hit.element]]
        return self.camera.focus + self.camera.scale * self.spot @ frame(self.camera)[:2]

    def on_level(self, z: float) -> Floats | None:
        """The point that is seen on a horizontal plane."""
        start, direction = ray(self.camera, self.parallel, self.spot)
        return start + direction * (z - start[2]) / direction[2] if abs(direction[2]) > 1e-6 else None


@dataclass(frozen=True, eq=False)
class Hit:
    """The place with barycentric `weights` in an `element` of a `layer`."""

    layer: Layer
    element: int
    weights: Floats

    @property
    def point(self) -> Floats:
        """Where it is in the mesh."""
        assert self.layer.origins is not None
        return self.weights @ self.layer.origins[self.layer.elements[self.element]]

    @property
    def cell(self) -> int:
        assert self.layer.owners is not None
        return int(self.layer.owners[self.element])

    @property
    def facet(self) -> int | None:
        return None if self.layer.facets is None else int(self.layer.facets[self.element])

    def drawn_in(self, pane: Pane) -> Floats:
        """Where a pane of the same scene draws this place: panes lift it to different heights."""
        twin = next((layer for layer in pane.layers if layer.elements is self.layer.elements), self.layer)
        return self.weights @ twin.points[twin.elements[self.element]]


@dataclass(frozen=True)
class Reading:
    """The value of the field called `label` in each pane of one result. A category is given by its name."""

    label: Label
    values: tuple[float | str, ...]


def hit_test(layers: tuple[Layer, ...], sight: Sight) -> Hit | None:
    """The nearest line within reach, or else the foremost triangle, among the layers that can be probed."""
    probed = [layer for layer in layers if layer.origins is not None and len(layer.elements)]
    for corners, test in ((2, _nearest_segment), (3, _foremost_triangle)):
        found = [hit for layer in probed if layer.elements.shape[1] == corners and (hit := test(layer, sight))]
        if found:
            return min(found, key=lambda pair: pair[0])[1]
    return None


def read(result: Result, scene: Scene, hit: Hit) -> Reading | None:
    """The values at a hit, from the polynomials and not from the picture. Between the lines of a skeleton: u_h."""
    field = FIELDS[scene.field]
    if field.support != "cells" and hit.facet is None:
        if field.values is None:
            return None
        field = FIELDS["u"]
    sites = Sites(hit.point[None, None], np.array([hit.cell]), None if hit.facet is None else np.array([hit.facet]))
    samplers = pane_samplers(result, field, difference=True)
    samplers = [samplers[pane.shows] for pane in scene.panes] if samplers else []
    values = [float(sampler(sites)[0, 0]) for sampler in samplers]
    if field.categories is not None:
        return Reading(field.label, (field.categories(result)[int(values[0])][0],))
    return Reading(field.label, tuple(values)) if values else None


def readings_at(scene: Scene, hit: Hit) -> dict[int, tuple[Label, float | str]]:
    """The name and the value of what is at a hit: in the pane in focus, and in the others that draw the same place."""
    own, found = scene.panes[scene.focus], {}
    for index, pane in enumerate(scene.panes):
        if (
            pane.result is None
            or own.result is None
            or (index != scene.focus and scene.is_board and not _alike(own, pane))
        ):
            continue
        if (reading := read(pane.result, Scene((pane,)), hit)) is not None:
            found[index] = reading.label, reading.values[0]
    return found


def _alike(first: Pane, second: Pane) -> bool:
    """Whether a place that one draws is in the same spot of the other, and has a value there."""
    assert first.result is not None and second.result is not None
    one, other = first.setting, second.setting
    placed = one.flat and other.flat and one.shrink == other.shrink
    return placed and first.result.mesh is second.result.mesh and FIELDS[other.field].values is not None


def _foremost_triangle(layer: Layer, sight: Sight) -> tuple[float, Hit] | None:
    rows, weights, depths = crossings(layer.points, layer.elements, *ray(sight.camera, sight.parallel, sight.spot))
    if not len(rows):
        return None
    first = depths.argmin()
    return float(depths[first]), Hit(layer, int(rows[first]), weights[first])


def _nearest_segment(layer: Layer, sight: Sight) -> tuple[float, Hit] | None:
    rows = straddling(layer.points, layer.elements, *sight.walls())
    start, end = project(sight.camera, sight.parallel, layer.points[layer.elements[rows].T]) - sight.spot
    step = end - start
    share = np.clip(-(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-300), 0, 1)
    gaps = np.linalg.norm(start + share[:, None] * step, axis=1)
    if not (gaps <= sight.reach).any():
        return None
    best = gaps.argmin()
    return float(gaps[best]), Hit(layer, int(rows[best]), np.array([1 - share[best], share[best]]))
