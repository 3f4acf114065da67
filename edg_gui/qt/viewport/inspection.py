"""Reading the picture: the value under the pointer, the selected cell, and the line of the line plot."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.card import CellCard
from edg_gui.qt.viewport.lettering import number
from edg_gui.qt.viewport.marks import paint_dot, paint_segments, paint_tag
from edg_gui.qt.viewport.stage import Stage
from edg_gui.scene import Hit, Plane, Reading, cell_outline, centred, frame, group_of, hit_test, in_space, read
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
        self._mesh: Mesh | None = None
        self._outlines: list[Floats] = []
        self._pixel: QPointF | None = None
        self._hit: Hit | None = None
        self._reading: Reading | None = None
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
        hit = self._hit_at(pixel)
        self.select(None if hit is None else self._cell_in_front(hit))
        self.card.keep_away_from(pixel)

    def select(self, cell: int | None) -> None:
        result, scene = self._session.result, self._stage.scene
        if cell is None or result is None or scene is None:
            self.cell, self._mesh, self._outlines = None, None, []
            self.card.hide()
        else:
            self.cell, self._mesh = cell, result.mesh
            self._outlines = [cell_outline(result.mesh, scene, pane, cell) for pane in scene.panes]
            self.card.describe(result, cell)
        self._stage.glass.update()

    def find_worst(self) -> None:
        """Select the worst cell, bring it to the middle, and move the cut of a solid to it."""
        result, scene, view = self._session.result, self._stage.scene, self._session.case.view
        if result is None or scene is None or scene.worst_cell is None:
            return
        mesh, cell, camera = result.mesh, scene.worst_cell, self._stage.camera
        self.select(cell)
        self.card.keep_away_from(self._stage.rect().toRectF().bottomRight())
        middle = self._outlines[0].mean(axis=(0, 1))
        camera = centred(camera, middle, min(scene.camera.scale, 6 * float(mesh.cell_diameters[cell])))
        if mesh.dim == 3:
            low, high = (Plane.of(mesh, replace(view, cut_position=end)) for end in (0.0, 1.0))
            position = float(low.heights(mesh.cell_centroids[cell])) / (high.offset - low.offset)
            view = replace(view, cut="clip" if view.cut == "none" else view.cut, cut_position=round(position, 6))
        self._session.edit(replace(self._session.case, view=replace(view, camera=camera)), "Find the worst cell")

    def _refresh(self) -> None:
        result = self._session.result
        self.select(self.cell if result is not None and result.mesh is self._mesh else None)
        self._probe()

    def _hit_at(self, pixel: QPointF | None) -> Hit | None:
        stage = self._stage
        if pixel is None or stage.scene is None or (pane := stage.arrangement.pane_at(pixel)) is None:
            return None
        return hit_test(stage.scene.panes[pane].layers, stage.sight(pane, pixel))

    def _cell_in_front(self, hit: Hit) -> int:
        """A wall of the skeleton has two cells; a click means the one that is looked into."""
        result, scene = self._session.result, self._stage.scene
        if result is None or scene is None or scene.dim == 2 or scene.shrink or hit.facet is None:
            return hit.cell
        first, second = result.mesh.face_cells[result.mesh.facets.faces[hit.facet]]
        towards_second = result.mesh.facets.normals[hit.facet] @ frame(self._stage.camera)[2] > 0
        return int(second if towards_second and second >= 0 else first)

    def _probe(self) -> None:
        result, scene, before = self._session.result, self._stage.scene, self._hit
        self._hit = hit = self._hit_at(self._pixel)
        if hit is None or result is None or scene is None:
            if before is not None:
                self.hovered.emit("")
                self._stage.glass.update()
            return
        self._reading = reading = read(result, scene, hit)
        words = [f"{axis} {number(value, 5)}" for axis, value in zip("xyz", hit.point, strict=False)]
        words.append(f"cell {self._cell_in_front(hit) + 1}")
        if scene.field == "conditions" and hit.facet is not None:
            words.append(group_of(result.mesh.boundaries, int(result.mesh.facets.faces[hit.facet])) or "")
        elif scene.field == "regions" and result.case.problem.region:
            words.append(group_of(result.mesh.regions, hit.cell) or "")
        if reading is not None and len(reading.values) == 1:
            words.append(f"{reading.label.plain} {_written(reading.values[0])}")
        elif reading is not None:
            pairs = zip(scene.panes, reading.values, strict=True)
            words += [f"{reading.label.plain} {_written(value)} ({pane.title.plain})" for pane, value in pairs]
        self.hovered.emit("    ".join(word for word in words if word))
        self._stage.glass.update()

    def _paint_probe(self, painter: QPainter) -> None:
        stage, hit, reading = self._stage, self._hit, self._reading
        if hit is None or reading is None or stage.scene is None:
            return
        scale = stage.scene.panes[0].scale
        prefix = "" if scale is None or scale.label == reading.label else f"{reading.label.plain} "
        for index, (pane, value) in enumerate(zip(stage.scene.panes, reading.values, strict=True)):
            (pixel,), room = stage.pixels(index, hit.drawn_in(pane)), stage.arrangement.panes[index].toRectF()
            painter.setClipRect(room)
            paint_dot(painter, pixel)
            paint_tag(painter, pixel, prefix + _written(value), room)

    def _paint_cell(self, painter: QPainter) -> None:
        for index, outline in enumerate(self._outlines):
            painter.setClipRect(self._stage.arrangement.panes[index])
            paint_segments(painter, self._stage.pixels(index, outline))

    def _paint_line(self, painter: QPainter) -> None:
        scene, line = self._stage.scene, self._session.case.view.line
        if scene is None or line is None:
            return
        for index, room in enumerate(self._stage.arrangement.panes):
            start, end = self._stage.pixels(index, in_space(np.array(line)[:, : scene.dim]))
            painter.setClipRect(room)
            paint_segments(painter, [start, end], Qt.PenStyle.DashLine)
            paint_dot(painter, start, 4.5)


def _written(value: float | str) -> str:
    return value if isinstance(value, str) else number(value)
