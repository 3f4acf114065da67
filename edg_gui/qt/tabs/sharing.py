"""Buttons that copy and save tables."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from edg_gui.export import Table, to_csv, to_latex, to_text
from edg_gui.model import write_text
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import ask_save_path, flat_button, row, show_error

_FORMS = {"LaTeX": (to_latex, ".tex"), "CSV": (to_csv, ".csv"), "text": (to_text, ".txt")}


class TableButtons(QWidget):
    def __init__(self, session: Session, tables: Callable[[], list[Table]]) -> None:
        super().__init__()
        self._session, self._tables = session, tables
        self.copy_button = _menu_button("Copy", self._copy, "")
        self.save_button = _menu_button("Save", self._save, "…")
        row(self.copy_button, self.save_button, on=self, spacing=2)

    def _text(self, form: str) -> str:
        return "\n".join(map(_FORMS[form][0], self._tables()))

    def _copy(self, form: str) -> None:
        QGuiApplication.clipboard().setText(self._text(form))
        self._session.message.emit(f"Copied the table as {form}.")

    def _save(self, form: str) -> None:
        # Taken first: a study goes on while the file is chosen.
        text, suffix = self._text(form), _FORMS[form][1]
        name = self._tables()[0].title.split()[0].lower()
        if path := ask_save_path(self, "Save the table", name + suffix, f"{form} file (*{suffix})"):
            try:
                write_text(path, text)
            except OSError as error:
                show_error(self, error)
            else:
                self._session.message.emit(f"Saved {path.name}.")


def _menu_button(verb: str, act: Callable[[str], None], dots: str) -> QToolButton:
    tip = f"{verb} as booktabs LaTeX, as CSV in full precision, or as text"
    button: QToolButton = flat_button(verb.lower(), tip, lambda: button.showMenu(), f"{verb} table")
    menu = QMenu(button)
    for form in _FORMS:
        menu.addAction(f"As {form}{dots}", partial(act, form))
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button
