"""A number of any size, which a spin box cannot hold."""

import math

from PySide6.QtCore import Signal

from edg_gui.qt.panels.formula import FormulaLine
from edg_gui.qt.widgets import Mistake
from solver.formula import NO_NAMES, Names
from solver.support import InputError


class NumberLine(FormulaLine):
    """A number, which may be typed as a constant formula such as 2pi."""

    changed = Signal(float)

    def __init__(self, name: str, tip: str, mistake: Mistake) -> None:
        super().__init__(name, tip)
        self._mistake = mistake
        self.entered.connect(self._read)

    def show_value(self, value: float) -> None:
        if self.value != value:
            self.show_text(f"{value:.15g}", 2)
            self._object_to(None)

    def names(self) -> Names:
        """None: this number would not follow a parameter."""
        return NO_NAMES

    @property
    def value(self) -> float | None:
        formula = self.understood()
        return formula.value if formula and formula.value is not None and math.isfinite(formula.value) else None

    def _read(self) -> None:
        value = self.value
        self._object_to(InputError("this must be a number, such as 0.5, 1e-3 or 2pi.") if value is None else None)
        if value is not None:
            self.changed.emit(value)

    def _object_to(self, error: InputError | None) -> None:
        self.mark(error)
        self._mistake.object_to(error)
