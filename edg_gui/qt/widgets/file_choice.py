"""Asking for files, and saying why one could not be used."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from edg_gui.qt.widgets.report import show_report
from solver.support import InputError

Filters = str | Sequence[str]
"""Name filters such as "PNG image (*.png)", in a list or joined by ";;"."""


def ask_save_path(parent: QWidget | None, title: str, suggested: str | Path, filters: Filters) -> Path | None:
    """A file to write, or None. A name typed without a suffix gets that of the chosen filter."""
    dialog = _dialog(parent, title, filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    suggested = Path(suggested)
    if suggested.is_absolute():
        dialog.setDirectory(str(suggested.parent))
    for name_filter in dialog.nameFilters():
        if _suffix(name_filter) == suggested.suffix:
            dialog.selectNameFilter(name_filter)
    dialog.setDefaultSuffix(_suffix(dialog.selectedNameFilter()))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_suffix(chosen)))
    dialog.selectFile(suggested.name)
    return next(iter(_ask(dialog)), None)


def ask_open_paths(parent: QWidget | None, title: str, filters: Filters, *, many: bool = True) -> list[Path]:
    """Existing files; none if the user declines."""
    dialog = _dialog(parent, title, filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles if many else QFileDialog.FileMode.ExistingFile)
    return _ask(dialog)


def ask_folder(parent: QWidget | None, title: str) -> Path | None:
    dialog = _dialog(parent, title, ())
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return next(iter(_ask(dialog)), None)


def show_error(parent: QWidget | None, error: BaseException | str) -> None:
    """Give the cause of bad input or of a failed read or write. Any other error gets a report to copy."""
    if isinstance(error, OSError) and error.strerror:
        text = f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    elif isinstance(error, MemoryError):
        text = "The memory ran out. Use a coarser mesh or a smaller picture."
    elif isinstance(error, InputError | OSError | str):
        text = str(error)
    else:
        show_report(parent, error)
        return
    box = QMessageBox(QMessageBox.Icon.Warning, "EDG Explorer", text, QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def _dialog(parent: QWidget | None, title: str, filters: Filters) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(QSettings().value("folder", "")))
    dialog.setNameFilters(filters.split(";;") if isinstance(filters, str) else list(filters))
    return dialog


def _ask(dialog: QFileDialog) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        QSettings().setValue("folder", str(paths[0].parent))
    return paths


def _suffix(name_filter: str) -> str:
    found = re.search(r"\*(\.\w+)", name_filter)
    return found.group(1) if found else ""
