"""What a way of pointing may answer to."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.lettering import number
from edg_gui.qt.viewport.modes.places import Places
from edg_gui.qt.widgets import Ask


class Mode:
    """Does nothing. A mode passes what has been picked to `deliver`, which may end it."""

    def __init__(self, places: Places, ask: Ask, deliver: Callable[..., None]) -> None:
        self.places, self.stage, self.ask, self.deliver = places, places.stage, ask, deliver

    def begin(self) -> None:
        """Make the view fit for the task."""

    def end(self) -> None:
        """Leave nothing lit, and nothing half done."""

    def refresh(self) -> None:
        """Another scene is on the stage."""

    def point(self, pixel: QPointF | None) -> None:
        """The pointer is here with no button held, or has left."""

    def click(self, pixel: QPointF) -> None:
        """A press and a release that `grab` did not want."""

    def double_click(self, pixel: QPointF) -> None:
        self.click(pixel)

    def grab(self, pixel: QPointF) -> bool:
        """Whether the drag that begins here is the mode's, and not the camera's."""
        return False

    def pull(self, pixel: QPointF) -> None:
        """That drag goes on."""

    def drop(self, pixel: QPointF) -> None:
        """That drag ends."""

    def confirm(self) -> None:
        """Enter."""

    def take_back(self) -> None:
        """Backspace."""

    def paint(self, painter: QPainter) -> None:
        """Marks over the picture."""


def coordinates(point: Iterable[float]) -> str:
    return ", ".join(number(value, 9) for value in point)
