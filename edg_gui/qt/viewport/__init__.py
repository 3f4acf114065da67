"""The picture of the result, and the controls of the view."""

from edg_gui.qt.viewport.area import ViewArea

__all__ = ["ViewArea"]
