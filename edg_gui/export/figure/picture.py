"""The panes of a scene on a page, with their titles, axes and colour bars."""

from itertools import groupby
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from edg_gui.export.figure.colorbars import bar_below, bar_beside, category_legend, overflow
from edg_gui.export.figure.flat import FlatLens
from edg_gui.export.figure.framing import frame_round, window_of
from edg_gui.export.figure.page import Page
from edg_gui.export.figure.sheet import MM_PER_INCH, Picture, require_pixels
from edg_gui.scene import Pane
from solver.support import Floats

_STACKED_FROM = 1.9  # width over height: panes this wide go one under another
_WINDOW_PANE = 100.0  # mm: the size of picture for which a scene's line widths are chosen


class Lens(Protocol):
    """How a scene gets into axes: flat, or through a camera."""

    def extremes(self, with_axes: bool) -> Floats:
        """Points (n, 2), in the lengths of `framing`, whose bounding box holds all that is drawn."""

    def dress(self, page: Page, axes: Axes, low: Floats, high: Floats, labelled: tuple[bool, bool]) -> None:
        """Make `axes` show a frame, with the coordinate axes if the page wants them: x and y `labelled` or not."""

    def paint(self, axes: Axes, pane: Pane, pixels: tuple[int, int], dpi: float, weight: float, clip: bool) -> None:
        """Draw `pane` on dressed axes, with images of `pixels`, and lines `weight` times their own size."""


def draw_picture(page: Page, picture: Picture, dpi: float) -> None:
    layout = _Layout(page, picture)
    page.fit(layout.arrange, layout.grid, layout.frame.aspect, rigid=not layout.free, footer=layout.add_legends)
    for axes, pane in zip(layout.axes, picture.scene.panes, strict=True):
        box = axes.get_position(original=True)
        width, height = (max(1, round(length * dpi / MM_PER_INCH)) for length in box.size)
        require_pixels(width, height)
        # Lines shrink with the pane, or a fine mesh would print as a black square; text never does.
        weight = float(np.clip((max(box.size) / _WINDOW_PANE) ** 0.8, 0.25, 1.5))
        layout.lens.paint(axes, pane, (width, height), dpi, weight, layout.frame.close_up)


class _Layout:
    def __init__(self, page: Page, picture: Picture) -> None:
        self.page, self.panes, self.flat = page, picture.scene.panes, picture.scene.flat
        # A note says why a pane has one colour, unless it only points the window's user to a cell.
        self.noted = picture.scene.worst_cell is None
        self.lens = _lens(picture)
        self.frame = frame_round(self.lens.extremes(page.style.axes))
        self.free = self.frame.close_up and page.style.height_mm is not None
        count = len(self.panes)
        tall_page = (page.style.height_mm or 0) * self.frame.aspect > page.style.width_mm
        self.stacked = count > 1 and (tall_page if page.style.height_mm else self.frame.aspect > _STACKED_FROM)
        self.grid = (1, count) if self.stacked else (count, 1)
        self.axes: list[Axes] = []
        runs = groupby(range(count), key=lambda index: self.panes[index].scale) if page.style.colorbar else ()
        self.groups = [(scale, list(indices)) for scale, indices in runs if scale is not None]
        self.ends = [overflow(scale, [self.panes[i] for i in indices]) for scale, indices in self.groups]

    def arrange(self, width: float, height: float) -> None:
        page, count = self.page, len(self.panes)
        frame = window_of(width / height) if self.free else self.frame
        self.axes = []
        for index, pane in enumerate(self.panes):
            axes = page.axes(0, 0, width, height)
            labelled = (index == count - 1, True) if self.stacked else (True, index == 0)
            self.lens.dress(page, axes, frame.low, frame.high, labelled)
            own = page.extent([axes])
            text = page.pane_heading(index, count, f"{pane.title.math}\n{pane.note if self.noted else ''}")
            heading = [page.heading(text, width / 2, height, width + 0.6 * page.em)] if text else []
            x, y = 0.0, 0.0
            if self.axes:
                before, reach = page.extent(self.axes[-1:]), page.extent([axes, *heading])
                x, y = (0, before.y0 - reach.y1 - 0.6 * page.em) if self.stacked else (before.x1 - own.x0 + page.em, 0)
            axes.set_position((x, y, width, height))
            for title in heading:
                left, base = title.get_position()
                title.set_position((left + x, base + y))
            self.axes.append(axes)
        self._add_bars()

    def add_legends(self) -> None:
        for scale, _ in self.groups:
            if scale.categories:
                category_legend(self.page, scale)

    def _add_bars(self) -> None:
        page = self.page
        outside = page.extent(self.axes)
        beside = self.stacked or (len(self.groups) == 1 and self.frame.aspect < 3)
        for (scale, indices), ends in zip(self.groups, self.ends, strict=True):
            box = Bbox.union([self.axes[index].get_position(original=True) for index in indices])
            if scale.categories:
                continue
            if beside:
                # A solid does not fill its pane, and a bar as tall as the pane would outweigh it.
                inset = 0.0 if self.flat else float(np.clip(box.height / 2 - 7 * page.em, 0, 0.15 * box.height))
                bar_beside(page, scale, ends, Bbox.from_extents(box.x0, box.y0 + inset, outside.x1, box.y1 - inset))
            else:
                bar_below(page, scale, ends, box, outside.y0)


def _lens(picture: Picture) -> Lens:
    if picture.scene.flat:
        return FlatLens(picture)
    from edg_gui.export.figure.solid import SolidLens

    return SolidLens(picture)
