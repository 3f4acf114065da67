"""The panes of a board that are plots, each drawn once for its size and theme."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, QRect, QTimer, Signal
from PySide6.QtGui import QFontInfo, QImage, QPainter

from edg_gui.qt.widgets import is_dark, theme_colors
from edg_gui.scene import Scene

_DPI = 96  # of logical pixels
_EDGE = 0.8  # font sizes round a plot, for its last ticks and its labels


class _Order(NamedTuple):
    plot: object
    width: int
    height: int
    ratio: float
    em: float
    dark: bool


class PlotImages(QObject):
    """matplotlib must stay on the GUI thread, so a plot is drawn in short turns between events."""

    drawn = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._images: dict[_Order, QImage] = {}
        self._begun: dict[_Order, Iterator[QImage | None]] = {}
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._take_turn)

    def paint(self, painter: QPainter, scene: Scene, rects: Sequence[QRect], ratio: float, complete: bool) -> None:
        """Unless the picture must be `complete`, a plot that is not ready is left out, or stretched to size."""
        em = 0.88 * QFontInfo(painter.font()).pixelSize()
        orders = [
            (_Order(pane.plot, rect.width(), rect.height(), ratio, em, is_dark()), rect)
            for pane, rect in zip(scene.panes, rects, strict=True)
            if pane.plot is not None
        ]
        self._begun = {each: self._begun.get(each) or _turns(each) for each, _ in orders if each not in self._images}
        while complete and self._begun:
            self._take_turn()
        latest = {order.plot: order for order in self._images}
        shown = [(order if order in self._images else latest.get(order.plot), rect) for order, rect in orders]
        self._images = {order: self._images[order] for order, _ in shown if order}
        for order, rect in shown:
            if order:
                painter.drawImage(rect, self._images[order])
        if self._begun:
            self._timer.start()

    def _take_turn(self) -> None:
        from edg_gui.export.figure import house_style

        if (order := next(iter(self._begun), None)) is None:
            self._timer.stop()
            return
        with house_style("sans", order.em * 72 / _DPI, theme_colors().text):
            image = next(self._begun[order], QImage())
        if image is not None:
            self._images[order] = image
            del self._begun[order]
            self.drawn.emit()


def _turns(order: _Order) -> Iterator[QImage | None]:
    """The image, after nothing for each of the turns that it takes."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    from edg_gui.export.figure import ON_DARK, ON_WHITE, Plot, draw_plot, pixels_of, plot_box

    plot, em = order.plot, order.em
    assert isinstance(plot, Plot)
    room = order.width / em, order.height / em
    x, y, width, height = plot_box(plot, (room[0] - 2 * _EDGE, room[1] - 1.5 * _EDGE))
    if min(width, height) <= 1:
        return
    figure = Figure((order.width / _DPI, order.height / _DPI), _DPI * order.ratio, facecolor="none")
    FigureCanvasAgg(figure)
    axes = figure.add_axes(((x + _EDGE) / room[0], (y + _EDGE) / room[1], width / room[0], height / room[1]))
    yield None
    draw_plot(axes, plot, (width, height), round(width * em * order.ratio), ON_DARK if order.dark else ON_WHITE)
    pixels = yield from pixels_of(figure)
    yield QImage(*pixels, QImage.Format.Format_RGBA8888).copy()
