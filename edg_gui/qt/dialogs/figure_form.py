"""The settings of a figure, as a form."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSettings, QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGridLayout, QHBoxLayout, QLineEdit, QWidget

from edg_gui.export.figure import DPIS, FONT_SIZES, LENGTHS_MM, LINE_WIDTHS, MM_PER_INCH
from edg_gui.model import FONTS, FigureStyle, with_label
from edg_gui.qt.tabs import explained
from edg_gui.qt.widgets import ComboBox, DoubleSpinBox, SpinBox

PRESETS: dict[str, dict[str, Any]] = {
    "One column": {"width_mm": 85.0, "font_size": 8.0, "dpi": 600},
    "Two columns": {"width_mm": 175.0, "font_size": 9.0, "dpi": 600},
    "SIAM journals": {"width_mm": 130.1, "font_size": 8.0, "dpi": 600},  # 5.125 in
    "AMS journals": {"width_mm": 126.5, "font_size": 8.0, "dpi": 600},  # amsart: 30 pc
    "Springer journals": {"width_mm": 119.0, "font_size": 8.0, "dpi": 600},  # svjour3, smallextended
    "Elsevier, text width": {"width_mm": 164.4, "font_size": 8.0, "dpi": 600},  # elsarticle, 3p: 468 pt
    "Elsevier, one column": {"width_mm": 90.0, "font_size": 8.0, "dpi": 600},
    "Slide": {"width_mm": 254.0, "font_size": 18.0, "dpi": 200},
}
_UNITS = {"mm": (1.0, 1, 5.0), "in": (MM_PER_INCH, 3, 0.25)}  # millimetres in one, decimals, step
_SWITCHES = {
    "pane_titles": ("Pane titles", "The name of the method, or of the error, above each pane"),
    "pane_labels": ("(a), (b) labels", "Letters above the panes, when there are several"),
    "axes": ("Axes", "Coordinates along the picture, and the height of a lifted field"),
    "colorbar": ("Colour bar", "The colour bars, or the key to regions and conditions"),
    "math": (
        "Typeset $…$",
        r"Mathematics in titles and labels, such as $\|u - u_h\|$. Write \$ for the sign",
    ),
    "transparent": ("Transparent", "No white background"),
    "embed_case": ("Include the case", "Drop the file on this window later, and its mesh, problem and view come back"),
}
_USUAL_LINE_WIDTH = 0.4
_PLOTS = ("line", "convergence", "adapt", "sweep", "matrix")


class FigureForm(QWidget):
    """`figure` is the style that the form shows. A setting that is not touched keeps its value to the last digit."""

    changed = Signal()

    def __init__(self, figure: FigureStyle) -> None:
        super().__init__()
        self.figure = figure
        self.content, self.preset, self.unit, self.family = ComboBox(), ComboBox(), ComboBox(), ComboBox()
        self.preset.addItems([*PRESETS, "Custom"])
        self.unit.addItems(list(_UNITS))
        self.unit.setCurrentText(str(QSettings().value("figure/unit", "mm")))
        self.family.addItems([font.capitalize() for font in FONTS])
        self.width_box, self.height_box, self.text_size = DoubleSpinBox(), DoubleSpinBox(), DoubleSpinBox()
        self.own_height = explained(QCheckBox("Fixed"), "Otherwise the height follows from the width and the content")
        self.dpi = SpinBox()
        self.dpi.setRange(*DPIS)
        self.dpi.setSingleStep(50)
        self.dpi.setSuffix(" dpi")
        self.dpi.setToolTip("Of a PNG, and of the colour field inside a PDF or an SVG")
        self.text_size.setRange(*FONT_SIZES)
        self.text_size.setDecimals(1)
        self.text_size.setSuffix(" pt")
        self.text_size.setToolTip("The size of the text in print, when the figure is placed at its own width")
        self.title = explained(QLineEdit(figure.title, placeholderText="None"), "Printed above everything")
        self.bar, self.bar_label = ComboBox(), explained(QLineEdit(), "In place of the name of the field")
        self.line_width = explained(DoubleSpinBox(), "The width of the edges of cells in print")
        self.line_width.setRange(*LINE_WIDTHS)
        self.line_width.setSingleStep(0.1)
        self.line_width.setSuffix(" pt")
        self.line_width.setValue(_USUAL_LINE_WIDTH)
        self.own_lines = explained(QCheckBox("Fixed"), "Otherwise lines follow the size of a pane, from 0.3 pt up")
        self.switches = {key: explained(QCheckBox(text), tip) for key, (text, tip) in _SWITCHES.items()}
        self._lay_out()
        self._connect()
        self._show()

    def offer(self, contents: Mapping[str, str]) -> None:
        """List the `contents`, name → title, that can be chosen."""
        self.content.clear()
        for name, title in contents.items():
            self.content.addItem(title, name)
        if self.figure.content not in contents:
            self.figure = replace(self.figure, content=next(iter(contents)))
        self._show()

    def offer_bars(self, bars: Mapping[str, str]) -> None:
        """List the colour bars, key → usual label, whose labels can be changed."""
        self.bar.clear()
        for key, name in bars.items():
            self.bar.addItem(name, key)
        self.bar.setVisible(len(bars) > 1)
        self._show_label()
        self._show()

    def show_height(self, height_mm: float) -> None:
        """Show the height that the figure turned out to have."""
        if self.figure.height_mm is None:
            with QSignalBlocker(self.height_box):
                self.height_box.setValue(height_mm / self._mm)

    @property
    def _mm(self) -> float:
        return _UNITS[self.unit.currentText()][0]

    def _lay_out(self) -> None:
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, widgets in (
            ("Show", [self.content]),
            ("Size", [self.preset]),
            ("Width", [self.width_box, self.unit]),
            ("Height", [self.height_box, self.own_height]),
            ("Text", [self.text_size, self.family]),
            ("Resolution", [self.dpi]),
            ("Lines", [self.line_width, self.own_lines]),
            ("Title", [self.title]),
            ("Bar label", [self.bar_label, self.bar]),
        ):
            row = QHBoxLayout()
            for widget in widgets:
                row.addWidget(widget, 1)
                widget.setAccessibleName(name)
            form.addRow(name, row)
        grid = QGridLayout()
        grid.setContentsMargins(0, 8, 0, 0)
        for index, switch in enumerate(self.switches.values()):
            grid.addWidget(switch, *divmod(index, 2))
        form.addRow(grid)

    def _connect(self) -> None:
        self.content.activated.connect(lambda: self._set(content=self.content.currentData()))
        self.preset.textActivated.connect(self._choose_preset)
        self.unit.textActivated.connect(self._choose_unit)
        self.family.activated.connect(lambda index: self._set(font=FONTS[index]))
        self.width_box.valueChanged.connect(lambda: self._set(width_mm=self._length(self.width_box)))
        self.height_box.valueChanged.connect(lambda: self._set(height_mm=self._length(self.height_box)))
        self.own_height.clicked.connect(lambda on: self._set(height_mm=self._length(self.height_box) if on else None))
        self.dpi.valueChanged.connect(lambda dpi: self._set(dpi=dpi))
        self.text_size.valueChanged.connect(lambda size: self._set(font_size=size))
        self.title.textEdited.connect(lambda text: self._set(title=text))
        self.line_width.valueChanged.connect(lambda width: self._set(line_width=width))
        self.own_lines.clicked.connect(lambda on: self._set(line_width=self.line_width.value() if on else None))
        self.bar.activated.connect(self._show_label)
        self.bar_label.textEdited.connect(
            lambda text: self._set(labels=with_label(self.figure, self.bar.currentData(), text).labels)
        )
        for key, switch in self.switches.items():
            switch.toggled.connect(partial(self._switch, key))

    def _show_label(self) -> None:
        self.bar_label.setText(self.figure.labels.get(self.bar.currentData(), ""))
        self.bar_label.setPlaceholderText(self.bar.currentText())

    def _length(self, box: DoubleSpinBox) -> float:
        return min(max(round(box.value() * self._mm, 4), LENGTHS_MM[0]), LENGTHS_MM[1])

    def _switch(self, key: str, on: bool) -> None:
        self._set(**{key: on})

    def _choose_preset(self, name: str) -> None:
        if name in PRESETS:
            self._set(**PRESETS[name], height_mm=None)
        else:
            self.width_box.setFocus()
            self.width_box.selectAll()

    def _choose_unit(self, unit: str) -> None:
        QSettings().setValue("figure/unit", unit)
        self._set()

    def _set(self, **changes: Any) -> None:
        self.figure = replace(self.figure, **changes)
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        figure = self.figure
        mm, decimals, step = _UNITS[self.unit.currentText()]
        for box, length in ((self.width_box, figure.width_mm), (self.height_box, figure.height_mm)):
            with QSignalBlocker(box):
                box.setDecimals(decimals)
                box.setRange(0 if length is None else LENGTHS_MM[0] / mm, LENGTHS_MM[1] / mm)
                box.setSingleStep(step)
                box.setValue(box.value() if length is None else length / mm)
        with QSignalBlocker(self.dpi), QSignalBlocker(self.text_size), QSignalBlocker(self.line_width):
            self.line_width.setValue(figure.line_width or self.line_width.value())
            self.dpi.setValue(figure.dpi)
            self.text_size.setValue(figure.font_size)
        self.own_height.setChecked(figure.height_mm is not None)
        self.height_box.setEnabled(figure.height_mm is not None)
        self.content.setCurrentIndex(self.content.findData(figure.content))
        self.family.setCurrentIndex(FONTS.index(figure.font))
        named = (name for name, preset in PRESETS.items() if preset["width_mm"] == figure.width_mm)
        self.preset.setCurrentText(next(named, "Custom"))
        for key, switch in self.switches.items():
            with QSignalBlocker(switch):
                switch.setChecked(getattr(figure, key))
        self.own_lines.setChecked(figure.line_width is not None)
        self.own_lines.setEnabled(figure.content not in _PLOTS)
        self.line_width.setEnabled(figure.line_width is not None and figure.content not in _PLOTS)
        self.bar_label.setEnabled(self.bar.count() > 0 and figure.content not in (*_PLOTS, "mesh"))
        self.switches["axes"].setEnabled(figure.content not in _PLOTS)
        self.switches["colorbar"].setEnabled(figure.content not in (*_PLOTS, "mesh"))
