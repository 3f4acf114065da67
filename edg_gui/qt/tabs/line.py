"""The Line plot tab."""

from collections.abc import Sequence

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QWidget

from edg_gui.export import Cell, Table, number
from edg_gui.export.figure import draw_line
from edg_gui.model import Result, Vector, read_point
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.canvas import Canvas
from edg_gui.qt.tabs.tab import Picker, SolutionTab, explained, plain_label
from edg_gui.qt.widgets import sentence
from edg_gui.qt.worker import Job
from edg_gui.scene import Profile, line_profile
from solver.support import InputError


class LineTab(SolutionTab):
    found: Profile | None

    def __init__(self, session: Session, picker: Picker) -> None:
        super().__init__(session)
        self._dim, self._picker = 2, picker
        self.canvas = Canvas(self._compose)
        self.ends = QLineEdit(), QLineEdit()
        self.pick_button = explained(QPushButton("Pick in view"), "Click the two ends in the picture")
        self.pick_button.clicked.connect(lambda: picker.pick("line", self._set_line))
        self.reset_button = explained(QPushButton("Reset"), "Through the middle of the mesh, along x")
        self.reset_button.clicked.connect(lambda: session.edit_view("Reset the line", line=None))
        self.remark = plain_label(role="error")
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 27))
        form = QFormLayout(side)
        form.setContentsMargins(0, 2, 2, 0)
        for name, field in zip(("From", "To"), self.ends, strict=True):
            field.setToolTip("Coordinates with commas between them, such as 0, 1/3")
            field.editingFinished.connect(self._typed)
            form.addRow(name, field)
        buttons = QHBoxLayout()
        buttons.addWidget(self.pick_button)
        buttons.addWidget(self.reset_button)
        form.addRow(buttons)
        form.addRow(self.remark)
        row = QHBoxLayout(self.body)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(side)
        row.addWidget(self.canvas, 1)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._picker.mark_default_line(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._picker.mark_default_line(False)

    def question(self) -> object:
        return self.session.case.view.field, self.session.case.view.line

    def job(self, result: Result) -> Job:
        view, self._dim = self.session.case.view, result.mesh.dim
        return lambda progress, emit: line_profile(result, view)

    def present(self) -> None:
        assert self.found is not None
        for field, end in zip(self.ends, self.found.ends, strict=True):
            field.setText(", ".join(f"{x:z.6g}" for x in end[: self._dim]))
            field.setCursorPosition(0)
        self.reset_button.setEnabled(self.session.case.view.line is not None)
        self.remark.setText("" if self.found.curves else "This line misses the mesh.")
        self.canvas.draw_idle()

    def tables(self) -> list[Table]:
        if self.found is None or not self.found.curves:
            return []
        return [Table(f"Line plot: {self.found.label.plain}", *_samples(self.found), labels=0)]

    def has_tables(self) -> bool:
        return self.found is not None and bool(self.found.curves)

    def figure_content(self) -> str | None:
        return "line" if self.has_tables() else None

    def _compose(self) -> None:
        if self.found and self.found.curves:
            width, height = self.canvas.room
            size = (width - 7.2, height - 4.9)
            axes = self.canvas.add_axes(5.6, 3.1, size)
            self.canvas.add_legend(draw_line(axes, self.found, size, self.canvas.colors))
            self.canvas.keep_labels_right_of(axes, 0.0)

    def _typed(self) -> None:
        if self.found is None or not any(field.isModified() for field in self.ends):
            return
        try:
            # An end that was left alone keeps the digits that are not shown.
            start, end = (
                read_point(field.text(), self._dim) if field.isModified() else old
                for field, old in zip(self.ends, self.found.ends, strict=True)
            )
        except InputError as error:
            self.remark.setText(sentence(error.cause))
        else:
            self._set_line(start, end)

    def _set_line(self, start: Sequence[float], end: Sequence[float]) -> None:
        line = _vector(start[: self._dim]), _vector(end[: self._dim])
        self.remark.setText("The two ends are the same point." if line[0] == line[1] else "")
        if line[0] != line[1]:
            self.session.edit_view("Move the line", line=line)


def _vector(coordinates: Sequence[float]) -> Vector:
    x, y, z = (*map(float, coordinates), 0.0)[:3]
    return x, y, z


def _samples(profile: Profile) -> tuple[list[str], list[list[Cell]]]:
    """A row for each sample. A border between two cells has one from each side."""
    columns = [profile.curves[0].distance, *(curve.values for curve in profile.curves)]
    rows = [[number(x, ".7g") for x in row] for row in zip(*columns, strict=True) if row[0] == row[0]]
    return ["distance", *(curve.title.plain for curve in profile.curves)], rows
