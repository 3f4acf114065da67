"""Where a zoom inset, its frame and its connectors lie in a picture. Rectangles are (2, 2): low and high, in spots."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from edg_gui.model import Camera, Inset
from edg_gui.scene.camera import MAX_ZOOM_IN, height_post, project
from edg_gui.scene.scene import Pane
from solver.support import Floats

_MARGIN = 0.015  # of the picture, between its edge and an inset in its corner
_CORNERS = ((1.0, 1.0), (0.0, 1.0), (1.0, 0.0), (0.0, 0.0))
_SAMPLES = 2000


@dataclass(frozen=True, eq=False)
class Loupe:
    """Inset number `index` shows the `source` in the `target`, which may lie anywhere in the `room`."""

    index: int
    source: Floats
    target: Floats
    room: Floats

    @property
    def magnification(self) -> float:
        return float(np.ptp(self.target[:, 0]) / np.ptp(self.source[:, 0]))

    @property
    def connectors(self) -> Floats:
        """Segments (2 or fewer, 2, 2) between like corners: those that pass through neither rectangle."""
        found = []
        for corner in product((0, 1), repeat=2):
            start, end = self.source[corner, (0, 1)], self.target[corner, (0, 1)]
            x, y = (end - start) * (2 * np.array(corner) - 1)
            if (x > 0) != (y > 0):
                found.append((start, end))
        return np.array(found).reshape(-1, 2, 2)

    def place_of(self, low: Floats) -> tuple[float, float]:
        """The `place` of an inset whose target begins at `low`."""
        play = np.maximum(np.ptp(self.room, axis=0) - np.ptp(self.target, axis=0), 1e-9)
        x, y = np.clip((low - self.room[0]) / play, 0, 1).round(3).tolist()
        return x, y


def loupes(insets: Sequence[Inset], pane: Pane, camera: Camera, parallel: bool, picture: Floats) -> list[Loupe]:
    """Those of the `insets` whose middle lies in the `picture`."""
    found: list[Loupe] = []
    margin = _MARGIN * np.ptp(picture, axis=0).min()
    room = picture + np.array([[margin], [-margin]])
    least = float(np.linalg.norm(np.ptp(pane.setting.bounds, axis=0))) / MAX_ZOOM_IN
    for index, inset in enumerate(insets):
        middle = project(camera, parallel, drawn_at(pane, inset.at))
        half = np.array(inset.size) * max(1.0, least / max(inset.size)) / (2 * camera.scale)
        if not _within(middle, picture + np.array([-half, half]) / 2):
            continue
        size = half * inset.share * (np.ptp(room, axis=0) / half).min()
        lows = [room[0] + place * (np.ptp(room, axis=0) - size) for place in map(np.array, _places(inset))]
        source = np.array([middle - half, middle + half])
        choices = [Loupe(index, source, np.array([low, low + size]), room) for low in lows]
        if len(choices) > 1:
            taken = [rectangle for other in found for rectangle in (other.source, other.target)]
            if height := pane.setting.height:
                post = project(camera, parallel, height_post(pane.setting.bounds, height, camera, parallel))
                taken.append(np.sort(post, axis=0) + np.array([[-margin], [2 * margin]]))
            choices.sort(key=partial(_hidden, taken=taken, spots=project(camera, parallel, _middles(pane))))
        found.append(choices[0])
    return found


def drawn_at(pane: Pane, point: Sequence[float]) -> Floats:
    """Where a pane draws a point. On a lifted field, one with no z has the height of the nearest sample."""
    drawn = np.array([*point[: 2 if pane.setting.flat else 3], 0.0][:3])
    fields = [layer.points for layer in pane.layers if layer.role == "field" and len(layer.points)]
    if pane.setting.height and fields and len(point) == 2:
        samples = fields[0][:: len(fields[0]) // 50_000 + 1]
        drawn[2] = samples[np.square(samples[:, :2] - drawn[:2]).sum(axis=1).argmin(), 2]
    return drawn


def _places(inset: Inset) -> Sequence[tuple[float, float]]:
    return _CORNERS if inset.place is None else [inset.place]


def _within(spots: Floats, rectangle: Floats) -> np.ndarray:
    return ((spots >= rectangle[0]) & (spots <= rectangle[1])).all(axis=-1)


def _middles(pane: Pane) -> Floats:
    """Of some of the elements: they crowd where the mesh is fine, which is where there is most to see."""
    parts = [layer.points[layer.elements[:: len(layer.elements) // _SAMPLES + 1]] for layer in pane.layers]
    return np.concatenate([part.mean(axis=1) for part in parts])


def _hidden(loupe: Loupe, taken: list[Floats], spots: Floats) -> tuple[int, float]:
    """How many rectangles a target would cover, its source among them, and then, roughly, how much of the mesh."""
    low, high = loupe.target
    covered = sum(bool((low < other[1]).all() and (high > other[0]).all()) for other in (loupe.source, *taken))
    return covered, round(25 * float(_within(spots, loupe.target).mean())) if len(spots) else 0
