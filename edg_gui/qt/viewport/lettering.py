"""Mathematical labels and numbers, painted by Qt."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QAbstractTextDocumentLayout, QColor, QFont, QPainter, QPalette, QTextDocument


def number(value: float, digits: int = 6) -> str:
    return f"{value:z.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace("-", "−")


def resized(font: QFont, factor: float) -> QFont:
    font = QFont(font)
    if font.pointSizeF() > 0:
        font.setPointSizeF(font.pointSizeF() * factor)
    else:
        font.setPixelSize(round(font.pixelSize() * factor))
    return font


def typeset(html: str, font: QFont) -> QTextDocument:
    document = QTextDocument()
    document.setDocumentMargin(0)
    document.setDefaultFont(font)
    document.setHtml(html)
    return document


def paint_html(painter: QPainter, document: QTextDocument, centre: QPointF, color: QColor | str) -> None:
    context = QAbstractTextDocumentLayout.PaintContext()
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.Text, QColor(color))
    context.palette = palette
    painter.save()
    painter.translate(round(centre.x() - document.idealWidth() / 2), round(centre.y() - document.size().height() / 2))
    document.documentLayout().draw(painter, context)
    painter.restore()


def paint_text(painter: QPainter, rect: QRectF, text: str, color: str, alignment: Qt.AlignmentFlag) -> None:
    """Plain text, shortened to fit."""
    painter.setPen(QColor(color))
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(rect.width()))
    painter.drawText(rect, alignment | Qt.AlignmentFlag.AlignVCenter, fitted)
