"""The window, and the session that holds its case."""

from typing import TYPE_CHECKING

from solver.support import on_first_use

if TYPE_CHECKING:
    from edg_gui.qt.application import run
else:
    __getattr__ = on_first_use(__name__, __file__)

__all__ = ["run"]
