"""Figures for print: case → subject → sheet → PNG, PDF or SVG."""

from edg_gui.export.figure.saving import save_figure

__all__ = ["save_figure"]
