"""Mathematical labels and numbers, painted by Qt."""

from PySide6.QtCore import QPointF, QRectF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QFontInfo,
    QGuiApplication,
    QPainter,
    QPalette,
    QTextDocument,
)

from edg_gui.qt.widgets import inked, theme_colors
from edg_gui.scene import Label, ink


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


def lettered(label: Label, font: QFont) -> QTextDocument:
    """A user's mathematics is an image in it, and is marked where it could not be typeset."""
    if label.fault:
        return typeset(f"<u style='color: {theme_colors().error}'>{label.html}</u>", font)
    if not label.typeset:
        return typeset(label.html, font)
    ratio = max(screen.devicePixelRatio() for screen in QGuiApplication.screens())
    image = inked(ink(label.math, 1.05 * QFontInfo(font).pixelSize() * ratio, "dejavusans"))
    size = f"width={image.width() / ratio} height={image.height() / ratio}"
    document = typeset(f"<img src=ink {size} style='vertical-align: middle'>", font)
    document.addResource(QTextDocument.ResourceType.ImageResource, QUrl("ink"), image)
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


def paint_fitted(painter: QPainter, document: QTextDocument, centre: QPointF, room: float, color: str) -> None:
    """Made smaller, if it is wider than the `room`."""
    factor = min(1.0, room / max(1.0, document.idealWidth()))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, factor < 1)
    painter.translate(centre.toPoint())
    painter.scale(factor, factor)
    paint_html(painter, document, QPointF(), color)
    painter.restore()


def paint_text(painter: QPainter, rect: QRectF, text: str, color: str, alignment: Qt.AlignmentFlag) -> None:
    """Plain text, shortened to fit."""
    painter.setPen(QColor(color))
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(rect.width()))
    painter.drawText(rect, alignment | Qt.AlignmentFlag.AlignVCenter, fitted)
