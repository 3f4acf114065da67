"""The steps of a mesh in their order, each with what became of it."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from edg_gui.qt.widgets import icon, theme_colors, tooltip
from solver.mesh import Step

_MOST_LINES = 10
_PADDING = 3
_NUMBER, _TEXT, _REMOVE = range(3)


class StepList(QTableWidget):
    """As high as its rows, up to a few. The cross in a row, or Delete, asks for that step's removal."""

    removed = Signal(int)

    def __init__(self) -> None:
        super().__init__(0, 3)
        self._rows: list[tuple[Step, str]] = []
        self.setAccessibleName("Steps of the mesh")
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        columns = self.horizontalHeader()
        columns.hide()
        columns.setMinimumSectionSize(1)
        columns.setSectionResizeMode(_TEXT, QHeaderView.ResizeMode.Stretch)
        columns.resizeSection(_REMOVE, 24)
        self.cellClicked.connect(self._clicked)
        self.hide()

    def show_steps(self, steps: Sequence[Step], troubles: Mapping[int, str]) -> None:
        """`troubles` says, by the index of a step, why it has no effect."""
        before, self._rows = self._rows, [(step, troubles.get(index, "")) for index, step in enumerate(steps)]
        if before == self._rows:
            return
        self.setRowCount(len(steps))
        self.setColumnWidth(_NUMBER, self.fontMetrics().horizontalAdvance(f"{len(steps)}.") + 12)
        changed = [row for row, shown in enumerate(self._rows) if before[row : row + 1] != [shown]]
        for row in changed:
            self._fill(row)
        self.setVisible(bool(steps))
        self._fit_height()
        if changed == [len(steps) - 1]:
            self.scrollToBottom()

    def sizeHintForRow(self, row: int) -> int:
        return super().sizeHintForRow(row) + _PADDING

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self.currentRow() >= 0:
            self.removed.emit(self.currentRow())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.resizeRowsToContents()
            self._fit_height()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            for row in range(self.rowCount()):
                self._fill(row)

    def _clicked(self, row: int, column: int) -> None:
        if column == _REMOVE:
            self.removed.emit(row)

    def _fill(self, row: int) -> None:
        step, trouble = self._rows[row]
        label = step.label[0].upper() + step.label[1:]
        number, text = QTableWidgetItem(f"{row + 1}."), QTableWidgetItem(f"{label}\n{trouble}".strip())
        number.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        number.setForeground(QColor(theme_colors().muted))
        text.setToolTip(tooltip(label))
        if trouble:
            text.setForeground(QColor(theme_colors().error))
        remove = QTableWidgetItem(icon("remove"), "")
        remove.setToolTip("Remove this step (Delete)")
        remove.setData(Qt.ItemDataRole.AccessibleTextRole, "Remove")
        for column, item in enumerate((number, text, remove)):
            self.setItem(row, column, item)
        self.resizeRowToContents(row)

    def _fit_height(self) -> None:
        most = _MOST_LINES * self.fontMetrics().lineSpacing()
        self.setFixedHeight(min(self.verticalHeader().length(), most) + 2 * self.frameWidth())
