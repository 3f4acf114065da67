"""The list of point sources."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from edg_gui.model import Case, inner_point, point_text, read_point
from edg_gui.qt.panels.displaced import Displaced
from edg_gui.qt.panels.formula import FormulaLine, FormulaMistake
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Ask, Mistake, Pick, Picked, column, flat_button, row, tooltip
from solver.problem import Source, source_key
from solver.support import InputError

_TIP = "f gains strength × δ at a point, which may lie on a face or a vertex. A negative strength is a sink."


class SourceRow(QWidget):
    changed = Signal(dict)
    removed = Signal()

    def __init__(self, index: int) -> None:
        super().__init__()
        self._dim = 2
        self._at: tuple[float, ...] = ()
        self.strength = FormulaLine("Strength", "All that flows out of the point: a number, or a formula.")
        self.strength.entered.connect(lambda text: self.changed.emit({"strength": text}))
        self.at = FormulaLine("Place of the source", "Its coordinates, with commas between them.")
        self.at.entered.connect(self._place)
        self.remove = flat_button("remove", "Remove this source", self.removed.emit)
        self.misplaced = Mistake(f"{source_key(index)}.at")
        self.mistake = FormulaMistake(f"{source_key(index)}.strength", [self.strength])
        head = row(QLabel(f"S{index + 1}"), self.strength, QLabel("at"), self.at, self.remove)
        head.setStretch(1, 2)
        head.setStretch(3, 3)
        column(head, self.misplaced, self.mistake, self.mistake.offer, on=self, spacing=2)

    def show_source(self, source: Source, dim: int) -> None:
        self._dim = dim
        self.strength.show_text(source.strength, dim)
        if source.at != self._at:
            self._at = tuple(source.at)
            self.at.show_text(point_text(source.at), dim)
            self.misplaced.object_to(None)

    def _place(self, text: str) -> None:
        try:
            self._at = read_point(text, self._dim)
        except InputError as error:
            self.misplaced.object_to(error)
        else:
            self.misplaced.object_to(None)
            self.changed.emit({"at": self._at})


class SourceList(QWidget):
    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self._session, self._pick = session, pick
        self.rows: list[SourceRow] = []
        title = QLabel("Point sources")
        title.setToolTip(tooltip(_TIP))
        self.pick_button = flat_button("pointer", "Click in the view to place a source", self._ask, "Pick")
        self.add_button = flat_button("add", "Add a source, and type its place", self._add_typed)
        self.displaced = Displaced(session, "source")
        self._rows = column(spacing=3)
        header = row(title, None, self.pick_button, self.add_button, spacing=0)
        column(header, self.displaced, self._rows, on=self, spacing=2)

    def show_case(self, case: Case) -> None:
        while len(self.rows) > len(case.problem.source):
            gone = self.rows.pop()
            gone.blockSignals(True)
            gone.hide()
            gone.deleteLater()
        for index, source in enumerate(case.problem.source):
            if index == len(self.rows):
                self.rows.append(added := SourceRow(index))
                added.changed.connect(partial(self._change, index))
                added.removed.connect(partial(self._remove, index))
                self._rows.addWidget(added)
                added.show()
            self.rows[index].show_source(source, self._session.dim)

    def _ask(self) -> None:
        self._pick(Ask("point", "Click where to place the source."), self._picked)

    def _picked(self, picked: Picked) -> None:
        self._edit([*self._session.case.problem.source, Source(at=picked.point)], "Add")

    def _add_typed(self) -> None:
        result = self._session.result
        at = inner_point(result.mesh) if result else (0.5,) * self._session.dim
        self._edit([*self._session.case.problem.source, Source(at=at)], "Add")
        self.rows[-1].at.setFocus()
        self.rows[-1].at.selectAll()

    def _change(self, index: int, changes: dict[str, Any]) -> None:
        sources = list(self._session.case.problem.source)
        sources[index] = replace(sources[index], **changes)
        self._edit(sources, "Change", f"source {index} {list(changes)}")

    def _remove(self, index: int) -> None:
        for line in self.findChildren(FormulaLine):  # the rows below are about to show other sources
            line.finish()
        self._edit([each for i, each in enumerate(self._session.case.problem.source) if i != index], "Remove")

    def _edit(self, sources: list[Source], verb: str, merge: str | None = None) -> None:
        self.displaced.edit(f"{verb} a point source", merge, source=tuple(sources))
