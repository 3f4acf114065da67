"""Marks over the picture. Each has a white rim, so that it shows on any colour."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from edg_gui.qt.viewport.lettering import paint_text
from edg_gui.qt.widgets import theme_colors
from edg_gui.scene import CHALK, MARK


def paint_segments(painter: QPainter, ends: list[QPointF], style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
    """A segment between each two of `ends`."""
    lines = [QLineF(start, end) for start, end in zip(ends[::2], ends[1::2], strict=True)]
    for color, width, dashes in ((CHALK, 3.6, Qt.PenStyle.SolidLine), (MARK, 1.8, style)):
        painter.setPen(QPen(QColor(color), width, dashes, Qt.PenCapStyle.RoundCap))
        painter.drawLines(lines)


def paint_dot(painter: QPainter, centre: QPointF, radius: float = 3.5) -> None:
    painter.setPen(QPen(QColor(CHALK), 1.4))
    painter.setBrush(QColor(MARK))
    painter.drawEllipse(centre, radius, radius)


def paint_tag(painter: QPainter, anchor: QPointF, text: str, room: QRectF) -> None:
    """A short text above and to the right of `anchor`, or wherever else it fits in the `room`."""
    look, metrics = theme_colors(), painter.fontMetrics()
    box = QRectF(0, 0, min(metrics.horizontalAdvance(text) + 14, room.width()), metrics.height() + 6)
    box.moveBottomLeft(anchor + QPointF(9, -7))
    if box.right() > room.right():
        box.moveLeft(max(room.left(), anchor.x() - 9 - box.width()))
    if box.top() < room.top():
        box.moveTop(anchor.y() + 18)
    painter.setPen(QPen(QColor(look.border), 1))
    painter.setBrush(QColor(look.base))
    painter.drawRoundedRect(box.toRect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
    paint_text(painter, box.adjusted(4, 0, -4, 0), text, look.text, Qt.AlignmentFlag.AlignHCenter)
