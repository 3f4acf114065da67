"""Reproduce the paper: Tables 1 to 3 computed again, beside the printed numbers."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QPushButton, QTabWidget, QVBoxLayout, QWidget

from edg_gui.export import Table, paper_tables
from edg_gui.model import CITATION, EXPLANATION, ROW_COUNT, PaperRow, reproduce
from edg_gui.qt.session import Session
from edg_gui.qt.tabs import TableButtons, TableView, plain_label
from edg_gui.qt.widgets import show_error
from solver.support import Progress

_NOTABLE = 0.002  # a relative difference that four printed digits do not explain


class PaperDialog(QDialog):
    """It starts at once, and the tables fill in. The case in the window is left alone."""

    def __init__(self, session: Session, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Reproduce the paper")
        self.rows: list[PaperRow] = []
        self.worker = session.new_worker()
        self.pages, self.views = QTabWidget(documentMode=True), []
        for table in paper_tables([]):
            self.views.append(TableView())
            self.pages.addTab(self.views[-1], table.title)
        self.table_buttons = TableButtons(session, lambda: [self.views[self.pages.currentIndex()].table])
        self.status, self.bar = plain_label(role="heading"), QProgressBar(textVisible=False, maximum=1000)
        self.run_button, close_button = QPushButton("Cancel"), QPushButton("Close", default=True)
        bottom = QHBoxLayout()
        bottom.addWidget(self.status, 3)
        bottom.addWidget(self.bar, 1)
        for widget in (self.table_buttons, self.run_button, close_button):
            bottom.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(CITATION, "muted"))
        layout.addWidget(self.pages, 1)
        layout.addWidget(plain_label(EXPLANATION.replace("\n\n", "\n")))
        layout.addLayout(bottom)
        self.resize(940, min(700, self.screen().availableSize().height() - 60))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        close_button.clicked.connect(self.reject)
        self.run_button.clicked.connect(self._run_or_cancel)
        self.worker.partial.connect(self._add_row)
        self.worker.progressed.connect(self._progressed)
        self.worker.failed.connect(self._failed)
        self.worker.busy_changed.connect(self._update)
        self._run_or_cancel()

    def done(self, result: int) -> None:
        self.worker.cancel()
        super().done(result)

    def _run_or_cancel(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
        else:
            self.rows = []
            self.worker.submit(_reproduce)

    def _add_row(self, row: PaperRow) -> None:
        self.rows.append(row)
        self._update()

    def _progressed(self, stage: str, fraction: float) -> None:
        self.bar.setValue(round(fraction * self.bar.maximum()))

    def _failed(self, error: Exception) -> None:
        show_error(self, error)

    def _update(self) -> None:
        marked = 0
        for view, table in zip(self.views, paper_tables(self.rows), strict=True):
            differing = set(_differing(table))
            view.show_table(table, differing)
            marked += len(differing)
        count, busy = len(self.rows), self.worker.busy
        self.bar.setVisible(busy)
        self.run_button.setText("Cancel" if busy else "Run again")
        self.table_buttons.setEnabled(bool(count))
        done = "" if count == ROW_COUNT else f"{count} of {ROW_COUNT} rows. "
        agreeing = f"{3 * count - marked} of {3 * count} numbers agree (errors within {_NOTABLE:.1%})"
        self.status.setText(done + agreeing + ("; the others are marked." if marked else "."))


def _reproduce(progress: Progress, emit: Callable[[PaperRow], None]) -> None:
    for row in reproduce(progress):
        emit(row)


def _differing(table: Table) -> Iterator[tuple[int, int]]:
    """The cells, by row and column, that show a notable difference from the paper."""
    for row, cells in enumerate(table.rows):
        for column, (name, cell) in enumerate(zip(table.header, cells, strict=True)):
            if name == "difference" and abs(getattr(cell, "value", None) or 0) > _NOTABLE:
                yield row, column
