"""The mesh: generated from a kind and a size, or read from a file."""

from bisect import bisect_right
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QToolButton, QWidget

from edg_gui.model import Case, with_kind
from edg_gui.qt.panels.domain import DomainEdit
from edg_gui.qt.panels.shaping import Shaping
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import (
    DoubleSpinBox,
    Fold,
    Mistake,
    Note,
    Pick,
    Slider,
    SpinBox,
    column,
    flat_button,
    form,
    heading,
    row,
    show_number,
    tooltip,
)
from solver.mesh.editing import skipped_steps
from solver.mesh.generators import KINDS, MAX_DISTORTION, MAX_LLOYD, MAX_N, MAX_REFINE

# The slider's stops, by dimension. Larger values are typed.
_STOPS = {
    2: (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256),
    3: (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24),
}
# A field of the mesh → its caption, largest value and tooltip.
_OPTIONS = {
    "distortion": ("Distortion", MAX_DISTORTION, "Moves points at random, by this fraction of their shortest edge."),
    "lloyd": ("Lloyd steps", MAX_LLOYD, "Each step moves the seeds to their cells' centroids, which evens the cells."),
    "seed": ("Seed", 2**31 - 1, "Of the random numbers. The same seed always gives the same mesh."),
    "refine": ("Refinements", MAX_REFINE, "How many times every cell is divided."),
}
_SHAPE_TIP = "Fit the mesh to the rules; refine, agglomerate, merge or cut cells; move vertices."
_MERGE_TIP = "Join points that coincide, so that cells which touch are connected. Switch off to keep a slit open."


class MeshPanel(QWidget):
    open_requested = Signal()

    def __init__(self, session: Session, pick: Pick) -> None:
        super().__init__()
        self._session = session
        self.title = QLabel()
        self.title.setProperty("role", "muted")
        self.open_button = flat_button(
            "open", "Open a mesh from another program", self.open_requested.emit, "From file"
        )
        self.kinds = {name: self._kind_button(name) for name in KINDS}
        flat, solid = ([self.kinds[name] for name, kind in KINDS.items() if kind.dim == dim] for dim in (2, 3))

        self.domain = DomainEdit(session, pick)
        self.slider, self.n = Slider(), SpinBox()
        self.slider.setPageStep(1)
        self.slider.valueChanged.connect(lambda stop: self._change("n", _STOPS[session.dim][stop]))
        self.n.setRange(1, MAX_N)
        self.n.valueChanged.connect(partial(self._change, "n"))
        for widget in (self.slider, self.n):
            widget.setAccessibleName("Cells a side")
            widget.setToolTip(tooltip("Cells along the longest side. Voronoi kinds have as many cells as a grid has."))
        caption = QLabel("Cells <i>n</i>")
        for label in (caption, self.domain.caption):
            label.setFixedWidth(self.domain.caption.sizeHint().width() + 4)
        self._generated = QWidget()
        column(self.domain, row(caption, self.slider, self.n), Mistake("mesh.n"), on=self._generated)

        self.file_name = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.file_name.setMinimumWidth(1)
        self.reload_button = flat_button("reload", "Read the file again", session.reload)
        self.merge = QCheckBox("Merge coincident points")
        self.merge.setToolTip(tooltip(_MERGE_TIP))
        self.merge.clicked.connect(lambda: self._change("merge_points", self.merge.isChecked()))
        self._file = QWidget()
        column(row(self.file_name, None, self.reload_button), self.merge, on=self._file, spacing=2)

        self.counts, self.notes = Note(), Note()
        self.counts.say(" ")
        self.options = {name: self._option_box(name) for name in _OPTIONS}
        options = QWidget()
        self._options = form(options)
        self._options.addRow(self.domain.lengths)
        for name, box in self.options.items():
            self._options.addRow(_OPTIONS[name][0], box)
        self.more = Fold("mesh", "More options", options)
        self.shaping = Shaping(session, pick)
        self.shape = Fold("shape", "Shape", self.shaping)
        self.shape.button.setToolTip(tooltip(_SHAPE_TIP))
        self.shape.button.setMinimumWidth(1)
        self.shaping.summarised.connect(
            lambda words: self.shape.button.setText(f"Shape: {words}" if words else "Shape")
        )
        column(
            row(heading("Mesh"), self.title, None, self.open_button, spacing=8),
            row(*flat, None, *solid, spacing=1),
            self._generated,
            self._file,
            Mistake("mesh"),
            self.counts,
            self.notes,
            column(row(self.more.button, self.shape.button, None), self.more, self.shape, spacing=0),
            on=self,
        )
        session.status_changed.connect(self._show_counts)

    def show_case(self, case: Case) -> None:
        mesh = case.mesh
        for name, button in self.kinds.items():
            button.setChecked(mesh.file is None and name == mesh.kind)
        self.title.setText("" if mesh.file else KINDS[mesh.kind].title)
        self._generated.setVisible(mesh.file is None)
        self._file.setVisible(mesh.file is not None)
        self.file_name.setText(Path(mesh.file or "").name)
        self.file_name.setToolTip(tooltip(mesh.file or ""))
        self.merge.setChecked(mesh.merge_points)
        self.domain.show_mesh(mesh)
        self.shaping.show_case(case)
        show_number(self.n, mesh.n)
        stops = _STOPS[self._session.dim]
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(stops) - 1)
            self.slider.setValue(bisect_right(stops, mesh.n) - 1)
        for name, box in self.options.items():
            self._options.setRowVisible(box, name == "refine" or (not mesh.file and name in KINDS[mesh.kind].options))
            show_number(box, getattr(mesh, name))

    def _kind_button(self, name: str) -> QToolButton:
        kind = KINDS[name]
        button = flat_button(f"kind-{name}", kind.title, partial(self._choose_kind, name))
        button.setToolTip(f"<b>{kind.title}</b> ({kind.dim}D){tooltip(kind.summary)}")
        button.setCheckable(True)
        button.setIconSize(QSize(26, 26))
        button.setFixedSize(34, 34)
        return button

    def _option_box(self, name: str) -> SpinBox | DoubleSpinBox:
        caption, largest, tip = _OPTIONS[name]
        box: SpinBox | DoubleSpinBox
        if isinstance(largest, int):
            box = SpinBox()
            box.setMaximum(largest)
        else:
            box = DoubleSpinBox()
            box.setMaximum(largest)
            box.setSingleStep(0.05)
        box.setAccessibleName(caption)
        box.setToolTip(tooltip(tip))
        box.valueChanged.connect(partial(self._change, name))
        return box

    def _choose_kind(self, name: str) -> None:
        self._session.edit(with_kind(self._session.case, name, self._session.dim), "Change the kind of mesh")
        self.kinds[name].setChecked(True)

    def _change(self, name: str, value: Any) -> None:
        case = self._session.case
        value = round(value, 10) if isinstance(value, float) else value
        merge = None if name == "merge_points" else f"mesh {name}"
        self._session.edit(replace(case, mesh=replace(case.mesh, **{name: value})), "Change the mesh", merge)

    def _show_counts(self) -> None:
        result = self._session.result
        if result is None:
            return
        mesh, current = result.mesh, result.case.mesh == self._session.case.mesh
        faces = "edges" if mesh.dim == 2 else "faces"
        cells = "cell" if mesh.n_cells == 1 else "cells"
        step = result.step.step if result.step else 0
        detail = f"adaptive step {step}" if step else f"{mesh.n_faces:,} {faces}"
        self.counts.say(f"{mesh.n_cells:,} {cells}, {detail}, h = {mesh.h:.3g}")
        self.counts.setEnabled(current)
        self.counts.setToolTip(
            tooltip(
                f"{len(mesh.points):,} points; {'area' if mesh.dim == 2 else 'volume'} {mesh.measure:.6g}; boundary "
                f"{mesh.boundary_measure:.6g}. h is the largest cell diameter."
            )
        )
        listed = tuple(f"Step {index + 1} (" for index in skipped_steps(mesh))
        self.notes.say("\n".join(f"• {note}" for note in mesh.notes if current and not note.startswith(listed)))
