"""A matplotlib canvas in the window's font and colours. Importing this module loads matplotlib."""

from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.backends.backend_qtagg import FigureCanvasQTAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QFontInfo, QResizeEvent

from edg_gui.export.figure import ON_DARK, ON_WHITE, Size, house_style
from edg_gui.qt.widgets import is_dark, theme_colors

_DPI = 96  # of logical pixels


class Canvas(FigureCanvasQTAgg):
    """`compose` fills the empty figure, and is called again when the size or the theme changes.

    Lengths are in font sizes. Margins are fixed, because a layout engine would draw everything twice.
    """

    def __init__(self, compose: Callable[[], None]) -> None:
        super().__init__(Figure(dpi=_DPI))
        self._compose = compose
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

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

    def draw(self) -> None:
        colors = theme_colors()
        with house_style("sans", self.em * 72 / _DPI, colors.text):
            self.figure.clear()
            self.figure.set_facecolor(colors.base)
            if min(self.room) > 7:
                self._compose()
            super().draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if not event.size().isEmpty():
            super().resizeEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_compose"):
            self.draw_idle()

    def sizeHint(self) -> QSize:
        return QSize(400, 120)
