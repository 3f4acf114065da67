"""Shaping the mesh by hand: the tools, and the list of steps that they leave."""

from edg_gui.qt.panels.shaping.shaping import Shaping

__all__ = ["Shaping"]
