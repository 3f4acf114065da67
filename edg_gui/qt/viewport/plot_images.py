"""The panes of a board that are plots, each drawn once for its size and theme."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QFontInfo, QImage, QPainter

from edg_gui.qt.widgets import is_dark, theme_colors
from edg_gui.scene import Scene

_DPI = 96  # of logical pixels
_EDGE = 0.8  # font sizes round a plot, for its last ticks and its labels


class PlotImages:
    def __init__(self) -> None:
        self._images: dict[tuple[object, ...], QImage] = {}

    def paint(self, painter: QPainter, scene: Scene, rects: Sequence[QRect], ratio: float) -> None:
        known, self._images = self._images, {}
        em = 0.88 * QFontInfo(painter.font()).pixelSize()
        for pane, rect in zip(scene.panes, rects, strict=True):
            if pane.plot is not None:
                key = pane.plot, rect.width(), rect.height(), ratio, is_dark()
                self._images[key] = known[key] if key in known else _drawn(pane.plot, rect.size(), ratio, em)
                painter.drawImage(rect, self._images[key])


def _drawn(plot: object, size: QSize, ratio: float, em: float) -> QImage:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from edg_gui.export.figure import ON_DARK, ON_WHITE, Plot, draw_plot, house_style, plot_box

    assert isinstance(plot, Plot)
    room = size.width() / em, size.height() / em
    with house_style("sans", em * 72 / _DPI, theme_colors().text):
        figure = Figure((size.width() / _DPI, size.height() / _DPI), _DPI * ratio, facecolor="none")
        x, y, width, height = plot_box(plot, (room[0] - 2 * _EDGE, room[1] - 1.5 * _EDGE))
        if min(width, height) > 1:
            axes = figure.add_axes(((x + _EDGE) / room[0], (y + _EDGE) / room[1], width / room[0], height / room[1]))
            draw_plot(axes, plot, (width, height), round(width * em * ratio), ON_DARK if is_dark() else ON_WHITE)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    pixels = canvas.buffer_rgba()
    return QImage(bytes(pixels), pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888).copy()
