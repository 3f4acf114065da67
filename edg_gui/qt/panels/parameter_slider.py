"""A parameter's slider, and its range."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from edg_gui.model import Slider as Scale
from edg_gui.model import with_parameters, with_slider
from edg_gui.qt.history import Drag
from edg_gui.qt.panels.number import NumberLine
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Mistake, Slider, column, flat_button, icon, row
from solver.support import InputError

_STEPS = 200


class ParameterSlider(QWidget):
    """While it is dragged, a new value waits until the last one is drawn: each move would cancel that solve."""

    moved = Signal(float)

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self._session, self._name = session, name
        self._scale = Scale.around(name, 1)
        self._drag: Drag | None = None
        self._waiting: float | None = None
        self.slider = Slider()
        self.slider.setRange(0, _STEPS)
        self.slider.setPageStep(_STEPS // 10)
        self.slider.setAccessibleName(f"Slider of {name}")
        self.slider.sliderPressed.connect(self._grab)
        self.slider.valueChanged.connect(self._move)
        self.slider.sliderReleased.connect(self._drop)
        self.slider.held.connect(session.sliding)
        session.busy_changed.connect(self._go_on)
        self.range_button = flat_button("folded", "Set the range and the scale of the slider", self._switch, "range")
        self.mistake = Mistake("slider")
        self.low, self.high = (
            NumberLine(f"{end} of {name}", f"{end} of the slider", self.mistake) for end in ("Start", "End")
        )
        self.low.changed.connect(lambda low: self._rescale(range=(low, self.high.value or 0.0)))
        self.high.changed.connect(lambda high: self._rescale(range=(self.low.value or 0.0, high)))
        self.log = QCheckBox("logarithmic")
        self.log.clicked.connect(self._switch_scale)
        self.settings = QWidget()
        row(self.low, QLabel("to"), self.high, self.log, on=self.settings)
        self.settings.hide()
        column(row(self.slider, self.range_button, spacing=2), self.settings, self.mistake, on=self, spacing=2)

    def show_value(self, scale: Scale, value: float) -> None:
        if scale != self._scale or not self.low.text():
            self.low.show_value(scale.range[0])
            self.high.show_value(scale.range[1])
        self._scale = scale
        self.log.setChecked(scale.log)
        self.slider.setToolTip(f"From {scale.range[0]:g} to {scale.range[1]:g}" + ", logarithmic" * scale.log)
        if self._drag is None:
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(_STEPS * scale.fraction(value)))

    def _grab(self) -> None:
        self._drag = Drag()

    def _move(self, position: int) -> None:
        self._waiting = self._scale.value(position / _STEPS)
        self.moved.emit(self._waiting)
        if self._drag is None or not self._session.busy:
            self._enter()

    def _go_on(self, busy: bool) -> None:
        if not busy:
            self._enter()

    def _drop(self) -> None:
        self._enter()
        self._drag = None

    def _enter(self) -> None:
        value, self._waiting = self._waiting, None
        if value is not None:
            case = with_parameters(with_slider(self._session.case, self._scale), {self._name: value})
            self._session.edit(case, f"Change {self._name}", self._drag or f"slider {self._name}")

    def _switch(self) -> None:
        self.settings.setVisible(self.settings.isHidden())
        self.range_button.setIcon(icon("folded" if self.settings.isHidden() else "unfolded"))

    def _switch_scale(self, log: bool) -> None:
        low, high = self._scale.range
        self._rescale(log=log, range=(high / 1000 if log and low <= 0 < high else low, high))

    def _rescale(self, **changes: Any) -> None:
        scale = replace(self._scale, **changes)
        try:
            scale.check()
        except InputError as error:
            self.mistake.object_to(error)
            self.log.setChecked(self._scale.log)
            return
        self.mistake.object_to(None)
        self._session.edit(with_slider(self._session.case, scale), "Change a slider", f"range {self._name}")
