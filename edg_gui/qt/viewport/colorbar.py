"""A colour bar, or the legend of categories."""

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetrics, QImage, QPainter, QPen

from edg_gui.qt.viewport.lettering import lettered, paint_fitted, paint_html, paint_text, resized, typeset
from edg_gui.qt.widgets import theme_colors
from edg_gui.scene import ColorScale, palette, position, round_ticks

MARGIN = 10
THICKNESS = 14
MAX_LENGTH = 340
MAX_LEGEND_WIDTH = 260
_TICKS_START = MARGIN + THICKNESS + 7
_LABEL_SIZE = 1.15
_WIDEST_ABOVE = 5.5  # font sizes: a longer label stands upright beside the bar


def column_width(scale: ColorScale, font: QFont) -> int:
    """The room that a bar needs. Ordinary ticks all get the same, so that the panes keep their size."""
    texts = [name for name, _ in scale.categories] or ["−0.00", *(text for _, text in round_ticks(scale)[0])]
    widest = max(QFontMetrics(font).horizontalAdvance(text) for text in texts)
    label = round(lettered(scale.label, resized(font, _LABEL_SIZE)).idealWidth())
    if _stands_upright(scale, font):
        label, widest = 0, widest + QFontMetrics(font).height() + 2
    return min(max(_TICKS_START + widest + 2, MARGIN + label) + MARGIN, MAX_LEGEND_WIDTH)


def bar_rect(column: QRect) -> QRect:
    length = max(20, min(column.height() - 76, MAX_LENGTH))
    return QRect(column.left() + MARGIN, column.center().y() - length // 2 + 16, THICKNESS, length)


def gradient(scale: ColorScale) -> QImage:
    """The colours from left to right, one pixel high."""
    table = np.ascontiguousarray(palette(scale))
    return QImage(table.tobytes(), len(table), 1, table.size, QImage.Format.Format_RGB888).copy()


def paint_scale(painter: QPainter, scale: ColorScale, column: QRect) -> None:
    if scale.categories:
        _paint_legend(painter, scale, column)
        return
    look, bar = theme_colors(), QRectF(bar_rect(column))
    painter.save()
    painter.translate(bar.bottomLeft())
    painter.rotate(-90)
    painter.drawImage(QRectF(0, 0, bar.height(), bar.width()), gradient(scale))
    painter.restore()
    painter.setPen(QPen(QColor(look.border), 1))
    painter.drawRect(bar.adjusted(-0.5, -0.5, 0.5, 0.5))
    marks, power = round_ticks(scale, int(np.clip(bar.height() / 36, 3, 8)))
    for value, text in marks:
        y = np.floor(bar.bottom() - bar.height() * float(position(scale, value))) + 0.5
        painter.setPen(QPen(QColor(look.muted), 1))
        painter.drawLine(QPointF(bar.right() + 0.5, y), QPointF(bar.right() + 3.5, y))
        room = QRectF(column.left() + _TICKS_START, y - 12, column.width() - _TICKS_START, 24)
        paint_text(painter, room, text, look.text, Qt.AlignmentFlag.AlignLeft)
    font = painter.font()
    rows = [typeset(f"×10<sup>{power}</sup>".replace("-", "−"), font)] if power else []
    if _stands_upright(scale, font):
        painter.save()
        painter.translate(column.right() - MARGIN - QFontMetrics(font).height() // 2 + 2, round(bar.center().y()))
        painter.rotate(-90)
        paint_fitted(painter, lettered(scale.label, font), QPointF(), bar.height() + 40, look.text)
        painter.restore()
    else:
        rows.append(lettered(scale.label, resized(font, _LABEL_SIZE)))
    for row, document in enumerate(rows):
        x = max(bar.center().x(), bar.left() + document.idealWidth() / 2)
        paint_html(painter, document, QPointF(x, bar.top() - 20 - 21 * row), look.text)


def _stands_upright(scale: ColorScale, font: QFont) -> bool:
    width = lettered(scale.label, resized(font, _LABEL_SIZE)).idealWidth()
    return not scale.categories and width > _WIDEST_ABOVE * QFontInfo(font).pixelSize()


def _paint_legend(painter: QPainter, scale: ColorScale, column: QRect) -> None:
    look, step = theme_colors(), painter.fontMetrics().height() + 8
    room = max(2, column.height() // step - 1)
    rows = list(scale.categories)
    if len(rows) > room:
        rows[room - 1 :] = [(f"and {len(rows) - room + 1} more", look.base)]
    top = column.center().y() - step * len(rows) / 2
    for row, (name, color) in enumerate(rows):
        y = top + row * step
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(color))
        painter.drawRoundedRect(QRectF(column.left() + MARGIN, y + (step - THICKNESS) / 2, THICKNESS, THICKNESS), 3, 3)
        text = QRectF(column.left() + _TICKS_START, y, column.width() - _TICKS_START - MARGIN, step)
        paint_text(painter, text, name, look.text, Qt.AlignmentFlag.AlignLeft)
    painter.setBrush(Qt.BrushStyle.NoBrush)
