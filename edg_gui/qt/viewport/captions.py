"""What is written round the panes: titles, remarks, colour bars and the directions of the axes."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from edg_gui.model import Camera
from edg_gui.qt.viewport.arrangement import Arrangement
from edg_gui.qt.viewport.colorbar import paint_scale
from edg_gui.qt.viewport.lettering import paint_text, resized
from edg_gui.qt.widgets import theme_colors
from edg_gui.scene import Pane, Scene, frame

_AXIS_COLORS = ("#d9534f", "#3fa45b", "#3f83d9")
_AXIS_LENGTH = 20


def paint_captions(painter: QPainter, scene: Scene, arrangement: Arrangement, camera: Camera) -> None:
    for pane, rect in zip(scene.panes, arrangement.titles, strict=True):
        _paint_title(painter, pane, QRectF(rect))
    for scale, column in arrangement.bars:
        paint_scale(painter, scale, column)
    if not scene.flat:
        _paint_axes(painter, camera, arrangement.panes[0].toRectF().bottomLeft() + QPointF(30, -30), scene.dim)


def _paint_title(painter: QPainter, pane: Pane, rect: QRectF) -> None:
    look, plain = theme_colors(), painter.font()
    bold = QFont(plain)
    bold.setWeight(QFont.Weight.DemiBold)
    title = QFontMetrics(bold).horizontalAdvance(pane.title.plain) + 2
    note = QFontMetrics(plain).horizontalAdvance(pane.note) + 14 if pane.note else 0
    rect = rect.adjusted(max(0.0, (rect.width() - title - note) / 2), 0, 0, 0)
    painter.setFont(bold)
    paint_text(painter, rect, pane.title.plain, look.text, Qt.AlignmentFlag.AlignLeft)
    painter.setFont(plain)
    paint_text(painter, rect.adjusted(title + 10, 0, 0, 0), pane.note, look.muted, Qt.AlignmentFlag.AlignLeft)


def _paint_axes(painter: QPainter, camera: Camera, origin: QPointF, dim: int) -> None:
    painter.save()
    painter.setFont(resized(painter.font(), 0.9))
    axes = frame(camera).T[:dim]
    for axis in np.argsort(axes[:, 2]):
        right, up, _ = axes[axis]
        if (length := np.hypot(right, up)) < 0.1:
            continue
        step = QPointF(right, -up)
        painter.setPen(QPen(QColor(_AXIS_COLORS[axis]), 1.6, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(origin, origin + step * _AXIS_LENGTH)
        name = origin + step * (_AXIS_LENGTH + 7 / length)
        painter.drawText(QRectF(name.x() - 9, name.y() - 10, 18, 18), Qt.AlignmentFlag.AlignCenter, "xyz"[axis])
    painter.restore()
