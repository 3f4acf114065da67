"""The rarer choices of the view: colours, range, the bar's label, contours, arrows and nodes."""

import math
import re
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QHBoxLayout, QLabel, QLineEdit, QWidget

from edg_gui.model import COLORMAPS, MAX_CONTOURS, with_label
from edg_gui.qt.session import Session
from edg_gui.qt.viewport.adjusters import ViewSlider
from edg_gui.qt.viewport.colorbar import gradient
from edg_gui.qt.viewport.commands import CONTOURS, Commands
from edg_gui.qt.widgets import ComboBox, SpinBox
from edg_gui.scene import FIELDS, ColorScale, bar_name

_SWATCH = QSize(64, 12)
_COLORMAP_NAMES = {"auto": "To suit the field", "RdBu_r": "Blue to red", "coolwarm": "Cool to warm"}


class Options(QFrame):
    def __init__(self, session: Session, commands: Commands, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self._session, self._commands = session, commands
        self.setProperty("role", "card")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)
        self.colormap = ComboBox()
        self.colormap.setIconSize(_SWATCH)
        for name in COLORMAPS:
            self.colormap.addItem(_swatch(name), _COLORMAP_NAMES.get(name, name.capitalize()), name)
        self.colormap.activated.connect(self._choose_colormap)
        self.automatic = QCheckBox("Automatic")
        self.automatic.setToolTip("From the least value to the greatest, in the whole mesh")
        self.automatic.clicked.connect(self._choose_automatic)
        self.low, self.high = QLineEdit(), QLineEdit()
        for edit, name in ((self.low, "Bottom of the range"), (self.high, "Top of the range")):
            edit.setAccessibleName(name)
            edit.setFixedWidth(92)
            edit.editingFinished.connect(self._fix_range)
        self.mistake = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.mistake.setProperty("role", "error")
        self.mistake.setWordWrap(True)
        self.shared = QCheckBox("One range for both methods")
        self.shared.clicked.connect(lambda on: session.edit_view("Change the range", shared_range=on))
        self.count = SpinBox()
        self.count.setRange(1, MAX_CONTOURS)
        self.count.setAccessibleName("Number of contours")
        self.count.valueChanged.connect(
            lambda n: session.edit_view("Change the contours", "contours", contours=n, levels=())
        )
        self.levels = QLineEdit(placeholderText="At equal steps")
        self.levels.setToolTip("Values of the field, such as 0.25, 0.5, 0.9")
        self.levels.editingFinished.connect(self._fix_levels)
        self.opacity = ViewSlider(session, "opacity", "Change the opacity", 0.05, 1.0)
        self.label = QLineEdit(placeholderText="The name of the field")
        self.label.setToolTip("Of the colour bar, here and in figures: Temperature $T_h$ (K)")
        self.label.editingFinished.connect(self._fix_label)
        self.math = QCheckBox("Typeset $…$")
        self.math.clicked.connect(lambda on: self._restyle("Change the typesetting", math=on))
        self.boxes = {name: QCheckBox() for name in ("contours", "arrows", "nodes")}
        for name, box in self.boxes.items():
            box.clicked.connect(commands.switches[name].trigger)

        self._form = form = QFormLayout(self)
        form.setContentsMargins(12, 12, 12, 12)
        form.addRow("Colours", self.colormap)
        form.addRow("Range", self.automatic)
        form.addRow("", _side_by_side(self.low, QLabel("to"), self.high))
        form.addRow("", self.mistake)
        form.addRow("", self.shared)
        form.addRow("Label", self.label)
        form.addRow("", self.math)
        form.addRow("Show", _side_by_side(self.boxes["contours"], self.count))
        form.addRow("Levels", self.levels)
        form.addRow("Opacity", self.opacity)
        form.addRow("", self.boxes["arrows"])
        form.addRow("", self.boxes["nodes"])
        session.case_changed.connect(self._follow)
        session.scene_changed.connect(self._follow)
        self._follow()

    @property
    def _scale(self) -> ColorScale | None:
        scene = self._session.scene
        scale = scene.panes[scene.focus].scale if scene else None
        return None if scale is None or scale.categories else scale

    @property
    def _bar(self) -> str:
        scene = self._session.scene
        return bar_name(scene.panes[scene.focus]) if scene else ""

    def _fix_label(self) -> None:
        if self.label.isModified() and self._bar:
            self.label.setModified(False)
            labels = with_label(self._session.document.figure, self._bar, self.label.text()).labels
            self._restyle("Change the label", labels=labels)

    def _restyle(self, text: str, **changes: Any) -> None:
        whole = self._session.document
        self._session.edit_document(replace(whole, figure=replace(whole.figure, **changes)), text)

    def _fix_levels(self) -> None:
        if not self.levels.isModified():
            return
        try:
            levels = sorted({float(word) for word in re.findall(r"[^\s,;]+", self.levels.text().replace("−", "-"))})
        except ValueError:
            levels = [math.nan]
        if len(levels) <= MAX_CONTOURS and all(abs(level) < 1e300 for level in levels):
            self.levels.setModified(False)
            self._complain("")
            count = len(levels) or self.count.value()
            self._session.edit_view("Change the contours", levels=tuple(levels), contours=count)
        else:
            self._complain(f"Give up to {MAX_CONTOURS} levels, as numbers with commas between them.")

    def _choose_colormap(self) -> None:
        self._session.edit_view("Change the colours", colormap=self.colormap.currentData())

    def _choose_automatic(self, on: bool) -> None:
        fixed = None if on or self._scale is None else (self._scale.low, self._scale.high)
        self._session.edit_view("Change the range", range=fixed)

    def _fix_range(self) -> None:
        if not (self.low.isModified() or self.high.isModified()):
            return
        try:
            low, high = (float(edit.text().replace("−", "-")) for edit in (self.low, self.high))
        except ValueError:
            low = high = math.nan
        if math.isfinite(high - low) and low < high:
            self.low.setModified(False)
            self.high.setModified(False)
            self._complain("")
            self._session.edit_view("Change the range", range=(low, high))
        else:
            self._complain("Give two numbers such as 0 and 1.5e-3, the smaller first.")

    def _complain(self, text: str) -> None:
        self.mistake.setText(text)
        self._form.setRowVisible(self.mistake, bool(text))
        self.adjustSize()

    def _follow(self) -> None:
        case, scale = self._session.case, self._scale
        view = case.view
        self.colormap.setCurrentIndex(self.colormap.findData(view.colormap))
        self.automatic.setChecked(view.range is None)
        ends = view.range or ((scale.low, scale.high) if scale else (0.0, 1.0))
        for edit, value in zip((self.low, self.high), ends, strict=True):
            if not (edit.hasFocus() and edit.isModified()):
                edit.setText(f"{value:.{12 if view.range else 5}g}")
                edit.setCursorPosition(0)
        levels = ", ".join(f"{level:.12g}" for level in view.levels)
        for edit, text in ((self.label, case.figure.labels.get(self._bar, "")), (self.levels, levels)):
            if not (edit.hasFocus() and edit.isModified()):
                edit.setText(text)
        for widget in (self.colormap, self.automatic, self.low, self.high, self.label):
            widget.setEnabled(scale is not None)
        self.math.setChecked(case.figure.math)
        self._form.setRowVisible(self.math, "$" in self.label.text() or bool(self._session.document.board.pane))
        self.shared.setChecked(view.shared_range)
        self.shared.setEnabled(case.compare is not None and view.range is None)
        for name, box in self.boxes.items():
            action = self._commands.switches[name]
            box.setText(action.text())
            box.setToolTip(action.toolTip())
            box.setChecked(action.isChecked())
            box.setEnabled(action.isEnabled())
        contoured = self.boxes["contours"].isChecked() and self.boxes["contours"].isEnabled()
        self.count.setEnabled(contoured)
        self._form.setRowVisible(self.levels, contoured)
        self._form.setRowVisible(self.opacity, contoured and self._session.dim == 3)
        with QSignalBlocker(self.count):
            self.count.setValue(len(view.levels) or view.contours or CONTOURS[self._session.dim])
        self._complain(scale.label.fault if scale else "")


def _swatch(name: str) -> QPixmap:
    field = FIELDS["u"]
    scale = ColorScale(field.label, field.colormap if name == "auto" else name, 0, 1)
    return QPixmap.fromImage(gradient(scale).scaled(_SWATCH))


def _side_by_side(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row
