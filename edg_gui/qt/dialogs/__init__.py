"""The windows that open over the main one: figure export, examples, help and the paper's tables."""

from typing import TYPE_CHECKING

from solver.support import on_first_use

if TYPE_CHECKING:
    from edg_gui.qt.dialogs.export_dialog import ExportDialog
    from edg_gui.qt.dialogs.gallery import Gallery
    from edg_gui.qt.dialogs.help import MethodHelp, show_about
    from edg_gui.qt.dialogs.paper_dialog import PaperDialog
else:
    __getattr__ = on_first_use(__name__, __file__)

__all__ = ["ExportDialog", "Gallery", "MethodHelp", "PaperDialog", "show_about"]
