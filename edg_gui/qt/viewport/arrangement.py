"""Where the panes, their titles and their colour bars go."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRect, QSize
from PySide6.QtGui import QFont, QFontMetrics

from edg_gui.qt.viewport.colorbar import column_width
from edg_gui.scene import ColorScale, Scene
from solver.support import Floats

GAP = 8


@dataclass(frozen=True)
class Arrangement:
    """Panes of one size in a row. A bar follows each run of panes that have one scale."""

    panes: tuple[QRect, ...] = ()
    titles: tuple[QRect, ...] = ()
    bars: tuple[tuple[ColorScale, QRect], ...] = ()

    @property
    def aspect(self) -> float:
        return self.panes[0].width() / self.panes[0].height()

    @property
    def radius(self) -> float:
        """Half the shorter side of a pane, in pixels: the unit of spots."""
        return min(self.panes[0].width(), self.panes[0].height()) / 2

    def pane_at(self, pixel: QPointF) -> int | None:
        return next((index for index, rect in enumerate(self.panes) if rect.contains(pixel.toPoint())), None)

    def spot(self, pane: int, pixel: QPointF) -> Floats:
        offset = pixel - self.panes[pane].toRectF().center()
        return np.array([offset.x(), -offset.y()]) / self.radius

    def pixels(self, pane: int, spots: Floats) -> list[QPointF]:
        centre = self.panes[pane].toRectF().center()
        return [centre + QPointF(x, -y) for x, y in (self.radius * spots.reshape(-1, 2)).tolist()]


def arrange(scene: Scene, size: QSize, font: QFont) -> Arrangement:
    scales = [pane.scale for pane in scene.panes]
    ends = [scale if scale != after else None for scale, after in zip(scales, [*scales[1:], None], strict=True)]
    columns = [GAP if scale is None else column_width(scale, font) for scale in ends]
    width = max(16, (size.width() - GAP - sum(columns)) // len(scales))
    top = QFontMetrics(font).height() + 12
    height = max(16, size.height() - top - GAP)
    panes, titles, bars, left = [], [], [], GAP
    for scale, column in zip(ends, columns, strict=True):
        panes.append(QRect(left, top, width, height))
        titles.append(QRect(left, 2, width, top - 2))
        if scale is not None:
            bars.append((scale, QRect(left + width, top, column, height)))
        left += width + column
    return Arrangement(tuple(panes), tuple(titles), tuple(bars))
