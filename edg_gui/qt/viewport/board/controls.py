"""The row above a board: to which panes edits go, and the place, title and content of the selected one."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QLabel, QLineEdit, QMenu, QToolButton, QWidget

from edg_gui.model import MAX_PANES, PLOTS, pane_letter
from edg_gui.qt.viewport.board.editor import BoardEditor
from edg_gui.qt.widgets import ComboBox, SpinBox, choose, flat_button, row, show_number, tooltip

_LINKS = {
    "shared_range": "Share the range with panes of the same quantity",
    "shared_camera": "Share the camera with panes on the same domain",
}


class BoardControls(QWidget):
    """Takes no room while there is no board."""

    def __init__(self, editor: BoardEditor) -> None:
        super().__init__()
        self._editor, self._session = editor, editor.session
        self.scope = ComboBox()
        self.scope.setAccessibleName("Edits apply to")
        self.scope.setToolTip(
            tooltip("Click a pane to change it alone. Esc, or a click beside the panes, selects all.")
        )
        self.scope.setSizeAdjustPolicy(ComboBox.SizeAdjustPolicy.AdjustToContents)
        self.scope.activated.connect(lambda index: self._session.select(index - 1 if index else None))
        self.content = ComboBox()
        self.content.setAccessibleName("The pane shows")
        for name, title in [(None, "Field"), *PLOTS.items()]:
            self.content.addItem(title, name)
        self.content.activated.connect(lambda: self._change("Change what is shown", plot=self.content.currentData()))
        self.title = QLineEdit(placeholderText="Title (automatic)")
        self.title.setAccessibleName("Title of the pane")
        self.title.setMinimumWidth(60)
        self.title.editingFinished.connect(self._enter_title)
        self.earlier = flat_button(
            "earlier", "Move the pane one place back, or drag its title", partial(self._move, -1)
        )
        self.later = flat_button("later", "Move the pane one place on, or drag its title", partial(self._move, 1))
        self.remove = flat_button("remove", "Remove the pane (Delete)", editor.remove)
        self.add = flat_button("add", "Add a copy of the selected pane, or of the last", editor.add, "Pane")
        self.columns = SpinBox()
        self.columns.setAccessibleName("Columns")
        self.columns.setRange(1, MAX_PANES)
        self.columns.valueChanged.connect(lambda n: editor.change_board("Change the columns", "columns", columns=n))
        self.options = self._options()
        self._of_pane = QWidget()
        row(self.content, self.title, self.earlier, self.later, self.remove, on=self._of_pane)
        self._of_all = QLabel("Click a pane to change it alone.")
        self._of_all.setProperty("role", "muted")
        self._of_all.setMinimumWidth(1)
        left = QLabel("Edits apply to"), self.scope, self._of_pane, self._of_all
        layout = row(*left, self.add, QLabel("Columns"), self.columns, self.options, on=self, spacing=8)
        layout.setContentsMargins(10, 0, 6, 4)
        for widget in (self._of_pane, self._of_all):
            layout.setStretchFactor(widget, 1)
        self._session.selecting.connect(self._enter_title)
        self._session.case_changed.connect(self._follow)
        self._follow()

    def _options(self) -> QToolButton:
        menu, button = QMenu(self), QToolButton()
        self.links = {name: menu.addAction(text) for name, text in _LINKS.items()}
        menu.addSeparator()
        self.headings = menu.addAction("Headings for rows and columns")
        self.reset = menu.addAction("Take back the pane's changes", lambda: self._change("Reset", changes={}))
        for name, action in self.links.items():
            action.triggered.connect(partial(self._link, name))
        self.headings.triggered.connect(
            lambda: self._editor.change_board("Change the headings", headings=self.headings.isChecked())
        )
        for action in (*self.links.values(), self.headings):
            action.setCheckable(True)
        button.setText("Links ▾")
        button.setProperty("role", "flat")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setMenu(menu)
        return button

    def _link(self, name: str, *_: object) -> None:
        self._editor.link(name, self.links[name].isChecked())

    def _change(self, text: str, **changes: object) -> None:
        if self._session.selected is not None:
            self._editor.change_pane(self._session.selected, text, **changes)

    def _move(self, step: int) -> None:
        if (index := self._session.selected) is not None:
            self._editor.move(index, index + step)

    def _enter_title(self) -> None:
        if self.title.isModified():
            self.title.setModified(False)
            self._change("Change the title", title=self.title.text() or None)

    def _follow(self) -> None:
        board, index = self._session.document.board, self._session.selected
        self.setVisible(bool(board.pane))
        if not board.pane:
            return
        if self.scope.count() != len(board.pane) + 1:
            with QSignalBlocker(self.scope):
                self.scope.clear()
                self.scope.addItems(["all panes", *(f"pane {pane_letter(i)} only" for i in range(len(board.pane)))])
        self.scope.setCurrentIndex(0 if index is None else index + 1)
        self._of_pane.setVisible(index is not None)
        self._of_all.setVisible(index is None)
        self.add.setEnabled(len(board.pane) < MAX_PANES)
        show_number(self.columns, board.columns or board.width)
        self.headings.setChecked(board.headings)
        self.reset.setVisible(index is not None)
        for name, action in self.links.items():
            action.setChecked(getattr(self._session.case.view, name))
        if index is not None:
            pane = board.pane[index]
            choose(self.content, pane.plot)
            if not self.title.isModified():
                self.title.setText(pane.title or "")
            self.earlier.setEnabled(index > 0)
            self.later.setEnabled(index < len(board.pane) - 1)
