"""A matplotlib figure in the window's font and colours. Importing this module loads matplotlib."""

import time
from collections.abc import Callable, Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from PySide6.QtCore import QEvent, QSize, QTimer
from PySide6.QtGui import QColor, QFontInfo, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from edg_gui.export.figure import ON_DARK, ON_WHITE, Size, house_style, pixels_of
from edg_gui.qt.widgets import is_dark, theme_colors

_DPI = 96  # of logical pixels
_TURN_SECONDS = 0.01


class Canvas(QWidget):
    """`compose` fills the empty `figure`, and is called again when the size or the theme changes.

    matplotlib must stay on the GUI thread, so a figure is made in short turns between events, while the last one stays
    on screen; a `compose` that is a generator may be interrupted where it yields.
    Lengths are in font sizes. Margins are fixed, because a layout engine would draw everything twice.
    """

    def __init__(self, compose: Callable[[], Iterator[None] | None]) -> None:
        super().__init__()
        self.figure, self._image = Figure(), QImage()
        self._compose = compose
        self._turns: Iterator[None] = iter(())
        self._stale = False
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._take_turn)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    @property
    def em(self) -> float:
        """The size of the font in logical pixels."""
        return 0.92 * QFontInfo(self.font()).pixelSize()

    @property
    def room(self) -> Size:
        return self.width() / self.em, self.height() / self.em

    @property
    def colors(self) -> Sequence[str]:
        return ON_DARK if is_dark() else ON_WHITE

    def add_axes(self, x: float, y: float, size: Size) -> Axes:
        width, height = self.room
        return self.figure.add_axes((x / width, y / height, size[0] / width, size[1] / height))

    def keep_labels_right_of(self, axes: Axes, x: float) -> None:
        """Narrow `axes` if long numbers push the labels of their y axis past x."""
        labels, box = axes.yaxis.get_tightbbox(), axes.get_position()
        over = 0.0 if labels is None else (x + 0.3) / self.room[0] - labels.x0 / self.figure.bbox.width
        if 0 < over < box.width:
            axes.set_position((box.x0 + over, box.y0, box.width - over, box.height))

    def add_legend(self, lines: Sequence[Line2D]) -> float:
        """Put a legend along the top, and return the height that it takes."""
        widths = [0.56 * len(str(line.get_label()).replace("$", "")) + 3.5 for line in lines]
        columns = len(lines) if sum(widths) <= self.room[0] else max(1, int(self.room[0] // max(widths)))
        self.figure.legend(handles=lines, loc="upper center", ncols=columns, borderaxespad=0.3)
        return 0.5 + 1.3 * -(-len(lines) // columns)

    def draw_idle(self) -> None:
        """A figure that is under way is finished first, or none would appear while the content keeps changing."""
        self._stale = True
        self._timer.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme_colors().base))
            painter.drawImage(0, 0, self._image)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._turns = iter(())
        self.draw_idle()

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange) and hasattr(self, "_timer"):
            self.draw_idle()
        return super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(400, 120)

    def minimumSizeHint(self) -> QSize:
        return QSize(10, 10)

    def _take_turn(self) -> None:
        end = time.monotonic() + _TURN_SECONDS
        with house_style("sans", self.em * 72 / _DPI, theme_colors().text):
            for _ in self._turns:
                if time.monotonic() > end:
                    return
        if self._stale:
            self._turns, self._stale = self._drawing(), False
        else:
            self._timer.stop()

    def _drawing(self) -> Iterator[None]:
        if min(self.room) <= 7:
            self.figure, self._image = Figure(), QImage()
            self.update()
            return
        ratio = self.devicePixelRatioF()
        size = self.width() / _DPI, self.height() / _DPI
        self.figure = figure = Figure(size, _DPI * ratio, facecolor=theme_colors().base)
        FigureCanvasAgg(figure)
        # The first call builds the grammar. A new tab is empty, so that is done before a run wants the interpreter too.
        MathTextParser("path").parse("$1$")
        yield
        yield from self._compose() or ()
        self._image = QImage(*(yield from pixels_of(figure)), QImage.Format.Format_RGBA8888).copy()
        self._image.setDevicePixelRatio(ratio)
        self.update()
