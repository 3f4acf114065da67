"""Pinned points and point sources, painted over the picture: a dot or a diamond, and a name."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from edg_gui.qt.viewport.lettering import resized
from edg_gui.scene import Pin

_RADIUS, _DIAGONAL = 3.8, 5.5  # pixels


def paint_pin(painter: QPainter, pin: Pin, centre: QPointF, room: QRectF) -> None:
    """Black and white, which show on any colour. The name keeps within the `room`."""
    if not room.contains(centre):
        return
    black, white = QColor("black"), QColor("white")
    painter.setPen(QPen(white if pin.is_source else black, 1.3))
    painter.setBrush(black if pin.is_source else white)
    if pin.is_source:
        painter.drawPolygon(
            QPolygonF([centre + QPointF(*way) * _DIAGONAL for way in ((1, 0), (0, 1), (-1, 0), (0, -1))])
        )
    else:
        painter.drawEllipse(centre, _RADIUS, _RADIUS)
    name = QPainterPath()
    name.addText(0, 0, resized(painter.font(), 0.95), pin.name)
    size = name.boundingRect().size()
    x = 6 if centre.x() + size.width() + 9 < room.right() else -8 - size.width()
    y = -5 if centre.y() - size.height() - 8 > room.top() else 5 + size.height()
    name.translate(QPointF((centre + QPointF(x, y)).toPoint()))
    painter.strokePath(name, QPen(white, 3, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin))
    painter.fillPath(name, black)
