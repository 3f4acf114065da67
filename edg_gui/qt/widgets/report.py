"""The report of an error that nobody expected."""

import platform
import traceback

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QLabel, QPlainTextEdit, QVBoxLayout, QWidget

_PACKAGES = ("edg-explorer", "PySide6-Essentials", "vtk", "pyvista", "numpy", "scipy")


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget | None, report: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        heading = QLabel(
            "<b>EDG Explorer met an error of its own.</b><br>Your case is intact: you can undo the last edit, save, "
            "or carry on. This report tells the maintainers what went wrong."
        )
        heading.setWordWrap(True)
        self.text = QPlainTextEdit(report, readOnly=True)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.copy_button = buttons.addButton("Copy report", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.clicked.connect(self._copy)
        layout = QVBoxLayout(self)
        for widget in (heading, self.text, buttons):
            layout.addWidget(widget)
        self.resize(720, 440)

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.text.toPlainText())


def show_report(parent: QWidget | None, error: BaseException, case_text: str = "") -> None:
    """Open a report, unless one is open: an error in a paint event would otherwise open them without end."""
    if any(isinstance(widget, ReportDialog) and widget.isVisible() for widget in QApplication.topLevelWidgets()):
        return
    parts = ["".join(traceback.format_exception(error)), _versions(), case_text]
    ReportDialog(parent, "\n".join(part for part in parts if part)).show()


def _versions() -> str:
    from importlib import metadata

    lines = [f"Python {platform.python_version()} on {platform.platform()}"]
    for name in _PACKAGES:
        lines += [f"{name} {found.version}" for found in metadata.distributions(name=name)][:1]
    return "\n".join(lines) + "\n"
