"""What is written round the panes: titles, headings, remarks, colour bars and the directions of the axes."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from edg_gui.model import Camera, pane_letter
from edg_gui.qt.viewport.arrangement import Arrangement
from edg_gui.qt.viewport.colorbar import paint_scale
from edg_gui.qt.viewport.lettering import lettered, paint_fitted, paint_html, paint_text, resized
from edg_gui.qt.widgets import theme_colors
from edg_gui.scene import Label, Pane, Scene, frame

_AXIS_COLORS = ("#d9534f", "#3fa45b", "#3f83d9")
_AXIS_LENGTH = 20
_LETTER_WIDTH = 28


def paint_captions(painter: QPainter, scene: Scene, arrangement: Arrangement, cameras: Sequence[Camera]) -> None:
    look = theme_colors()
    for index, (pane, rect) in enumerate(zip(scene.panes, arrangement.titles, strict=True)):
        room = QRectF(rect)
        if scene.is_board:
            paint_text(painter, room.adjusted(5, 0, 0, 0), pane_letter(index), look.muted, Qt.AlignmentFlag.AlignLeft)
            room.adjust(_LETTER_WIDTH, 0, 0, 0)
        _paint_title(painter, pane.title, pane.note, room, rect.toRectF().center().x())
        if pane.trouble:
            _paint_trouble(painter, pane, arrangement.panes[index].toRectF())
    for label, rect in zip(scene.column_titles, arrangement.column_titles, strict=True):
        _paint_title(painter, label, "", QRectF(rect).adjusted(_LETTER_WIDTH, 0, 0, 0), rect.toRectF().center().x())
    for label, rect in zip(scene.row_titles, arrangement.row_titles, strict=True):
        painter.save()
        painter.translate(rect.bottomLeft())
        painter.rotate(-90)
        _paint_title(painter, label, "", QRectF(0, 0, rect.height(), rect.width()), rect.height() / 2)
        painter.restore()
    for scale, column in arrangement.bars:
        paint_scale(painter, scale, column)
    # One set of axes for each camera, in the last row that has it.
    width = scene.grid[0]
    order = sorted(range(len(cameras)), key=lambda index: (index // width, -index))
    for camera, index in {cameras[i]: i for i in order if not scene.panes[i].setting.flat}.items():
        corner = arrangement.panes[index].toRectF().bottomLeft()
        _paint_axes(painter, camera, corner + QPointF(30, -30), scene.panes[index].setting.dim)


def _paint_title(painter: QPainter, label: Label, note: str, room: QRectF, middle: float) -> None:
    """About `middle`, as far as the `room` allows."""
    look, plain = theme_colors(), painter.font()
    bold = QFont(plain)
    bold.setWeight(QFont.Weight.DemiBold)
    document = lettered(label, bold)
    title = document.idealWidth() + 2
    remark = QFontMetrics(plain).horizontalAdvance(note) + 14 if note else 0
    rect = room.adjusted(max(0.0, middle - (title + remark) / 2 - room.left()), 0, 0, 0)
    if title <= rect.width():
        paint_html(painter, document, QPointF(rect.left() + title / 2, rect.center().y()), look.text)
    elif label.typeset:
        paint_fitted(painter, document, room.center(), room.width(), look.text)
    else:
        painter.setFont(bold)
        paint_text(painter, room, label.plain, look.error if label.fault else look.text, Qt.AlignmentFlag.AlignLeft)
        painter.setFont(plain)
    paint_text(painter, rect.adjusted(title + 10, 0, 0, 0), note, look.muted, Qt.AlignmentFlag.AlignLeft)


def _paint_trouble(painter: QPainter, pane: Pane, room: QRectF) -> None:
    look, flags = theme_colors(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    box = painter.boundingRect(room.adjusted(12, 8, -12, -8), flags, pane.trouble).adjusted(-6, -4, 6, 4) & room
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(look.notice))
    painter.drawRoundedRect(box, 4, 4)
    painter.setPen(QColor(look.text))
    # Where it does not fit, its beginning is what matters.
    flags = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
    painter.drawText(box.adjusted(5, 3, -5, -3), flags, pane.trouble)
    painter.restore()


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
