"""The Points tab: u_h and σ_h at pinned points, and the least and the greatest u_h."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit

from edg_gui.export import board_points_table, points_table
from edg_gui.model import Advice, Result, point_name, read_point
from edg_gui.qt.session import Session
from edg_gui.qt.tabs.results import TableTab, doubts_of
from edg_gui.qt.tabs.tab import Picker, explained
from edg_gui.qt.tabs.table_view import TableView
from edg_gui.qt.widgets import Ask, Mistake, Picked, flat_button
from edg_gui.qt.worker import Job
from solver.problem import cells_at
from solver.support import InputError


class PointsTab(TableTab):
    def __init__(self, session: Session, picker: Picker) -> None:
        super().__init__(session, TableView())
        self._picker = picker
        self._stop: Callable[[], None] = lambda: None
        self.pin_button = flat_button("pointer", "Click in the view to pin points", self._switch, "Pin")
        self.pin_button.setCheckable(True)
        self.typed = explained(QLineEdit(), "The coordinates of a point to pin. Then press Enter.")
        self.typed.setProperty("role", "formula")
        self.typed.setAccessibleName("Point to pin")
        self.typed.setFixedWidth(170)
        self.typed.returnPressed.connect(self._pin_typed)
        self.mistake = Mistake("view.points")
        self.typed.textEdited.connect(lambda: self.mistake.object_to(None))
        self.remove_button = flat_button("remove", "Unpin the selected points, or else all", self._unpin, "Unpin all")
        self.view.selectionModel().selectionChanged.connect(self._name_removal)
        self.heading.addWidget(self.pin_button)
        self.heading.addWidget(self.typed)
        self.heading.addWidget(self.remove_button)
        self.column.insertWidget(1, self.mistake)

    def question(self) -> object:
        return super().question(), self.session.case.view.points

    def job(self, result: Result) -> Job:
        points, board = self.session.case.view.points, self.session.board
        table = partial(board_points_table, board) if board else partial(points_table, result)
        return lambda *_: (table(points), doubts_of(result, board), Advice())

    def present(self) -> None:
        super().present()
        self.typed.setPlaceholderText(f"or type {', '.join('xyz'[: self.session.dim])}")
        self._name_removal()

    def _switch(self) -> None:
        if self.pin_button.isChecked():
            ask = Ask("point", "Click to pin points.", stays=True, ended=lambda: self.pin_button.setChecked(False))
            self._stop = self._picker.pick(ask, self._pin_picked)
        else:
            self._stop()

    def _pin_picked(self, picked: Picked) -> None:
        self._pin(picked.point)

    def _pin_typed(self) -> None:
        try:
            point = read_point(self.typed.text(), self.session.dim)
            if self.session.result is not None:
                cells_at(self.session.result.mesh, point)
        except InputError as error:
            self.mistake.object_to(error)
        else:
            self.typed.clear()
            self._pin(point)

    def _pin(self, point: tuple[float, ...]) -> None:
        self.session.edit_view("Pin a point", points=tuple(dict.fromkeys((*self.session.case.view.points, point))))

    def _selected(self) -> set[int]:
        names = {self.view.table.rows[index.row()][0] for index in self.view.selectionModel().selectedRows()}
        return {index for index in range(len(self.session.case.view.points)) if point_name(index) in names}

    def _name_removal(self) -> None:
        self.remove_button.setText("Unpin" if self._selected() else "Unpin all")
        self.remove_button.setEnabled(bool(self.session.case.view.points))

    def _unpin(self) -> None:
        points, gone = self.session.case.view.points, self._selected()
        self.session.edit_view("Unpin", points=tuple(each for i, each in enumerate(points) if gone and i not in gone))
