"""The examples, as pictures to click."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel, QPushButton, QScrollArea, QWidget

from edg_gui.locations import RESOURCES
from edg_gui.model import EXAMPLES, Example
from edg_gui.qt.widgets import Note, column, heading

_COLUMNS = 4


class Gallery(QDialog):
    chosen = Signal(object)  # an Example

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Examples")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        page = QWidget()
        grid = QGridLayout(page)
        grid.setSpacing(10)
        self.tiles = {example.name: self._tile(example) for example in EXAMPLES}
        for index, tile in enumerate(self.tiles.values()):
            grid.addWidget(tile, *divmod(index, _COLUMNS))
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setWidget(page)
        column(area, on=self)
        wanted = page.sizeHint() + QSize(area.verticalScrollBar().sizeHint().width(), 0)
        self.setMinimumWidth(page.minimumSizeHint().width() + area.verticalScrollBar().sizeHint().width())
        self.resize(wanted.boundedTo(self.screen().availableSize() * 0.9))

    def _tile(self, example: Example) -> QPushButton:
        tile = QPushButton(autoDefault=True)
        tile.setProperty("role", "tile")
        tile.setAccessibleName(example.title)
        tile.clicked.connect(partial(self._open, example))
        picture, summary = QLabel(alignment=Qt.AlignmentFlag.AlignCenter), Note()
        thumbnail = QPixmap(RESOURCES / "gallery" / f"{example.name}.png")
        thumbnail.setDevicePixelRatio(2)
        picture.setPixmap(thumbnail)
        picture.setFixedHeight(150)
        layout = column(picture, heading(example.title), summary, on=tile)
        summary.say(example.summary)
        layout.setContentsMargins(10, 10, 10, 8)
        layout.addStretch()
        tile.setMinimumSize(32 * self.fontMetrics().averageCharWidth(), 180 + 5 * self.fontMetrics().lineSpacing())
        return tile

    def _open(self, example: Example) -> None:
        self.accept()
        self.chosen.emit(example)
