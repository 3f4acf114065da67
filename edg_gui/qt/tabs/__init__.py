"""The tabs under the viewport."""

from typing import TYPE_CHECKING

from solver.support import on_first_use

if TYPE_CHECKING:
    from edg_gui.qt.tabs.result_tabs import ResultTabs
    from edg_gui.qt.tabs.sharing import TableButtons
    from edg_gui.qt.tabs.tab import explained, plain_label
    from edg_gui.qt.tabs.table_view import TableView
else:
    __getattr__ = on_first_use(__name__, __file__)

__all__ = ["ResultTabs", "TableButtons", "TableView", "explained", "plain_label"]
