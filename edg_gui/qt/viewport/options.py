"""The rarer choices of the view: colours, range, contours, arrows and nodes."""

import math

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QHBoxLayout, QLabel, QLineEdit, QWidget

from edg_gui.model import COLORMAPS
from edg_gui.qt.session import Session
from edg_gui.qt.viewport.colorbar import gradient
from edg_gui.qt.viewport.commands import CONTOURS, Commands
from edg_gui.qt.widgets import ComboBox, SpinBox
from edg_gui.scene import FIELDS, ColorScale

MAX_CONTOURS = 200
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
        self.mistake = QLabel()
        self.mistake.setProperty("role", "error")
        self.mistake.setWordWrap(True)
        self.shared = QCheckBox("One range for both methods")
        self.shared.clicked.connect(lambda on: session.edit_view("Change the range", shared_range=on))
        self.count = SpinBox()
        self.count.setRange(1, MAX_CONTOURS)
        self.count.setAccessibleName("Number of contours")
        self.count.valueChanged.connect(lambda n: session.edit_view("Change the contours", "contours", contours=n))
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
        form.addRow("Show", _side_by_side(self.boxes["contours"], self.count))
        form.addRow("", self.boxes["arrows"])
        form.addRow("", self.boxes["nodes"])
        session.case_changed.connect(self._follow)
        session.scene_changed.connect(self._follow)
        self._follow()

    @property
    def _scale(self) -> ColorScale | None:
        scale = self._session.scene.panes[0].scale if self._session.scene else None
        return None if scale is None or scale.categories else scale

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
        for widget in (self.colormap, self.automatic, self.low, self.high):
            widget.setEnabled(scale is not None)
        self.shared.setChecked(view.shared_range)
        self.shared.setEnabled(case.compare is not None and view.range is None)
        for name, box in self.boxes.items():
            action = self._commands.switches[name]
            box.setText(action.text())
            box.setToolTip(action.toolTip())
            box.setChecked(action.isChecked())
            box.setEnabled(action.isEnabled())
        self.count.setEnabled(view.contours > 0 and self.boxes["contours"].isEnabled())
        with QSignalBlocker(self.count):
            self.count.setValue(view.contours or CONTOURS[self._session.dim])
        self._complain("")


def _swatch(name: str) -> QPixmap:
    field = FIELDS["u"]
    scale = ColorScale(field.label, field.colormap if name == "auto" else name, 0, 1)
    return QPixmap.fromImage(gradient(scale).scaled(_SWATCH))


def _side_by_side(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget in widgets:
        row.addWidget(widget)
    return row
