"""Formulas shown as they were understood."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from edg_gui.qt.session import Session
from edg_gui.qt.widgets import inked
from edg_gui.scene import Ink, ink
from solver.support import Progress

_SMALLEST_SCALE = 0.55


class TypesetLabel(QWidget):
    """Shows `latex`, once a `Typesetter` has set it. A long formula shrinks to fit, down to a readable size."""

    def __init__(self) -> None:
        super().__init__()
        self.latex = ""
        self.ink: Ink | None = None
        self._pixel_ratio = 1.0
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(self.fontMetrics().height() + 6)
        self.setToolTip("The formula as it was understood")
        self.hide()

    def set_latex(self, latex: str) -> None:
        if latex != self.latex:
            self.latex, self.ink = latex, None
            self.update()
        self.setVisible(bool(latex))

    def set_ink(self, ink: Ink, pixel_ratio: float) -> None:
        self.ink, self._pixel_ratio = ink, pixel_ratio
        self.setFixedHeight(max(self.fontMetrics().height() + 6, round(len(ink) / pixel_ratio) + 4))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.ink is None:
            return
        image, room = inked(self.ink), (self.width() - 4) * self._pixel_ratio
        if image.width() > room:
            shrunk = round(max(room, _SMALLEST_SCALE * image.width()))
            image = image.scaledToWidth(shrunk, Qt.TransformationMode.SmoothTransformation)
        width, height = image.width() / self._pixel_ratio, image.height() / self._pixel_ratio
        with QPainter(self) as painter:
            painter.drawImage(QRectF(4, (self.height() - height) // 2, width, height), image)
            if width > self.width():
                end = self.rect().adjusted(self.width() - 18, 0, 0, 0)
                painter.fillRect(end, self.palette().window())
                painter.drawText(end, Qt.AlignmentFlag.AlignCenter, "…")


class Typesetter(QObject):
    """Sets the labels inside `root` in a worker, between solves: it must neither delay a picture nor skew a timing."""

    def __init__(self, session: Session, root: QWidget) -> None:
        super().__init__(root)
        self._session, self._root = session, root
        self._worker = session.new_worker()
        self._worker.partial.connect(self._hand_out)
        self._timer = QTimer(self, singleShot=True, interval=250)
        self._timer.timeout.connect(self._set_waiting)
        session.status_changed.connect(self._timer.start)

    def _set_waiting(self) -> None:
        if self._session.busy:
            return
        waiting = {label.latex for label in self._root.findChildren(TypesetLabel) if label.latex and label.ink is None}
        pixels = 1.2 * self._root.fontInfo().pixelSize() * self._root.devicePixelRatioF()

        def job(progress: Progress, emit: Callable[[Any], None]) -> None:
            for latex in waiting:
                progress("Typesetting", 0.0)
                emit((latex, _ink(latex, pixels)))

        if waiting:
            self._worker.submit(job)

    def _hand_out(self, done: tuple[str, Ink]) -> None:
        for label in self._root.findChildren(TypesetLabel):
            if label.latex == done[0]:
                label.set_ink(done[1], self._root.devicePixelRatioF())


def _displayed(latex: str) -> str:
    """With the outermost fractions at full size, where mathtext would set them too small to read."""

    def enlarged(found: re.Match[str]) -> str:
        before = latex[: found.start()]
        return r"\dfrac" if before.count("{") == before.count("}") else found[0]

    return re.sub(r"\\frac", enlarged, latex)


def _ink(latex: str, pixels: float) -> Ink:
    try:
        return ink(f"${_displayed(latex)}$", pixels, "stix")
    except (ValueError, RecursionError):
        return ink(r"$\ldots$", pixels, "stix")
