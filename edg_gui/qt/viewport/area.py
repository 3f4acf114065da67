"""The view with its toolbar, as the main window sees it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QPointF, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QVBoxLayout, QWidget

from edg_gui.model import replacing
from edg_gui.qt.session import Session
from edg_gui.qt.viewport.adjusters import Adjusters
from edg_gui.qt.viewport.board import BoardControls, BoardPointer
from edg_gui.qt.viewport.commands import Commands
from edg_gui.qt.viewport.hint import Hint
from edg_gui.qt.viewport.insets import BOX_TO_MAGNIFY, InsetPointer
from edg_gui.qt.viewport.inspection import Inspection
from edg_gui.qt.viewport.navigation import Navigation
from edg_gui.qt.viewport.picking import Picking
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.viewport.toolbar import Toolbar
from edg_gui.qt.widgets import Ask


class ViewArea(QWidget):
    export_requested = Signal()
    hovered = Signal(str)  # the place and the values under the pointer; empty when it has left the mesh
    drawn = Signal()  # a new scene is on the screen

    def __init__(self, session: Session, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.stage = Stage(session, self)
        self.navigation = Navigation(self.stage)
        self.inspection = Inspection(self.stage)
        self.picking = Picking(self.stage)
        self.commands = Commands(self.stage, self.navigation, self.inspection.find_worst)
        self.toolbar = Toolbar(session, self.commands)
        self.board = BoardControls(self.commands.board)
        self.pointer = BoardPointer(self.stage, self.commands.board)
        self.insets = InsetPointer(self.stage, self.picking)
        self.adjusters = Adjusters(self.stage, self.commands)
        self.hint = Hint(self.stage, self.picking.confirm, self.picking.cancel)
        rule = QFrame()
        rule.setProperty("role", "rule")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.toolbar)
        column.addWidget(self.board)
        column.addWidget(rule)
        column.addWidget(self.stage, 1)
        QWidget.setTabOrder(self.toolbar.buttons["export"], self.stage)

        self.stage.drawn.connect(self.drawn)
        self.toolbar.export_requested.connect(self.export_requested)
        self.inspection.hovered.connect(self.hovered)
        self.picking.hinted.connect(self.hint.say)
        self.commands.inset_requested.connect(lambda: self.pick(BOX_TO_MAGNIFY, self.insets.add))
        self.insets.entered.connect(lambda: self._point(None))
        self.navigation.grabs = self.picking.grab
        self.navigation.pulled.connect(self.picking.pull)
        self.navigation.dropped.connect(self.picking.drop)
        self.navigation.pointed.connect(self._point)
        self.navigation.clicked.connect(self._click)
        self.navigation.double_clicked.connect(self._double_click)
        self.navigation.key_pressed.connect(self._press)

    def view_actions(self) -> list[QAction]:
        return self.commands.for_menu()

    def pick(self, mode: str | Ask, callback: Callable[..., Any]) -> Callable[[], None]:
        """Let the user click something, and pass it to `callback`; Esc cancels, as does the function returned.

        A "boundary" or a "region" gives (group name or None, point), a "line" its two ends, and a "polygon" its
        corners. `Ask` describes the other modes.
        """
        self.inspection.point(None)
        self.inspection.select(None)
        return self.picking.start(mode, callback)

    def mark_default_line(self, on: bool) -> None:
        """Draw the line of the line plot even if none has been picked."""
        self.inspection.marks_default_line = on
        self.stage.glass.update()

    def save_png(self, path: Path | str) -> None:
        """Save the picture as it is on the screen, with its titles and colour bars."""
        buffer = QBuffer()
        self.stage.image().save(buffer, "PNG")  # type: ignore[call-overload]
        with replacing(Path(path)) as temporary:
            temporary.write_bytes(buffer.data().data())

    def shutdown(self) -> None:
        self.picking.cancel()
        self.stage.shutdown()

    def _point(self, pixel: QPointF | None) -> None:
        (self.picking if self.picking.mode else self.inspection).point(pixel)

    def _click(self, pixel: QPointF) -> None:
        if self.pointer.select_at(pixel, picking=bool(self.picking.mode)):
            self.inspection.select(None)
        else:
            (self.picking if self.picking.mode else self.inspection).click(pixel)

    def _double_click(self, pixel: QPointF) -> None:
        if self.picking.mode:
            self.picking.double_click(pixel)
        else:
            self.inspection.select(None)
            self.commands.reset.trigger()

    def _press(self, key: int) -> None:
        if self.picking.mode:
            self.picking.press(key)
        elif key == Qt.Key.Key_Escape and self.inspection.cell is not None:
            self.inspection.select(None)
        else:
            self.pointer.press(key)
