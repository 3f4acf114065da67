"""The boards that one click gives."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from edg_gui.model import BOARDS, MAX_PANES
from edg_gui.qt.viewport.board.editor import BoardEditor
from edg_gui.qt.widgets import sentence
from solver.support import InputError


class BoardMenu(QMenu):
    def __init__(self, editor: BoardEditor, parent: QWidget) -> None:
        super().__init__("&Board", parent)
        self._editor, self._session = editor, editor.session
        self.setToolTipsVisible(True)
        self.presets = {
            name: self.addAction(each.title, partial(editor.use_preset, name)) for name, each in BOARDS.items()
        }
        self.addSeparator()
        self.add = self.addAction("Add a pane", editor.add)
        self.leave = self.addAction("", editor.leave)
        self.aboutToShow.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        case = self._session.document
        for name, action in self.presets.items():
            try:
                BOARDS[name].panes(case, self._editor.results)
                obstacle = ""
            except InputError as error:
                obstacle = sentence(error.cause)
            action.setEnabled(not obstacle)
            action.setToolTip(obstacle)
        self.add.setEnabled(len(case.board.pane) < MAX_PANES)
        self.leave.setEnabled(bool(case.board.pane))
        self.leave.setText(
            "Back to a single view" if self._session.selected is None else "Keep the selected pane alone"
        )
