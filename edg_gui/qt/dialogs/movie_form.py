"""Whether a figure moves, and how, as a form."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QLabel, QWidget

from edg_gui.model import MOVIE_FRAMES, MOVIE_PIXELS, MOVIE_SECONDS, PLAYS, MoviePlan
from edg_gui.qt.widgets import DoubleSpinBox, SpinBox, choices, column, row, sentence, show_number, tooltip


class MovieForm(QWidget):
    """`plan` is what the form shows. It keeps its last `play` while the figure is still."""

    changed = Signal()

    def __init__(self, plan: MoviePlan) -> None:
        super().__init__()
        self.plan = plan
        self.play = choices([("None", None), *((title, name) for name, title in PLAYS.items())])
        self.play.setAccessibleName("Movie")
        self.seconds, self.frames, self.pixels = DoubleSpinBox(), SpinBox(), SpinBox()
        self.seconds.setDecimals(1)
        self.pixels.setSingleStep(160)
        for key, box, (low, high), unit, tip in (
            ("seconds", self.seconds, MOVIE_SECONDS, " s", "How long the movie lasts"),
            ("frames", self.frames, MOVIE_FRAMES, " frames", "More are smoother, and take longer to make"),
            ("pixels", self.pixels, MOVIE_PIXELS, " px", "The most pixels across"),
        ):
            box.setRange(low, high)  # type: ignore[arg-type]
            box.setSuffix(unit)
            box.setToolTip(tip)
            box.setAccessibleName(tip)
            show_number(box, getattr(plan, key))
            box.valueChanged.connect(lambda value, key=key: self._set(**{key: value}))
        self._details = QWidget()
        row(self.seconds, self.frames, self.pixels, on=self._details)
        column(row(QLabel("Movie"), self.play, spacing=12), self._details, on=self)
        self.play.currentIndexChanged.connect(lambda: self._set(play=self.play.currentData() or self.plan.play))
        self._details.hide()

    @property
    def moving(self) -> bool:
        return self.play.currentData() is not None

    def offer(self, obstacles: Mapping[str, str]) -> None:
        """For each play, why it cannot be chosen, or nothing."""
        model = self.play.model()
        assert isinstance(model, QStandardItemModel)
        for name, obstacle in obstacles.items():
            item = model.item(self.play.findData(name))
            item.setEnabled(not obstacle)
            item.setToolTip(tooltip(sentence(obstacle)))
        if obstacles.get(self.play.currentData()):
            self.play.setCurrentIndex(0)

    def _set(self, **changes: Any) -> None:
        self.plan = replace(self.plan, **changes)
        self._details.setVisible(self.moving)
        self.frames.setVisible(self.plan.play in ("turn", "cut"))
        self.changed.emit()
