"""Zoom insets under the mouse: adding one, and moving, resizing, magnifying and closing it."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QWheelEvent

from edg_gui.model import INSET_SHARES, MAX_INSETS, Inset, pane_case, space_of
from edg_gui.qt.history import Drag
from edg_gui.qt.viewport.navigation import ZOOM_STEP
from edg_gui.qt.viewport.picking import Picking
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import Ask, Picked, theme_colors
from edg_gui.scene import Loupe
from solver.support import Floats

BOX_TO_MAGNIFY = Ask("box", "Drag a box round what to magnify, or click its middle.")
_BUTTON = 16.0  # pixels
_HELP = "Drag the inset to move it, or its corner to resize it. The wheel magnifies."


@dataclass(frozen=True)
class _Grip:
    """A drag of a `loupe` as it was at the press, which was at the spot `start`."""

    pane: int
    loupe: Loupe
    start: Floats
    resizes: bool
    key: Drag


class InsetPointer(QObject):
    """Takes the events over an inset from the camera and the probe, so it is to be made after the navigation."""

    entered = Signal()

    def __init__(self, stage: Stage, picking: Picking) -> None:
        super().__init__(stage)
        self._stage, self._session, self._picking = stage, stage.session, picking
        self._hovered: tuple[int, int] | None = None
        self._grip: _Grip | None = None
        stage.marks.append(self._paint)
        stage.installEventFilter(self)

    def add(self, picked: Picked, size: tuple[float, float]) -> None:
        """It keeps the corner that is best now, so that it does not jump when the camera moves."""
        if len(insets := self._session.view_of(picked.pane).inset) >= MAX_INSETS:
            self._session.message.emit(f"A view has at most {MAX_INSETS} insets. Close one first.")
            return
        new = Inset(picked.point, size)
        for loupe in self._stage.loupes_of(picked.pane, (*insets, new)):
            if loupe.index == len(insets):
                new = replace(new, place=loupe.place_of(loupe.target[0]))
        self._set(picked.pane, (*insets, new), "Add an inset")
        self._session.message.emit(_HELP)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        if not isinstance(event, QMouseEvent | QWheelEvent):
            return False
        pixel, held = event.position(), event.buttons() != Qt.MouseButton.NoButton
        if self._grip is not None:
            self._pull(self._grip, pixel)
            self._grip = self._grip if held else None
            return True
        pressed = event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
        if not pressed and (held or event.type() == QEvent.Type.MouseButtonRelease):
            return False  # a drag that began elsewhere
        found = self._under(pixel)
        self._hover(found and (found[0], found[1].index))
        if found is None:
            return False
        if isinstance(event, QWheelEvent):
            self._magnify(*found, ZOOM_STEP ** (event.angleDelta().y() / 120))
        elif pressed and event.button() == Qt.MouseButton.LeftButton:
            self._press(*found, pixel)
        return True

    def _under(self, pixel: QPointF) -> tuple[int, Loupe] | None:
        for pane, loupe in reversed(self._stage.loupes):
            if self._stage.arrangement.rect(pane, loupe.target).contains(pixel):
                return pane, loupe
        return None

    def _hover(self, which: tuple[int, int] | None) -> None:
        if which != self._hovered:
            self._hovered = which
            if which is not None:
                self.entered.emit()
            idle = Qt.CursorShape.CrossCursor if self._picking.mode else Qt.CursorShape.ArrowCursor
            self._stage.setCursor(idle if which is None else Qt.CursorShape.SizeAllCursor)
            self._stage.glass.update()

    def _buttons(self, pane: int, loupe: Loupe) -> tuple[QRectF, QRectF]:
        """That which closes the inset, and that which resizes it: at the corner that faces the picture's middle."""
        box = self._stage.arrangement.rect(pane, loupe.target).adjusted(2, 2, -2 - _BUTTON, -2 - _BUTTON)
        right, upper = _free_corner(loupe)
        xs, ys = (box.left(), box.right()), (box.bottom(), box.top())
        closes, resizes = ((xs[1 - right], ys[1 - upper]), (xs[right], ys[upper]))
        return QRectF(*closes, _BUTTON, _BUTTON), QRectF(*resizes, _BUTTON, _BUTTON)

    def _press(self, pane: int, loupe: Loupe, pixel: QPointF) -> None:
        closes, resizes = (button.contains(pixel) for button in self._buttons(pane, loupe))
        if closes:
            insets = self._session.view_of(pane).inset
            self._set(pane, insets[: loupe.index] + insets[loupe.index + 1 :], "Remove an inset")
            self._hover(None)
        else:
            self._grip = _Grip(pane, loupe, self._stage.arrangement.spot(pane, pixel), resizes, Drag())

    def _pull(self, grip: _Grip, pixel: QPointF) -> None:
        if grip.pane >= len(self._stage.arrangement.panes):
            return
        loupe, shift = grip.loupe, self._stage.arrangement.spot(grip.pane, pixel) - grip.start
        if not shift.any():
            return
        if not grip.resizes:
            self._change(grip.pane, loupe, "Move an inset", grip.key, place=loupe.place_of(loupe.target[0] + shift))
            return
        size = np.ptp(loupe.target, axis=0) + shift * (2 * np.array(_free_corner(loupe)) - 1)
        factor = (size / np.ptp(loupe.target, axis=0)).mean()
        share = factor * (np.ptp(loupe.target, axis=0) / np.ptp(loupe.room, axis=0)).max()
        share, place = round(float(np.clip(share, *INSET_SHARES)), 3), loupe.place_of(loupe.target[0])
        self._change(grip.pane, loupe, "Resize an inset", grip.key, share=share, place=place)

    def _magnify(self, pane: int, loupe: Loupe, factor: float) -> None:
        if loupe.magnification * factor >= 1 or factor > 1:
            size = np.ptp(loupe.source, axis=0) * self._stage.camera_of(pane).scale / factor
            self._change(pane, loupe, "Magnify an inset", "inset", size=tuple(float(f"{x:.4g}") for x in size))

    def _change(self, pane: int, loupe: Loupe, text: str, merge: str, **changes: object) -> None:
        insets = list(self._session.view_of(pane).inset)
        if loupe.index < len(insets):
            insets[loupe.index] = replace(insets[loupe.index], **changes)  # type: ignore[arg-type]
            self._set(pane, tuple(insets), text, merge)

    def _set(self, pane: int, insets: tuple[Inset, ...], text: str, merge: str | None = None) -> None:
        """On a board: in all panes while none is selected, unless this one has insets or a domain of its own."""
        session, whole = self._session, self._session.document
        if pane < len(whole.board.pane):
            own = "view.inset" in whole.board.pane[pane].changes or space_of(pane_case(whole, pane)) != space_of(whole)
            if own or session.selected is not None:
                session.select(pane)
        session.edit_view(text, merge, inset=insets)

    def _paint(self, painter: QPainter) -> None:
        look = theme_colors()
        for pane, loupe in self._stage.loupes:
            if (pane, loupe.index) == self._hovered:
                right, upper = _free_corner(loupe)
                for button, sign in zip(self._buttons(pane, loupe), ("✕", "⤢" if right == upper else "⤡"), strict=True):
                    painter.setPen(QPen(QColor(look.border), 1))
                    painter.setBrush(QColor(look.base))
                    painter.drawRoundedRect(button, 3, 3)
                    painter.setPen(QColor(look.text))
                    painter.drawText(button, Qt.AlignmentFlag.AlignCenter, sign)


def _free_corner(loupe: Loupe) -> tuple[int, int]:
    """Whether it is at the right, and at the top."""
    right, upper = (loupe.target.mean(axis=0) < loupe.room.mean(axis=0)).astype(int).tolist()
    return right, upper
