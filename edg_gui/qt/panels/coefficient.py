"""The material: c or its inverse, as one formula or as a tensor."""

from functools import partial
from itertools import product

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QSizePolicy, QWidget

from edg_gui.qt.panels.formula import FormulaLine, FormulaMistake, latex_of
from edg_gui.qt.panels.typeset import TypesetLabel
from edg_gui.qt.widgets import SPACING, choices, choose, column, flat_button
from solver.problem import Coefficient, Problem, Region

_TIP = (
    "c σ = ∇u. So c is the inverse of the conductivity, and σ = conductivity · ∇u points up the gradient. "
    "Either must be positive, or a symmetric positive definite tensor."
)


class CoefficientEdit(QWidget):
    """Emits `entered` with the fields `c` and `conductivity` of a problem or a region, one of them None."""

    entered = Signal(dict)

    def __init__(self, section: str, placeholder: str, name: str = "c") -> None:
        super().__init__()
        self._section, self._dim = section, 2
        self._value: Coefficient | None = None
        self.name = choices([("c", "c"), ("conductivity", "conductivity")], _TIP)
        self.name.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.name.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.name.setAccessibleName("c or conductivity")
        choose(self.name, name)
        self.name.activated.connect(lambda: self._enter(self._value))
        self.scalar = FormulaLine("Coefficient", _TIP, placeholder)
        self.scalar.entered.connect(lambda text: self._enter(text or None))
        self.tensor = flat_button("tensor", "A tensor, for an anisotropic material", self._switch)
        self.tensor.setCheckable(True)
        self.entries: dict[tuple[int, int], FormulaLine] = {}
        self._grid = QGridLayout()
        self._grid.setSpacing(3)
        self.typeset = TypesetLabel()
        self.mistake = FormulaMistake(f"{section}.c", [self.scalar])
        top = QGridLayout()
        top.setHorizontalSpacing(SPACING)
        top.setVerticalSpacing(2)
        top.setColumnStretch(1, 1)
        for index, widget in enumerate((self.name, self.scalar, self.tensor)):
            top.addWidget(widget, 0, index)
        top.addWidget(self.typeset, 1, 1, 1, 2)
        column(top, self._grid, self.mistake, self.mistake.offer, on=self, spacing=2)

    def show_material(self, material: Problem | Region, dim: int) -> None:
        self._dim = dim
        self._value = material.c if material.c is not None else material.conductivity
        if self._value is not None:
            choose(self.name, "c" if material.c is not None else "conductivity")
        self.mistake.key = f"{self._section}.{self.name.currentData()}"
        scalar = self._value is None or isinstance(self._value, str)
        self.tensor.setChecked(not scalar)
        self.scalar.setVisible(scalar)
        self.scalar.show_text(self._value if isinstance(self._value, str) else None, dim)
        self.typeset.set_latex(latex_of(self.scalar))
        rows = [] if scalar else self._rows()
        for i, j in product(range(len(rows)), repeat=2):
            self._entry(i, j).show_text(rows[i][j], dim)
        for index, line in self.entries.items():
            line.setVisible(max(index) < len(rows))

    def _entry(self, i: int, j: int) -> FormulaLine:
        if (i, j) not in self.entries:
            name = f"Entry {'xyz'[i]}{'xyz'[j]}"
            line = self.entries[i, j] = FormulaLine(name, f"{name} of the tensor, which is kept symmetric.")
            line.entered.connect(partial(self._enter_entry, i, j))
            self._grid.addWidget(line, i, j)
            self.mistake.lines = [self.scalar, *(self.entries[index] for index in sorted(self.entries))]
        return self.entries[i, j]

    def _rows(self) -> list[list[str]]:
        """The value as a tensor of the case's dimension."""
        size = range(self._dim)
        if self._value is None or isinstance(self._value, str):
            return [[self._value or "1" if i == j else "0" for j in size] for i in size]
        given = {(i, j): text for i, texts in enumerate(self._value) for j, text in enumerate(texts)}
        return [[given.get((i, j), "") for j in size] for i in size]

    def _enter_entry(self, i: int, j: int, text: str) -> None:
        rows = self._rows()
        rows[i][j] = rows[j][i] = text
        self._enter(tuple(map(tuple, rows)))

    def _switch(self) -> None:
        rows = self._rows()
        self._enter(tuple(map(tuple, rows)) if self.tensor.isChecked() else rows[0][0] or None)

    def _enter(self, value: Coefficient | None) -> None:
        self.entered.emit({"c": None, "conductivity": None, self.name.currentData(): value})
