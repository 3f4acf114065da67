"""Lines that belong to the picture and help to read it: the frames of insets, and the axis of height."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from edg_gui.model import Camera
from edg_gui.qt.viewport.arrangement import Arrangement
from edg_gui.qt.viewport.lettering import paint_html, paint_text, resized, typeset
from edg_gui.qt.widgets import theme_colors
from edg_gui.scene import CHALK, INK, Loupe, Pane, height_post, position, project, round_ticks

_TICK = 4
_SHORTEST_AXIS = 30


def paint_loupe(painter: QPainter, arrangement: Arrangement, pane: int, loupe: Loupe) -> None:
    source, target = (arrangement.rect(pane, each) for each in (loupe.source, loupe.target))
    ends = arrangement.pixels(pane, loupe.connectors)
    lines = [QLineF(start, end) for start, end in zip(ends[::2], ends[1::2], strict=True)]
    painter.save()
    painter.setClipRect(arrangement.panes[pane])
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for color, rim in ((CHALK, 1.4), (INK, 0.0)):
        painter.setPen(QPen(QColor(color), 0.9 + rim))
        painter.drawLines(lines)
        painter.setPen(QPen(QColor(color), 1.4 + rim, j=Qt.PenJoinStyle.MiterJoin))
        painter.drawRects([source, target])
    painter.restore()


def paint_height_axis(
    painter: QPainter, arrangement: Arrangement, index: int, pane: Pane, camera: Camera, parallel: bool
) -> None:
    """Heights follow the colour bar, so the axis has the bar's numbers."""
    if not pane.setting.height or pane.scale is None:
        return
    post, room = height_post(pane.setting.bounds, pane.setting.height, camera, parallel), arrangement.tile(index)
    foot, top = arrangement.pixels(index, project(camera, parallel, post))
    if (length := QLineF(foot, top).length()) < _SHORTEST_AXIS or not room.contains(foot.toPoint()):
        return
    most = int(np.clip(length / 24, 3, 7))
    ticks, power = round_ticks(pane.scale, most)
    ticks = ticks[:: 2 if len(ticks) > most else 1]
    heights = position(pane.scale, [value for value, _ in ticks])[:, None]
    places = arrangement.pixels(index, project(camera, parallel, post[0] + heights * (post[1] - post[0])))
    texts, color = [text for _, text in ticks], theme_colors().muted
    painter.save()
    painter.setClipRect(room.adjusted(-8, 0, 0, 0))
    painter.setFont(resized(painter.font(), 0.9))
    width = max((painter.fontMetrics().horizontalAdvance(text) for text in texts), default=0) + 2
    side = -1 if min(foot.x(), top.x()) - width - 2 * _TICK >= room.left() - 8 else 1
    painter.setPen(QPen(QColor(color), 1))
    painter.drawLine(foot, top)
    if power:
        factor = typeset(f"×10<sup>{power}</sup>".replace("-", "−"), painter.font())
        paint_html(painter, factor, top + QPointF(0, 16 if top.y() > foot.y() else -16), color)
    for place, text in zip(places, texts, strict=True):
        painter.drawLine(place, place + QPointF(side * _TICK, 0))
        left = place.x() + side * (_TICK + 3) - (width if side < 0 else 0)
        alignment = Qt.AlignmentFlag.AlignRight if side < 0 else Qt.AlignmentFlag.AlignLeft
        paint_text(painter, QRectF(left, place.y() - 10, width, 20), text, color, alignment)
    painter.restore()
