"""The mouse and the keys on a board: selecting a pane, dragging it by its title, and typing over titles."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, QRect, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen, QSinglePointEvent
from PySide6.QtWidgets import QLineEdit

from edg_gui.qt.viewport.board.editor import BoardEditor
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import theme_colors

_LEAST_EDIT_WIDTH = 160


class BoardPointer(QObject):
    """Sees the stage's events before the camera does, so it is to be made after the navigation."""

    def __init__(self, stage: Stage, editor: BoardEditor) -> None:
        super().__init__(stage)
        self._stage, self._editor, self._session = stage, editor, stage.session
        self._dragged: int | None = None
        self._target: int | None = None
        self._enter: Callable[[str], None] | None = None
        self.edit = QLineEdit(stage, placeholderText="Automatic")
        self.edit.editingFinished.connect(self._finish)
        self.edit.installEventFilter(self)
        self.edit.hide()
        stage.marks.insert(0, self._paint)
        stage.installEventFilter(self)

    @property
    def _on_board(self) -> bool:
        return self._stage.scene is not None and self._stage.scene.is_board

    def select_at(self, pixel: QPointF, picking: bool) -> bool:
        """Whether a click has been used up to select. A pick goes on, and applies to all panes if edits did."""
        if not self._on_board:
            return False
        before, pane = self._session.selected, self._stage.arrangement.tile_at(pixel)
        if picking and (before is None or pane is None):
            return False
        self._session.select(pane)
        return pane != before and not picking

    def press(self, key: int) -> None:
        if key == Qt.Key.Key_Escape:
            self._session.select(None)
        elif key == Qt.Key.Key_Delete:
            self._editor.remove()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and watched is self.edit and event.key() == Qt.Key.Key_Escape:
            self._enter = None
            self._finish()
            return True
        if watched is not self._stage or not self._on_board:
            return False
        if event.type() == QEvent.Type.Leave:
            self._stage.point_at(None)
        if not isinstance(event, QSinglePointEvent):
            return False
        if event.buttons() == Qt.MouseButton.NoButton or event.isBeginEvent():
            self._stage.point_at(self._stage.arrangement.pane_at(event.position()))
        return isinstance(event, QMouseEvent) and self._mouse(event)

    def _mouse(self, event: QMouseEvent) -> bool:
        arrangement, pixel = self._stage.arrangement, event.position()
        if event.type() == QEvent.Type.MouseButtonDblClick:
            return self._start_typing(pixel)
        if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
            self._dragged = self._target = _holding(arrangement.titles, pixel)
            if self._dragged is not None:
                self._session.select(self._dragged)
            return self._dragged is not None
        if self._dragged is None:
            return False
        self._target = arrangement.tile_at(pixel)
        if not event.buttons() & Qt.MouseButton.LeftButton:
            dragged, target, self._dragged, self._target = self._dragged, self._target, None, None
            self._editor.move(dragged, dragged if target is None else target)
        self._stage.glass.update()
        return True

    def _start_typing(self, pixel: QPointF) -> bool:
        """Over the heading or the title at a pixel, if there is one."""
        arrangement, board = self._stage.arrangement, self._session.document.board
        for kind in ("column_titles", "row_titles"):
            rects = getattr(arrangement, kind)
            index = _holding(rects, pixel)
            # A heading may share its line with the letter of a pane, which keeps its corner.
            if index is not None and (
                kind == "row_titles" or pixel.x() > rects[index].left() + rects[index].width() / 5
            ):
                typed = getattr(board, kind)[index : index + 1]
                self._type(rects[index], "".join(typed), partial(self._editor.name_line, kind, index))
                return True
        if (pane := _holding(arrangement.titles, pixel)) is None or pane >= len(board.pane):
            return False
        self._type(arrangement.titles[pane], board.pane[pane].title or "", partial(self._name_pane, pane))
        return True

    def _name_pane(self, pane: int, text: str) -> None:
        self._editor.change_pane(pane, "Change the title", title=text or None)

    def _type(self, rect: QRect, text: str, enter: Callable[[str], None]) -> None:
        self._enter, height = enter, self.edit.sizeHint().height()
        top = max(0, rect.center().y() - height // 2)
        self.edit.setGeometry(rect.left(), top, max(rect.width(), _LEAST_EDIT_WIDTH), height)
        self.edit.setText(text)
        self.edit.show()
        self.edit.raise_()
        self.edit.setFocus()

    def _finish(self) -> None:
        enter, self._enter = self._enter, None
        if self.edit.hasFocus():
            self._stage.setFocus()
        self.edit.hide()
        if enter is not None:
            enter(self.edit.text())

    def _paint(self, painter: QPainter) -> None:
        arrangement, selected = self._stage.arrangement, self._session.selected
        marked = {self._target: Qt.PenStyle.DashLine, selected: Qt.PenStyle.SolidLine} if self._on_board else {}
        for pane, style in marked.items():
            if pane is not None and pane < len(arrangement.panes):
                painter.setPen(QPen(QColor(theme_colors().accent), 2, style))
                painter.drawRoundedRect(arrangement.tile(pane).toRectF().adjusted(0, 0, 0, 1), 4, 4)


def _holding(rects: tuple[QRect, ...], pixel: QPointF) -> int | None:
    return next((index for index, rect in enumerate(rects) if rect.contains(pixel.toPoint())), None)
