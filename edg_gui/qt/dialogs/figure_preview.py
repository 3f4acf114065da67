"""A figure as a sheet of paper on a desk."""

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from edg_gui.qt.widgets import theme_colors

_BORDER = 18
_CHECK = 8  # pixels: the squares that show through a transparent figure


class FigurePreview(QWidget):
    resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self._faded = False
        self.setMinimumSize(320, 240)

    def sizeHint(self) -> QSize:
        return QSize(700, 480)

    @property
    def pixels_across(self) -> float:
        return (self.width() - 2 * _BORDER) * self.devicePixelRatioF()

    def show_image(self, image: QImage) -> None:
        self.image, self._faded = image, False
        self.update()

    def fade(self) -> None:
        """Show that the image is not that of the present settings."""
        self._faded = True
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme_colors().border))
            if self.image.isNull():
                return
            room = QSizeF(self.size()) - QSizeF(2 * _BORDER, 2 * _BORDER)
            size = QSizeF(self.image.size()).scaled(room, Qt.AspectRatioMode.KeepAspectRatio).toSize()
            paper = QRectF(
                (self.width() - size.width()) // 2, (self.height() - size.height()) // 2, size.width(), size.height()
            )
            painter.setOpacity(0.35 if self._faded else 1.0)
            painter.fillRect(paper, _checks())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            pixels = size * self.devicePixelRatioF()
            smooth = Qt.TransformationMode.SmoothTransformation
            painter.drawImage(paper, self.image.scaled(pixels, Qt.AspectRatioMode.IgnoreAspectRatio, smooth))


def _checks() -> QBrush:
    tile = QImage(2 * _CHECK, 2 * _CHECK, QImage.Format.Format_RGB32)
    tile.fill(QColor("white"))
    with QPainter(tile) as painter:
        for corner in (0, _CHECK):
            painter.fillRect(corner, corner, _CHECK, _CHECK, QColor("#ececec"))
    return QBrush(tile)
