"""Undo and redo: since a case is one frozen value, a step is the case before it and the case after."""

import time
from collections.abc import Callable
from itertools import count

from PySide6.QtGui import QUndoCommand

from edg_gui.model import Case

# Two drags of one slider, or two visits to one formula, are two steps if this many seconds lie between them.
_MERGE_SECONDS = 3.0
_DRAGS = count()


class Drag(str):
    """A merge key for the edits of one drag, which are one step however long it takes. Make one at each press."""

    def __new__(cls) -> "Drag":
        return super().__new__(cls, f"drag {next(_DRAGS)}")


class Step(QUndoCommand):
    def __init__(self, text: str, before: Case, after: Case, merge: str | None, adopt: Callable[[Case], None]) -> None:
        super().__init__(text)
        self._before, self._after, self._merge, self._adopt = before, after, merge, adopt
        self._time = time.monotonic()

    def id(self) -> int:
        return -1 if self._merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, Step) or other._merge != self._merge:
            return False
        if other._time - self._time > _MERGE_SECONDS and not isinstance(self._merge, Drag):
            return False
        self._after, self._time = other._after, other._time
        self.setObsolete(self._after == self._before)
        return True

    def undo(self) -> None:
        self._adopt(self._before)

    def redo(self) -> None:
        self._adopt(self._after)
