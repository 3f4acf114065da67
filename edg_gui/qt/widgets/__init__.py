"""Small widgets, the theme and message boxes, which know nothing of the case."""

from edg_gui.qt.widgets.controls import ComboBox, DoubleSpinBox, Slider, SpinBox, is_undo_key
from edg_gui.qt.widgets.file_choice import ask_folder, ask_open_paths, ask_save_path, show_error
from edg_gui.qt.widgets.parts import (
    SPACING,
    Fold,
    Mistake,
    Note,
    choices,
    choose,
    column,
    flat_button,
    form,
    heading,
    row,
    sentence,
    show_number,
    tooltip,
)
from edg_gui.qt.widgets.picks import Ask, Pick, Picked, Point
from edg_gui.qt.widgets.report import show_report
from edg_gui.qt.widgets.theme import THEMES, apply_theme, icon, inked, is_dark, theme_colors

__all__ = [
    "SPACING",
    "THEMES",
    "Ask",
    "ComboBox",
    "DoubleSpinBox",
    "Fold",
    "Mistake",
    "Note",
    "Pick",
    "Picked",
    "Point",
    "Slider",
    "SpinBox",
    "apply_theme",
    "ask_folder",
    "ask_open_paths",
    "ask_save_path",
    "choices",
    "choose",
    "column",
    "flat_button",
    "form",
    "heading",
    "icon",
    "inked",
    "is_dark",
    "is_undo_key",
    "row",
    "sentence",
    "show_error",
    "show_number",
    "show_report",
    "theme_colors",
    "tooltip",
]
