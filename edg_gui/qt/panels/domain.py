"""The shape that a generated mesh fills, and its lengths."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from edg_gui.model import with_shape
from edg_gui.qt.panels.number import NumberLine
from edg_gui.qt.panels.polygon import PolygonEdit
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import SPACING, Mistake, Pick, choices, choose, column, row, tooltip
from solver.mesh import Domain, Loop, MeshSpec
from solver.mesh.generators import SHAPES

# Name → the field of a domain, the caption and the tooltip.
_LENGTHS = {
    "x from": ("origin", "<i>x</i> from", "The domain starts at this x."),
    "x": ("size", "to", "The domain ends at this x."),
    "y from": ("origin", "<i>y</i> from", "The domain starts at this y."),
    "y": ("size", "to", "The domain ends at this y."),
    "radius": ("radius", "Radius", "The outer radius."),
    "angle": ("angle", "Angle", "In degrees from the x axis. At 360 the disc has a slit."),
    "hole": ("hole", "Hole", "The radius of the hole."),
    "segments": ("segments", "Segments", "Chords on a circle for each side of a cell. More follow it more closely."),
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
        self._grid = QGridLayout()
        self._grid.setSpacing(SPACING)
        self._arrange([])
        column(self._grid, mistake, on=self.lengths, spacing=2)

    def show_mesh(self, mesh: MeshSpec) -> None:
        domain, shape = mesh.domain, SHAPES[mesh.domain.shape]
        choose(self.shape, domain.shape)
        self.shape.setItemText(self.shape.findData("rectangle"), "Box" if mesh.dim == 3 else SHAPES["rectangle"].title)
        self.shape.setToolTip(tooltip(shape.summary))
        self.polygon.setVisible("outline" in shape.fields)
        self.polygon.show_loops([domain.outline, *domain.holes])
        used = {*shape.fields, *(["height"] if mesh.dim == 3 and not shape.solid else [])}
        values = vars(domain) | _ends(domain)
        for name, line in self.lines.items():
            line.show_value(values[name])
        if (shown := [name for name, (field, _, _) in _LENGTHS.items() if field in used]) != self._shown:
            self._arrange(shown)
        self.lengths.setVisible(mesh.file is None and bool(shown))

    def _arrange(self, shown: list[str]) -> None:
        """Two to a row."""
        self._shown = shown
        for name in _LENGTHS:
            for side, widget in enumerate((self._captions[name], self.lines[name])):
                self._grid.removeWidget(widget)
                if name in shown:
                    self._grid.addWidget(widget, shown.index(name) // 2, 2 * (shown.index(name) % 2) + side)
                widget.setVisible(name in shown)

    def _choose_shape(self) -> None:
        self._session.edit(with_shape(self._session.case, self.shape.currentData()), "Change the domain")

    def _set_loops(self, loops: list[Loop]) -> None:
        self._change(None, outline=tuple(loops[0]), holes=tuple(map(tuple, loops[1:])))

    def _set_length(self, name: str, value: float) -> None:
        ends = _ends(self._session.case.mesh.domain)
        if name in ends:
            ends[name] = value
            size = tuple(_sum(ends[axis], -ends[f"{axis} from"]) for axis in "xy")
            self._change(name, origin=(ends["x from"], ends["y from"]), size=size)
        else:
            self._change(name, **{name: int(value) if name == "segments" and value.is_integer() else value})

    def _change(self, merge: str | None, **changes: Any) -> None:
        case = self._session.case
        mesh = replace(case.mesh, domain=replace(case.mesh.domain, **changes))
        self._session.edit(replace(case, mesh=mesh), "Change the domain", merge)


def _ends(domain: Domain) -> dict[str, float]:
    (left, bottom), (width, depth) = domain.origin, domain.size
    return {"x from": left, "x": _sum(left, width), "y from": bottom, "y": _sum(bottom, depth)}


def _sum(a: float, b: float) -> float:
    """Of the numbers as they are written, so that 0.3 − 0.1 is 0.2."""
    return float(Decimal(str(a)) + Decimal(str(b)))
