"""What stands still while a movie plays: the colour bars, and the frame round each pane."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from edg_gui.export.figure import Frame, Picture, shows_board
from edg_gui.model import Camera, Case, shown_cases, with_pane
from edg_gui.scene import DIFFERENCE, MAX_DEPTH, ColorScale, Pane, project
from solver.support import Floats

_BORDER = 0.012  # of a frame, for lines and markers on the outline
_CLOSE_UP = 0.6  # a camera that sees less than this share of what the standard one does has been zoomed on purpose


class Survey:
    """What the pictures of a movie have between them, pane by pane. It keeps none of them."""

    def __init__(self, first: Picture, boxed: bool) -> None:
        """`boxed` pictures have coordinate axes, which need room."""
        self.cameras, self._boxed = first.cameras, boxed
        self._close = [is_close_up(pane, own) for pane, (own, _) in zip(first.scene.panes, first.cameras, strict=True)]
        self._scales: list[list[ColorScale]] = [[] for _ in first.cameras]
        self._spots: list[list[Floats]] = [[] for _ in first.cameras]

    def add(self, picture: Picture) -> None:
        """A pane of one colour has a range that means nothing, and says so in its note."""
        for index, (pane, camera) in enumerate(zip(picture.scene.panes, self.cameras, strict=True)):
            numeric = pane.scale is not None and not pane.scale.categories and pane.shows != DIFFERENCE
            if pane.scale and numeric and not pane.note.startswith("zero"):
                self._scales[index].append(pane.scale)
            if pane.layers:
                seen = project(*camera, outline_of(pane, self._boxed))
                self._spots[index] += [seen.min(axis=0), seen.max(axis=0)]

    def with_ranges(self, case: Case) -> Case:
        """So that a colour stands for one value throughout, in the panes that share their range."""
        if not shows_board(case):
            common = _common([scale for scales in self._scales for scale in scales])
            wanted = common and case.view.shared_range and case.view.range is None
            return replace(case, view=replace(case.view, range=common)) if wanted else case
        for index, (pane, own) in enumerate(zip(case.board.pane, shown_cases(case), strict=True)):
            common = _common(self._scales[index])
            if common and isinstance(own, Case) and own.view.shared_range and own.view.range is None:
                case = with_pane(case, index, replace(pane, changes={**pane.changes, "view.range": list(common)}))
        return case

    def framed(self, picture: Picture) -> Picture:
        """Seen through the first cameras, in frames that hold every picture."""
        frames = [
            None if close or not spots else frame_holding(np.array(spots))
            for close, spots in zip(self._close, self._spots, strict=True)
        ]
        return replace(picture, cameras=self.cameras, frames=tuple(frames))


def is_close_up(pane: Pane, camera: Camera) -> bool:
    return camera.scale < _CLOSE_UP * pane.setting.camera.scale


def outline_of(pane: Pane, boxed: bool = False) -> Floats:
    """Points whose convex hull holds what the pane draws."""
    hull = pane.setting.hull
    return np.array(list(product(*pane.setting.bounds.T))) if boxed or hull is None else hull


def frame_holding(spots: Floats) -> Frame:
    low, high = spots.min(axis=0), spots.max(axis=0)
    border = _BORDER * (high - low).max()
    return Frame(low - border, high + border, close_up=False)


def _common(scales: Sequence[ColorScale]) -> tuple[float, float] | None:
    if not scales:
        return None
    low, high = min(scale.low for scale in scales), max(scale.high for scale in scales)
    return max(low, high / MAX_DEPTH) if scales[0].log else low, high
