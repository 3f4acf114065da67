"""The page on the method, and the About box."""

import re
from html import escape
from importlib.metadata import version
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QVBoxLayout, QWidget

from edg_gui.locations import RESOURCES
from edg_gui.model import CITATION
from edg_gui.qt.widgets import theme_colors
from solver.spaces import PENALTIES, VARIANTS, Variant


class MethodHelp(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The method")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.page = QTextBrowser()
        self.page.document().setDocumentMargin(18)
        self.page.setHtml(
            Template((RESOURCES / "help" / "method.html").read_text(encoding="utf-8")).substitute(
                citation=escape(CITATION),
                shade=theme_colors().window,
                methods="".join(map(_row, VARIANTS.values())),
                penalties="".join(f"<li><b>{name}</b>: {_marked_up(text)}</li>" for name, text in PENALTIES.items()),
            )
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.page)
        layout.addWidget(buttons)
        self.resize(820, 640)


def show_about(parent: QWidget) -> None:
    QMessageBox.about(
        parent,
        "About EDG Explorer",
        f"<h3>EDG Explorer {version('edg-explorer')}</h3><p>Embedded and hybridizable discontinuous Galerkin methods "
        f"for diffusion, on polygons and polyhedra.</p><p>The method is that of {escape(CITATION)}</p>",
    )


def _row(variant: Variant) -> str:
    u, trace, u_rate, sigma_rate = (
        f"k&nbsp;+&nbsp;{extra}" if extra else "k"
        for extra in (variant.u_extra, variant.trace_extra, variant.u_rate, variant.sigma_rate)
    )
    continuity = "continuous" if variant.continuous else "per&nbsp;face"
    cells = (f"<b>{variant.title}</b>", u, f"{trace}, {continuity}", u_rate, sigma_rate, _marked_up(variant.summary))
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


def _marked_up(text: str) -> str:
    return re.sub(r"_(\w)", r"<sub>\1</sub>", escape(text))
