"""Says, above the panels, whether they now change one pane of a board or all."""

from PySide6.QtWidgets import QFrame, QLabel, QToolButton

from edg_gui.model import pane_letter
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Note, column, row

_WORDS = {"view.field": "field", "method.name": "method", "mesh.kind": "kind of mesh", "compare.name": "second method"}


class Scope(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setObjectName("scope")
        self.label, self.own = QLabel(), Note()
        self.label.setProperty("role", "heading")
        self.all = QToolButton()
        self.all.setText("Edit all")
        self.all.clicked.connect(lambda: session.select(None))
        column(row(self.label, None, self.all), self.own, on=self, spacing=0).setContentsMargins(10, 4, 6, 4)
        session.case_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        panes, index = self._session.document.board.pane, self._session.selected
        self.setVisible(bool(panes))
        chosen = panes if index is None else panes[index : index + 1]
        keys = (key for pane in chosen for key in pane.changes)
        names = ", ".join(dict.fromkeys(_WORDS.get(key, key.rpartition(".")[2].replace("_", " ")) for key in keys))
        self.label.setText("Editing all panes" if index is None else f"Editing pane {pane_letter(index)} only")
        self.own.say(names and (f"Panes keep their own {names}." if index is None else f"It has its own {names}."))
        self.all.setVisible(index is not None)
        if self.property("one") != (index is not None):
            self.setProperty("one", index is not None)
            self.style().polish(self)
