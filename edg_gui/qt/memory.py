"""Giving memory back, in a process that stays open all day."""

import ctypes
import gc
import sys

from PySide6.QtCore import QObject, QTimer

from edg_gui.qt.session import Session

_REST_MS = 1000
_MANY_OBJECTS = 3000
_LIBRARY_MODULES = 40  # so many new ones mean that a library has been loaded


class Sweeper(QObject):
    """Collects cycles on the GUI thread, in place of Python's own schedule.

    That one runs in whichever thread allocates, and a widget or a VTK object destroyed in a worker crashes the process.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._ticks = session, 0
        self._freeze()
        gc.disable()
        regular, rest = QTimer(self), QTimer(self, singleShot=True, interval=_REST_MS)
        regular.timeout.connect(self._collect)
        regular.start(500)
        rest.timeout.connect(self._trim)
        session.scene_changed.connect(lambda: rest.start())

    def _collect(self) -> None:
        """While much is made, such as plots, all is swept every time: garbage that piles up takes long to free."""
        self._ticks += 1
        self._sweep(1 if self._ticks % 10 and gc.get_count()[0] < _MANY_OBJECTS else 2)

    def _sweep(self, generation: int) -> None:
        if len(sys.modules) < self._modules + _LIBRARY_MODULES:
            gc.collect(generation)
        else:
            gc.collect(1)
            self._freeze()

    def _freeze(self) -> None:
        """The libraries' own objects never die, and looking through them would pause the window at every collection.

        What else exists now is still freed unless it is in a cycle, and meshes and solutions are in none.
        """
        gc.freeze()
        self._modules = len(sys.modules)

    def _trim(self) -> None:
        """glibc keeps what each thread has freed, until it is asked to return it."""
        if sys.platform == "linux" and not self._session.busy:
            self._sweep(2)
            if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
                trim(0)
