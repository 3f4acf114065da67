"""The row at the foot of the picture, with a slider for each switch that is on. It takes no room while it is empty."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QLabel, QToolButton, QWidget

from edg_gui.qt.session import Session
from edg_gui.qt.viewport.commands import Commands
from edg_gui.qt.viewport.lettering import number
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import ComboBox, Slider
from edg_gui.scene import frame

_STEPS = 200  # in a unit
_PATIENCE_MS = 600
_NORMALS = {"x": (1.0, 0.0, 0.0), "y": (0.0, -1.0, 0.0), "z": (0.0, 0.0, 1.0)}


class ViewSlider(Slider):
    """Sets one number of the view. It waits for each picture, or a drag would abandon one after another unseen."""

    def __init__(self, session: Session, key: str, text: str, low: float, high: float) -> None:
        super().__init__()
        self._session, self._key, self._text = session, key, text
        self.setRange(round(low * _STEPS), round(high * _STEPS))
        self.setSingleStep(2)
        self.setMinimumWidth(70)
        self.setAccessibleName(text)
        self._owed = False
        self._waiting = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._waiting.timeout.connect(self._pay)
        self.valueChanged.connect(self._moved)
        self.sliderReleased.connect(self._pay)
        self.held.connect(session.sliding)
        session.scene_changed.connect(self._pay)
        session.case_changed.connect(self._follow)
        self._follow()

    def _moved(self) -> None:
        self._owed = True
        if not (self.isSliderDown() and self._waiting.isActive()):
            self._pay()

    def _pay(self) -> None:
        self._waiting.stop()
        if self._owed:
            self._owed = False
            self._waiting.start()
            self._session.edit_view(self._text, self._key, **{self._key: self.value() / _STEPS})

    def _follow(self) -> None:
        if not self.isSliderDown():
            with QSignalBlocker(self):
                self.setValue(round(getattr(self._session.case.view, self._key) * _STEPS))


class Adjusters(QWidget):
    def __init__(self, stage: Stage, commands: Commands) -> None:
        super().__init__(stage)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self._stage, self._commands = stage, commands
        self._session = session = stage.session
        self.cut = ViewSlider(session, "cut_position", "Move the cut", 0.0, 1.0)
        self.warp = ViewSlider(session, "warp", "Change the height", 0.02, 1.5)
        self.shrink = ViewSlider(session, "shrink", "Change the shrinking", 0.02, 0.8)
        self.axis = ComboBox()
        self.axis.addItems([*_NORMALS, "oblique"])
        self.axis.setToolTip("The normal of the cut. An oblique cut faces the viewer at the moment it is chosen.")
        self.axis.activated.connect(self._choose_axis)
        self.place = QLabel()
        self.place.setProperty("role", "muted")
        self.place.setMinimumWidth(self.fontMetrics().horizontalAdvance("y = −0.0000"))
        self.flip = _button("Flip", "Cut away the other side", self._flip)
        self.slice = _button("Slice", "Show the plane of the cut alone", self._choose_slice)
        self.slice.setCheckable(True)
        self.worst = QToolButton()
        self.worst.setDefaultAction(commands.worst)
        self._groups = {
            "cut": _group(QLabel("Cut"), self.axis, self.cut, self.place, self.flip, self.slice),
            "warp": _group(QLabel("Height"), self.warp),
            "shrink": _group(QLabel("Shrink"), self.shrink),
            "worst": _group(self.worst),
        }
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 10, 3)
        row.setSpacing(24)
        row.addStretch(1)
        for name, group in self._groups.items():
            row.addWidget(group, {"cut": 6, "worst": 0}.get(name, 3))
        row.addStretch(1)
        self.hide()
        session.case_changed.connect(self._follow)
        session.scene_changed.connect(self._follow)
        self._follow()

    def sizeHint(self) -> QSize:
        """One height for any set of sliders, so that the picture keeps its size."""
        return QSize(super().sizeHint().width(), max(self.axis.sizeHint().height(), self.worst.sizeHint().height()) + 8)

    def _choose_axis(self) -> None:
        if (name := self.axis.currentText()) in _NORMALS:
            self._session.edit_view("Turn the cut", cut_normal=_NORMALS[name], camera=None)
        else:
            camera = self._stage.camera
            self._session.edit_view("Turn the cut", cut_normal=tuple(frame(camera)[2].round(4).tolist()), camera=camera)

    def _flip(self) -> None:
        view = self._session.case.view
        normal, position = tuple(0.0 - x for x in view.cut_normal), round(1 - view.cut_position, 9)
        self._session.edit_view("Flip the cut", cut_normal=normal, cut_position=position, camera=None)

    def _choose_slice(self) -> None:
        self._session.edit_view("Change the cut", cut="slice" if self.slice.isChecked() else "clip")

    def _follow(self) -> None:
        view, result, switches = self._session.case.view, self._session.result, self._commands.switches
        shown = {name: a.isChecked() and a.isVisible() and a.isEnabled() for name, a in switches.items()}
        shown["worst"] = self._commands.worst.isEnabled()
        for name, group in self._groups.items():
            group.setVisible(shown[name])
        wanted = any(shown[name] for name in self._groups)
        if wanted == self.isHidden():
            self.setVisible(wanted)
            self._stage.set_footer(self if wanted else None)
        self.slice.setChecked(view.cut == "slice")
        axes = np.flatnonzero(view.cut_normal)
        self.axis.setCurrentIndex(int(axes[0]) if len(axes) == 1 else len(_NORMALS))
        if result is not None and result.mesh.dim == 3 and len(axes) == 1:
            ends = result.mesh.bounds[:: int(np.sign(view.cut_normal[axes[0]])), axes[0]]
            self.place.setText(f"{'xyz'[axes[0]]} = {number(np.interp(view.cut_position, [0, 1], ends), 5)}")
        else:
            self.place.setText(f"{view.cut_position:.0%}")


def _button(text: str, tip: str, slot: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.setProperty("role", "flat")
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(slot)
    return button


def _group(*widgets: QWidget) -> QWidget:
    group = QWidget()
    row = QHBoxLayout(group)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(8)
    for widget in widgets:
        row.addWidget(widget, isinstance(widget, Slider))
    group.setMaximumWidth(row.sizeHint().width() + 180)
    return group
