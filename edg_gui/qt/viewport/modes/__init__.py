"""The ways of pointing at the picture, of which one is on at a time."""

from edg_gui.qt.viewport.modes.boxes import BoxMode
from edg_gui.qt.viewport.modes.handles import HandleMode
from edg_gui.qt.viewport.modes.mode import Mode
from edg_gui.qt.viewport.modes.outlines import OutlineMode
from edg_gui.qt.viewport.modes.parts import PartMode
from edg_gui.qt.viewport.modes.paths import PathMode
from edg_gui.qt.viewport.modes.places import Places
from edg_gui.qt.viewport.modes.points import PointMode, SegmentMode

__all__ = ["BoxMode", "HandleMode", "Mode", "OutlineMode", "PartMode", "PathMode", "Places", "PointMode", "SegmentMode"]
