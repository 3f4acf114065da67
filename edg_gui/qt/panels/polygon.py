"""A polygon with holes, typed or clicked."""

import math
import re
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from edg_gui.qt.widgets import Mistake, Pick, column, flat_button, is_undo_key, row, tooltip
from solver.mesh import Loop
from solver.support import InputError

_TIP = "The corners in order, each as x, y. After a blank line come the corners of a hole, and so on."


def read_loops(text: str) -> list[Loop]:
    """Pairs of numbers, with any brackets, commas and semicolons among them; a blank line ends a loop."""
    loops = []
    for paragraph in re.split(r"\n\s*\n", text.strip().replace("−", "-")):
        numbers = [_number(word) for word in re.findall(r"[^\s,;()\[\]{}]+", paragraph)]
        if len(numbers) % 2:
            raise InputError("a corner lacks its y. Type each as x, y, with a decimal point in the numbers.")
        loops.append(tuple(zip(numbers[::2], numbers[1::2], strict=True)))
    return loops


def _number(word: str) -> float:
    try:
        if math.isfinite(value := float(word)):
            return value
    except ValueError:
        pass
    raise InputError(f"{word[:20]!r} is not a number. Type each corner as x, y.")


def _written(loops: Sequence[Loop]) -> str:
    return "\n\n".join(" ".join(f"({x:.15g},\u00a0{y:.15g})" for x, y in loop) for loop in loops)


class _Corners(QPlainTextEdit):
    def event(self, event: QEvent) -> bool:
        return False if is_undo_key(event) else super().event(event)


class PolygonEdit(QWidget):
    """Emits `entered` with the outline and then the holes."""

    entered = Signal(object)

    def __init__(self, pick: Pick) -> None:
        super().__init__()
        self._loops: list[Loop] = []
        self.text = _Corners(tabChangesFocus=True)
        self.text.setAcceptDrops(False)
        self.text.setProperty("role", "formula")
        self.text.setAccessibleName("Corners of the polygon")
        self.text.setToolTip(tooltip(_TIP))
        self.text.setFixedHeight(4 * self.fontMetrics().lineSpacing() + 14)
        self._pause = QTimer(self, singleShot=True, interval=600)
        self._pause.timeout.connect(self._enter)
        self.text.textChanged.connect(self._pause.start)
        self.outline_button = flat_button(
            "pointer", "Click the corners of a new outline", lambda: pick("polygon", self._set_outline), "Draw outline"
        )
        self.hole_button = flat_button(
            "pointer", "Click the corners of a hole", lambda: pick("polygon", self._add_hole), "Draw a hole"
        )
        self.mistake = Mistake("mesh.domain.outline")
        buttons = row(self.outline_button, self.hole_button, None)
        column(self.text, self.mistake, Mistake("mesh.domain.holes"), buttons, on=self, spacing=2)

    def show_loops(self, loops: list[Loop]) -> None:
        if loops != self._loops:
            self._loops = loops
            self.text.setPlainText(_written(loops))
            self._pause.stop()
            self.mistake.object_to(None)

    def finish(self) -> None:
        if self._pause.isActive():
            self._enter()

    def _enter(self) -> None:
        self._pause.stop()
        try:
            self._loops = read_loops(self.text.toPlainText())
        except InputError as error:
            self.mistake.object_to(error)
        else:
            self.mistake.object_to(None)
            self.entered.emit(self._loops)

    def _set_outline(self, corners: Sequence[Sequence[float]]) -> None:
        self.entered.emit([_rounded(corners)])

    def _add_hole(self, corners: Sequence[Sequence[float]]) -> None:
        self.entered.emit([*self._loops, _rounded(corners)])


def _rounded(corners: Sequence[Sequence[float]]) -> Loop:
    """To a thousandth of the loop's size, which is as well as anyone can click."""
    size = max(math.dist(corner[:2], corners[0][:2]) for corner in corners) or 1.0
    digits = 3 - math.floor(math.log10(size))
    return tuple((round(float(corner[0]), digits) + 0.0, round(float(corner[1]), digits) + 0.0) for corner in corners)
