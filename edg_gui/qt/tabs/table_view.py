"""A `Table` on screen."""

import html
import re
from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPointF, QRect, Qt
from PySide6.QtGui import (
    QColor,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QResizeEvent,
    QStaticText,
)
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QTableView

from edg_gui.export import Table
from edg_gui.qt.widgets import theme_colors

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
# In the symbols of errors, integrals and point values, not in names.
_SUBSCRIPT = re.compile(r"(?:(?<=[‖ ∫|][uσ])|(?<=^[uσ])|(?<=h‖))_(h,[xyz]|h|ref|c)\b")
_PADDING = 5  # pixels on each side of a cell's text
_MOST_EXTRA = 28  # pixels by which a column may widen: figures far apart are hard to compare


class TableView(QTableView):
    """Columns fit their text. Where they cannot all fit, those named `dispensable` give way, in that order.

    They also give way to keep the columns to `most`. The tip at either end of a row shows what has given way.
    """

    def __init__(self, dispensable: Sequence[str | tuple[str, ...]] = (), most: int = 100) -> None:
        super().__init__()
        self._model, self._dispensable, self._most = _Model(self), dispensable, most
        self._widths: list[int] = []
        self.setModel(self._model)
        self._header = _Header(Qt.Orientation.Horizontal, self)
        self._header.setStyleSheet("QHeaderView { background: palette(base); }")
        self.setHorizontalHeader(self._header)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        for header in (self.verticalHeader(), self._header):
            header.setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self._header.setFixedHeight(self.fontMetrics().height() + 9)

    @property
    def table(self) -> Table:
        return self._model.table

    @property
    def full_height(self) -> int:
        bar = self.horizontalScrollBar()
        scrolling = bar.sizeHint().height() if bar.maximum() else 0
        return self._header.height() + self.verticalHeader().length() + scrolling

    def show_table(self, table: Table, marked: Collection[tuple[int, int]] = ()) -> None:
        """`marked` cells, by row and column, stand out."""
        scrolled = self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.table, self._model.marked = table, marked
        self._model.endResetModel()
        width_of = self.fontMetrics().horizontalAdvance
        columns = zip([_SUBSCRIPT.sub(r"\1", name) for name in table.header], *table.rows, strict=True)
        self._widths = [min(max(map(width_of, column)), 320) + 2 * _PADDING for column in columns]
        self._fit_columns()
        self.verticalScrollBar().setValue(scrolled)

    def set_faded(self, faded: bool) -> None:
        """Faded figures are out of date."""
        self._model.faded = faded
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        rows = [self.table.rows[row] for row in chosen] or self.table.rows
        QGuiApplication.clipboard().setText("".join("\t".join(row) + "\n" for row in (self.table.header, *rows)))

    def _fit_columns(self) -> None:
        shown, room = dict(enumerate(self._widths)), self.viewport().width()
        for entry in self._dispensable:
            if sum(shown.values()) > room or len(shown) > self._most:
                names = (entry,) if isinstance(entry, str) else entry
                shown = {column: width for column, width in shown.items() if self.table.header[column] not in names}
        self._model.hidden = [column for column in range(len(self._widths)) if column not in shown]
        extra = min(max(room - sum(shown.values()), 0) // max(len(shown), 1), _MOST_EXTRA)
        for column in range(len(self._widths)):
            self.setColumnHidden(column, column not in shown)
            if column in shown:
                self.setColumnWidth(column, shown[column] + extra)


class _Model(QAbstractTableModel):
    table = Table("", (), ())
    marked: Collection[tuple[int, int]] = ()
    hidden: Sequence[int] = ()
    faded = False

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.header)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        is_name = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return str(self.table.header[section]) if is_name else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        cell = self.table.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return str(cell)
        if role == Qt.ItemDataRole.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignLeft if index.column() < self.table.labels else Qt.AlignmentFlag.AlignRight
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.ToolTipRole and self.hidden and index.column() in (0, len(self.table.header) - 1):
            row = self.table.rows[index.row()]
            return ",  ".join(f"{self.table.header[column]}: {row[column]}" for column in self.hidden)
        if role == Qt.ItemDataRole.ToolTipRole and isinstance(value := getattr(cell, "value", None), float):
            return repr(value)
        if role == Qt.ItemDataRole.ForegroundRole and self.faded:
            return QColor(theme_colors().disabled)
        if role == Qt.ItemDataRole.BackgroundRole and (index.row(), index.column()) in self.marked:
            return QColor(theme_colors().notice)
        return None


class _Header(QHeaderView):
    """Plain headings, with real subscripts."""

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        model, colors = self.model(), theme_colors()
        assert isinstance(model, _Model)
        markup = _SUBSCRIPT.sub(r"<sub>\1</sub>", html.escape(model.table.header[section]))
        text = QStaticText(f"<nobr>{markup}</nobr>")
        text.setTextFormat(Qt.TextFormat.RichText)
        text.prepare(font=self.font())
        left = rect.left() + 3 if section < model.table.labels else rect.right() - 2 - text.size().width()
        painter.fillRect(rect, QColor(colors.base))
        painter.fillRect(rect.left(), rect.bottom(), rect.width(), 1, QColor(colors.border))
        painter.setFont(self.font())
        painter.setPen(QColor(colors.muted))
        painter.drawStaticText(QPointF(left, rect.top() + (rect.height() - self.fontMetrics().height()) / 2), text)
