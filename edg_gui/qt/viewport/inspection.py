"""Reading the picture: the value under the pointer, the selected cell, and the line of the line plot."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.card import CellCard
from edg_gui.qt.viewport.lettering import number
from edg_gui.qt.viewport.marks import paint_dot, paint_segments, paint_tag
from edg_gui.qt.viewport.stage import Stage
from edg_gui.scene import (
    FIELDS,
    Hit,
    Label,
    Plane,
    cell_outline,
    centred,
    default_line,
    frame,
    group_of,
    hit_test,
    in_space,
    readings_at,
)
from solver.mesh import Mesh
from solver.support import Floats


class Inspection(QObject):
    hovered = Signal(str)

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._stage, self._session = stage, stage.session
        self.card = CellCard(stage)
        self.card.dismissed.connect(lambda: self.select(None))
        self.cell: int | None = None
        self.marks_default_line = False
        self._mesh: Mesh | None = None
        self._pane = 0
        self._outlines: dict[int, Floats] = {}
        self._pixel: QPointF | None = None
        self._hit: Hit | None = None
        self._readings: dict[int, tuple[Label, float | str]] = {}
        # Pointer events can come faster than a large scene is searched; only the last one matters.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._probe)
        stage.marks += [self._paint_line, self._paint_cell, self._paint_probe]
        self._session.scene_changed.connect(self._refresh)

    def point(self, pixel: QPointF | None) -> None:
        if pixel is not None or self._pixel is not None:
            self._pixel = pixel
            self._soon.start()

    def click(self, pixel: QPointF) -> None:
        found = self._hit_at(pixel)
        if self._session.case.view.field == "basis":
            self.select(None)
            self._choose_node(found and found[1])
        elif found is None:
            self.select(None)
        else:
            self.select(self._cell_in_front(*found), found[0])
        self.card.keep_away_from(pixel)

    def select(self, cell: int | None, pane: int = 0) -> None:
        stage = self._stage
        if cell is None or (result := stage.result_of(pane)) is None:
            self.cell, self._mesh, self._outlines = None, None, {}
            self.card.dismiss()
        else:
            self.cell, self._pane, self._mesh = cell, pane, result.mesh
            scenes = {index: stage.scene_of(index) for index in stage.twins(pane)}
            self._outlines = {i: cell_outline(result.mesh, scene, scene.panes[i], cell) for i, scene in scenes.items()}
            self.card.describe(result, cell)
        stage.glass.update()

    def find_worst(self) -> None:
        """Select the worst cell, bring it to the middle, and move the cut of a solid to it."""
        session, pane = self._session, self._session.focus
        result, scene, view = session.result, session.scene, session.case.view
        if result is None or scene is None or scene.worst_cell is None:
            return
        mesh, cell, camera = result.mesh, scene.worst_cell, self._stage.camera_of(pane)
        self.select(cell, pane)
        self.card.keep_away_from(self._stage.rect().toRectF().bottomRight())
        middle = self._outlines[pane].mean(axis=(0, 1))
        camera = centred(camera, middle, min(scene.camera.scale, 6 * float(mesh.cell_diameters[cell])))
        changes: dict[str, Any] = {}
        if mesh.dim == 3:
            low, high = (Plane.of(mesh, replace(view, cut_position=end)) for end in (0.0, 1.0))
            position = float(low.heights(mesh.cell_centroids[cell])) / (high.offset - low.offset)
            changes = {"cut": "clip" if view.cut == "none" else view.cut, "cut_position": round(position, 6)}
        session.edit_view("Find the worst cell", camera=camera, **changes)

    def _choose_node(self, hit: Hit | None) -> None:
        """The close-up moves to the node, so the camera cannot stay."""
        node = None if hit is None else tuple(hit.point.tolist())
        if node != self._session.case.view.node:
            self._session.edit_view("Choose a node", node=node, camera=None)

    def _refresh(self) -> None:
        scene = self._stage.scene
        result = scene.panes[self._pane].result if scene is not None and self._pane < len(scene.panes) else None
        self.select(self.cell if result is not None and result.mesh is self._mesh else None, self._pane)
        self._probe()

    def _hit_at(self, pixel: QPointF | None) -> tuple[int, Hit] | None:
        stage = self._stage
        if pixel is None or stage.scene is None or (pane := stage.arrangement.pane_at(pixel)) is None:
            return None
        hit = hit_test(stage.scene.panes[pane].layers, stage.sight(pane, pixel))
        return None if hit is None else (pane, hit)

    def _cell_in_front(self, pane: int, hit: Hit) -> int:
        """A wall of the skeleton has two cells; a click means the one that is looked into."""
        result, scene = self._stage.result_of(pane), self._stage.scene_of(pane)
        if result is None or scene.dim == 2 or scene.shrink or hit.facet is None:
            return hit.cell
        first, second = result.mesh.face_cells[result.mesh.facets.faces[hit.facet]]
        towards_second = result.mesh.facets.normals[hit.facet] @ frame(self._stage.camera_of(pane))[2] > 0
        return int(second if towards_second and second >= 0 else first)

    def _probe(self) -> None:
        before, found = self._hit, self._hit_at(self._pixel)
        self._hit, self._readings = found and found[1], {}
        if found is None or (result := self._stage.result_of(found[0])) is None:
            if before is not None:
                self.hovered.emit("")
                self._stage.glass.update()
            return
        (pane, hit), scene = found, self._stage.scene_of(found[0])
        self._readings = readings_at(scene, hit)
        words = [f"{axis} {number(value, 5)}" for axis, value in zip("xyz", hit.point, strict=False)]
        words.append(f"cell {self._cell_in_front(pane, hit) + 1}")
        if scene.field == "conditions" and hit.facet is not None:
            words.append(group_of(result.mesh.boundaries, int(result.mesh.facets.faces[hit.facet])) or "")
        elif scene.field == "regions" and result.case.problem.region:
            words.append(group_of(result.mesh.regions, hit.cell) or "")
        listed = {index: each for index, each in self._readings.items() if index == pane or not scene.is_board}
        for index, (label, value) in listed.items():
            whose = f" ({scene.panes[index].title.plain})" if len(listed) > 1 else ""
            words.append(f"{label.plain} {_written(value)}{whose}")
        self.hovered.emit("    ".join(word for word in words if word))
        self._stage.glass.update()

    def _paint_probe(self, painter: QPainter) -> None:
        stage, hit = self._stage, self._hit
        if hit is None or stage.scene is None:
            return
        for index, (label, value) in self._readings.items():
            pane = stage.scene.panes[index]
            prefix = "" if FIELDS[pane.setting.field].label == label else f"{label.plain} "
            (pixel,), room = stage.pixels(index, hit.drawn_in(pane)), stage.arrangement.panes[index].toRectF()
            painter.setClipRect(room)
            paint_dot(painter, pixel)
            paint_tag(painter, pixel, prefix + _written(value), room)

    def _paint_cell(self, painter: QPainter) -> None:
        for index, outline in self._outlines.items():
            painter.setClipRect(self._stage.arrangement.panes[index])
            paint_segments(painter, self._stage.pixels(index, outline))

    def _paint_line(self, painter: QPainter) -> None:
        scene = self._stage.scene
        for index, pane in enumerate(scene.panes if scene else ()):
            line, plotted = self._session.view_of(index).line, pane.result is self._session.result
            if line is None and self.marks_default_line and plotted and pane.result and pane.result.solutions:
                line = default_line(pane.result.mesh)
            if line is None or not pane.layers:
                continue
            start, end = self._stage.pixels(index, in_space(np.array(line)[:, : pane.setting.dim]))
            painter.setClipRect(self._stage.arrangement.panes[index])
            paint_segments(painter, [start, end], Qt.PenStyle.DashLine)
            paint_dot(painter, start, 4.5)


def _written(value: float | str) -> str:
    return value if isinstance(value, str) else number(value)
