"""The tabs under the viewport."""

from edg_gui.qt.tabs.result_tabs import ResultTabs

__all__ = ["ResultTabs"]
