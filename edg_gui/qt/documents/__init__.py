"""The files of the window: opening, saving, recovery after a crash, and exported data."""

from edg_gui.qt.documents.case_files import Documents, recent_files
from edg_gui.qt.documents.exports import Exports

__all__ = ["Documents", "Exports", "recent_files"]
