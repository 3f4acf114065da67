"""Where the panes, their titles and headings, and their colour bars go."""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, QSize
from PySide6.QtGui import QFont, QFontMetrics

from edg_gui.qt.viewport.colorbar import column_width
from edg_gui.scene import ColorScale, Scene, color_bars
from solver.support import Floats

GAP = 8
_WIDEST = 1.25  # how much wider than what it shows a pane of a grid may be


@dataclass(frozen=True)
class Arrangement:
    """Panes of one size in a grid. A bar follows each block of panes that have one scale."""

    panes: tuple[QRect, ...] = ()
    titles: tuple[QRect, ...] = ()
    bars: tuple[tuple[ColorScale, QRect], ...] = ()
    row_titles: tuple[QRect, ...] = ()
    column_titles: tuple[QRect, ...] = ()

    @property
    def aspect(self) -> float:
        return self.panes[0].width() / self.panes[0].height()

    @property
    def radius(self) -> float:
        """Half the shorter side of a pane, in pixels: the unit of spots."""
        return min(self.panes[0].width(), self.panes[0].height()) / 2

    def pane_at(self, pixel: QPointF) -> int | None:
        return next((index for index, rect in enumerate(self.panes) if rect.contains(pixel.toPoint())), None)

    def tile(self, pane: int) -> QRect:
        """A pane with its title."""
        return self.panes[pane].united(self.titles[pane])

    def tile_at(self, pixel: QPointF) -> int | None:
        return next((index for index in range(len(self.panes)) if self.tile(index).contains(pixel.toPoint())), None)

    def spot(self, pane: int, pixel: QPointF) -> Floats:
        offset = pixel - self.panes[pane].toRectF().center()
        return np.array([offset.x(), -offset.y()]) / self.radius

    def rect(self, pane: int, spots: Floats) -> QRectF:
        """The pixels between two spots."""
        first, second = self.pixels(pane, spots)
        return QRectF(first, second).normalized()

    def pixels(self, pane: int, spots: Floats) -> list[QPointF]:
        centre = self.panes[pane].toRectF().center()
        return [centre + QPointF(x, -y) for x, y in (self.radius * spots.reshape(-1, 2)).tolist()]


def arrange(scene: Scene, size: QSize, font: QFont) -> Arrangement:
    (columns, rows), bars, line = scene.grid, color_bars(scene), QFontMetrics(font).height()
    gutters = [
        max([GAP, *(column_width(bar.scale, font) for bar in bars if bar.columns[-1] == column)])
        for column in range(columns)
    ]
    title = line + (12 if rows == 1 else 6)
    # Where the first row has only letters over it, the headings go between them.
    own_line = scene.column_titles and any(pane.title.plain or pane.note for pane in scene.panes[:columns])
    top, left = line + 4 if own_line else 0, GAP + (line + 6 if scene.row_titles else 0)
    width = max(16, (size.width() - left - sum(gutters)) // columns)
    height = max(16, (size.height() - top - GAP) // rows - title)
    if rows > 1 and (spare := width - round(height * _WIDEST * _aspect(scene))) > 0:
        width, left = width - spare, left + spare * columns // 2
    lefts = list(accumulate((width + gutter for gutter in gutters), initial=left))
    tops = [top + title + row * (height + title) for row in range(rows)]
    panes = [QRect(x, y, width, height) for y in tops for x in lefts[:-1]][: len(scene.panes)]
    places = [
        QRect(lefts[column] + width, tops[bar.rows[0]], gutters[column], len(bar.rows) * (height + title) - title)
        for bar in bars
        for column in bar.columns[-1:]
    ]
    return Arrangement(
        tuple(panes),
        tuple(QRect(pane.left(), pane.top() - title + 2, width, title - 2) for pane in panes),
        tuple((bar.scale, place) for bar, place in zip(bars, places, strict=True)),
        tuple(QRect(left - line - 6, y, line + 4, height) for y in tops[: len(scene.row_titles)]),
        tuple(QRect(x, 2, width, title - 2) for x in lefts[: len(scene.column_titles)]),
    )


def _aspect(scene: Scene) -> float:
    """Width over height of the widest thing that a pane shows. Solids, plots and messages can use some width."""
    sizes = [np.ptp(pane.setting.bounds, axis=0) for pane in scene.panes if pane.layers and pane.setting.flat]
    least = 1.0 if len(sizes) == len(scene.panes) else 1.2
    return max([least, *(float(x / y) for x, y, _ in sizes)])
