"""Giving memory back, in a process that stays open all day."""

import ctypes
import gc
import sys

from PySide6.QtCore import QObject, QTimer

from edg_gui.qt.session import Session

_REST_MS = 1000


class Sweeper(QObject):
    """Collects cycles on the GUI thread, in place of Python's own schedule.

    That one runs in whichever thread allocates, and a widget or a VTK object destroyed in a worker crashes the process.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._ticks = session, 0
        # The libraries' own objects never die, and looking through them would pause the window at every collection.
        gc.freeze()
        gc.disable()
        regular, rest = QTimer(self), QTimer(self, singleShot=True, interval=_REST_MS)
        regular.timeout.connect(self._collect)
        regular.start(500)
        rest.timeout.connect(self._trim)
        session.scene_changed.connect(lambda: rest.start())

    def _collect(self) -> None:
        self._ticks += 1
        gc.collect(1 if self._ticks % 10 else 2)

    def _trim(self) -> None:
        """glibc keeps what each thread has freed, until it is asked to return it."""
        if sys.platform == "linux" and not self._session.busy:
            gc.collect()
            if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
                trim(0)
