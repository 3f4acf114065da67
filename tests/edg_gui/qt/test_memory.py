"""The collector of cycles frees garbage, and leaves libraries alone."""

import gc
import sys
import weakref
from types import ModuleType

from edg_gui.qt.memory import Sweeper
from edg_gui.qt.session import Session
from tests.edg_gui.qt.gestures import wait_for


class Ring:
    def __init__(self):
        self.itself = self


def test_a_library_that_is_loaded_late_is_not_swept_again_and_again(monkeypatch):
    session = Session()
    Sweeper(session)
    library = Ring()
    for number in range(100):
        monkeypatch.setitem(sys.modules, f"library{number}", ModuleType("library"))
    wait_for(lambda: not any(each is library for each in gc.get_objects()), 20)
    garbage = weakref.ref(Ring())
    wait_for(lambda: garbage() is None, 20)
    session.deleteLater()
