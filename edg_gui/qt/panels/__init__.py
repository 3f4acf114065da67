"""The panels beside the view. Each edits the case, shows it, and knows no other panel."""

from edg_gui.qt.panels.sidebar import Sidebar

__all__ = ["Sidebar"]
