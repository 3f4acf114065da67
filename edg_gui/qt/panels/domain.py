"""The shape that a generated mesh fills, and its lengths."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from edg_gui.model import with_shape
from edg_gui.qt.panels.number import NumberLine
from edg_gui.qt.panels.polygon import PolygonEdit
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Mistake, Pick, choices, choose, column, row, tooltip
from solver.mesh import Loop, MeshSpec
from solver.mesh.generators import SHAPES

# Name → the field of a domain, the caption and the tooltip.
_LENGTHS = {
    "x": ("size", "<i>x</i> to", "The domain runs from x = 0 to this."),
    "y": ("size", "<i>y</i> to", "The domain runs from y = 0 to this."),
    "radius": ("radius", "Radius", "The outer radius."),
    "hole": ("hole", "Hole", "The radius of the hole."),
    "height": ("height", "<i>z</i> to", "The shape is extruded from z = 0 to this."),
}


class DomainEdit(QWidget):
    """The shape. Its `lengths` are for the panel to place, among the rare options."""

    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self._session = session
        self.caption = QLabel("Domain")
        self.shape = choices((shape.title, name) for name, shape in SHAPES.items())
        self.shape.setAccessibleName("Domain")
        for index, shape in enumerate(SHAPES.values()):
            self.shape.setItemData(index, tooltip(shape.summary), Qt.ItemDataRole.ToolTipRole)
        self.shape.activated.connect(self._choose_shape)
        self.polygon = PolygonEdit(pick)
        self.polygon.entered.connect(self._set_loops)
        column(row(self.caption, self.shape), self.polygon, on=self)

        self.lengths = QWidget()
        mistake = Mistake("mesh.domain")
        self.lines: dict[str, NumberLine] = {}
        self._captions: dict[str, QLabel] = {}
        for name, (_, caption, tip) in _LENGTHS.items():
            self.lines[name], self._captions[name] = NumberLine(name, tip, mistake), QLabel(caption, self.lengths)
            self.lines[name].changed.connect(partial(self._set_length, name))
        line = row(*(widget for name in _LENGTHS for widget in (self._captions[name], self.lines[name])))
        column(line, mistake, on=self.lengths, spacing=2)

    def show_mesh(self, mesh: MeshSpec) -> None:
        domain, shape = mesh.domain, SHAPES[mesh.domain.shape]
        choose(self.shape, domain.shape)
        self.shape.setItemText(self.shape.findData("rectangle"), "Box" if mesh.dim == 3 else SHAPES["rectangle"].title)
        self.shape.setToolTip(tooltip(shape.summary))
        self.polygon.setVisible("outline" in shape.fields)
        self.polygon.show_loops([domain.outline, *domain.holes])
        used = {*shape.fields, *(["height"] if mesh.dim == 3 and not shape.solid else [])}
        values = {**vars(domain), "x": domain.size[0], "y": domain.size[1]}
        for name, (field, _, _) in _LENGTHS.items():
            self._captions[name].setVisible(field in used)
            self.lines[name].setVisible(field in used)
            self.lines[name].show_value(values[name])
        self.lengths.setVisible(mesh.file is None and any(field in used for field, _, _ in _LENGTHS.values()))

    def _choose_shape(self) -> None:
        self._session.edit(with_shape(self._session.case, self.shape.currentData()), "Change the domain")

    def _set_loops(self, loops: list[Loop]) -> None:
        self._change(None, outline=tuple(loops[0]), holes=tuple(map(tuple, loops[1:])))

    def _set_length(self, name: str, value: float) -> None:
        x, y = self._session.case.mesh.domain.size
        self._change(name, **{_LENGTHS[name][0]: {"x": (value, y), "y": (x, value)}.get(name, value)})

    def _change(self, merge: str | None, **changes: Any) -> None:
        case = self._session.case
        mesh = replace(case.mesh, domain=replace(case.mesh.domain, **changes))
        self._session.edit(replace(case, mesh=mesh), "Change the domain", merge)
