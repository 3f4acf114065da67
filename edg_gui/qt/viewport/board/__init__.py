"""Making a board, and choosing and arranging its panes."""

from edg_gui.qt.viewport.board.controls import BoardControls
from edg_gui.qt.viewport.board.editor import BoardEditor
from edg_gui.qt.viewport.board.menu import BoardMenu
from edg_gui.qt.viewport.board.pointer import BoardPointer

__all__ = ["BoardControls", "BoardEditor", "BoardMenu", "BoardPointer"]
