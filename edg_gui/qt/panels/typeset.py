"""Formulas shown as they were understood."""

import re
import threading
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from edg_gui.qt.session import Session
from edg_gui.qt.widgets import theme_colors
from solver.support import Progress

Ink = NDArray[np.uint8]
"""How much of each pixel is covered, from 0 to 255."""

_SMALLEST_SCALE = 0.55
_parsing = threading.Lock()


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
        height, width = self.ink.shape
        pixels = np.empty((height, width, 4), np.uint8)
        color = QColor(theme_colors().text)
        pixels[..., :3], pixels[..., 3] = (color.red(), color.green(), color.blue()), self.ink
        image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)
        room = (self.width() - 4) * self._pixel_ratio
        if width > room:
            shrunk = round(max(room, _SMALLEST_SCALE * width))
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


@cache
def _parser() -> Any:
    from matplotlib.mathtext import MathTextParser

    class OwnParser(MathTextParser):
        """matplotlib keeps one stateful grammar on the class, which a plot may be using in another thread."""

        _parser = None

    return OwnParser("agg")


def _displayed(latex: str) -> str:
    """With the outermost fractions at full size, where mathtext would set them too small to read."""

    def enlarged(found: re.Match[str]) -> str:
        before = latex[: found.start()]
        return r"\dfrac" if before.count("{") == before.count("}") else found[0]

    return re.sub(r"\\frac", enlarged, latex)


@lru_cache(maxsize=64)
def _ink(latex: str, pixels: float) -> Ink:
    from matplotlib.font_manager import FontProperties

    with _parsing:
        font = FontProperties(size=pixels, math_fontfamily="stix")
        try:
            parsed = _parser().parse(f"${_displayed(latex)}$", 72, font, antialiased=True)
        except (ValueError, RecursionError):
            parsed = _parser().parse(r"$\ldots$", 72, font, antialiased=True)
        return np.array(parsed.image, np.uint8)
