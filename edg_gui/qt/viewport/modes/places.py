"""The way between pixels of the stage and places in the mesh, whether that is flat, lifted, shrunk or cut open."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF

from edg_gui.model import Result
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import Ask, Picked, Point
from edg_gui.scene import MARK, Hit, Layer, cell_outline, frame, hit_test, in_space
from solver.support import Floats, Ints

_NEARBY = 16


class Places:
    def __init__(self, stage: Stage) -> None:
        self.stage = stage

    def result(self, pane: int) -> Result:
        """What a pane shows, which may lag behind the case."""
        result = self.stage.result_of(pane)
        assert result is not None
        return result

    def has_mesh(self, pane: int) -> bool:
        scene = self.stage.scene
        return scene is not None and pane < len(scene.panes) and self.stage.result_of(pane) is not None

    def layers(self, pane: int) -> tuple[Layer, ...]:
        return () if self.stage.scene is None else self.stage.scene.panes[pane].layers

    def surfaces(self, pane: int) -> tuple[Layer, ...]:
        return tuple(layer for layer in self.layers(pane) if layer.origins is not None and layer.elements.shape[1] == 3)

    def pane_at(self, pixel: QPointF | None) -> int | None:
        pane = None if pixel is None else self.stage.arrangement.pane_at(pixel)
        return pane if pane is not None and self.has_mesh(pane) else None

    def panes_like(self, picked: Picked) -> list[int]:
        """The panes that show the mesh of `picked`."""
        return self.stage.twins(picked.pane) if self.has_mesh(picked.pane) else []

    def still_shows(self, picked: Picked) -> bool:
        """Whether the pane of `picked` has a mesh of that dimension, after the scene has changed."""
        return self.has_mesh(picked.pane) and self.result(picked.pane).mesh.dim == len(picked.point)

    def is_lifted(self, pane: int) -> bool:
        scene = self.stage.scene_of(pane)
        return scene.dim == 2 and not scene.flat

    def pixel_size(self, pane: int) -> float:
        return self.stage.camera_of(pane).scale / self.stage.arrangement.radius

    def layout(self, pane: int) -> tuple[object, ...]:
        """When this changes, as from two solutions to one bare mesh, other places come to lie under the pointer."""
        return (len(self.stage.arrangement.panes), self.stage.scene_of(pane).flat) if self.has_mesh(pane) else ()

    def picked(self, pane: int, point: Point, cell: int | None = None) -> Picked:
        result = self.result(pane)
        return Picked(point, pane, result.mesh, result.shaped, cell)

    def on_mesh(self, pane: int, pixel: QPointF) -> Picked | None:
        hit = hit_test(self.surfaces(pane), self.stage.sight(pane, pixel))
        if hit is None:
            return None
        return self.picked(pane, tuple(hit.point.tolist()), self._cell(pane, hit))

    def on_plane(self, pane: int, pixel: QPointF, height: float = 0.0) -> Picked | None:
        """As `on_mesh`, but a plane mesh goes on beyond its boundary, at a `height`."""
        picked, mesh = self.on_mesh(pane, pixel), self.result(pane).mesh
        if picked is None and mesh.dim == 2 and (point := self.stage.sight(pane, pixel).on_level(height)) is not None:
            return self.picked(pane, tuple(point[:2].tolist()))
        return picked

    def rounded(self, pane: int, point: Floats) -> Floats:
        """With no more digits than a click can mean."""
        return np.round(point, -math.floor(math.log10(5 * self.pixel_size(pane)))) + 0.0

    def snapped(self, picked: Picked, ask: Ask, reach: float) -> Picked | None:
        """The nearest of the targets, if it is within `reach` pixels. In a solid, hidden ones are farther off."""
        if ask.vertices:
            points, used = picked.shaped.points, picked.shaped.faces.values
            targets = np.where(np.bincount(used, minlength=len(points))[:, None] > 0, points, np.inf)
        elif ask.targets is not None:
            targets = ask.targets(picked.pane)
        else:
            return None
        gaps = np.linalg.norm(targets - picked.point, axis=1)
        if not len(gaps) or gaps.min() > reach * self.pixel_size(picked.pane):
            return None
        return replace(picked, point=tuple(targets[gaps.argmin()].tolist()), target=int(gaps.argmin()))

    def drawn(self, pane: int, points: Floats) -> Floats:
        """Where a pane draws points (n, d) of the mesh: on a lifted field, on a plane through the samples nearby."""
        lifted = in_space(np.array(points, dtype=float))
        if self.is_lifted(pane):
            for surface in self.surfaces(pane)[:1]:
                samples = surface.points[:: len(surface.points) // 20_000 + 1]
                for point in lifted:
                    point[2] = _height(samples, point[:2])
        return lifted

    def pixels(self, pane: int, points: Floats) -> list[QPointF]:
        return self.stage.pixels(pane, self.drawn(pane, points))

    def outline(self, pane: int, cells: Ints) -> Floats:
        """Segments (count, 2, 3) round cells."""
        scene, mesh = self.stage.scene_of(pane), self.result(pane).mesh
        return np.concatenate([cell_outline(mesh, scene, scene.panes[pane], int(cell)) for cell in cells])

    def light(self, cells: dict[int, Ints]) -> None:
        """Tint what is seen of some cells in each pane, and nothing else."""
        for pane, drawing in enumerate(self.stage.canvas.drawings):
            parts = [(each, np.isin(np.asarray(each.owners), cells.get(pane, []))) for each in self.surfaces(pane)]
            lit = [(each.points, each.elements[chosen]) for each, chosen in parts if chosen.any()]
            drawing.set_highlight(tuple(Layer("marks", *part, color=MARK, opacity=0.55) for part in lit))
        self.stage.canvas.widget.update()

    def _cell(self, pane: int, hit: Hit) -> int:
        """A wall of the skeleton has two cells; a click means the one that is looked into."""
        mesh, scene = self.result(pane).mesh, self.stage.scene_of(pane)
        if mesh.dim == 2 or scene.shrink or hit.facet is None:
            return hit.cell
        first, second = mesh.face_cells[mesh.facets.faces[hit.facet]]
        towards_viewer = frame(self.stage.camera_of(pane))[2]
        return int(second if second >= 0 and mesh.facets.normals[hit.facet] @ towards_viewer > 0 else first)


def _height(samples: Floats, point: Floats) -> float:
    offsets = samples[:, :2] - point
    gaps = np.square(offsets).sum(axis=1)
    near = np.argpartition(gaps, min(_NEARBY, len(gaps) - 1))[:_NEARBY]
    around = offsets[near] / (np.sqrt(gaps[near].max()) or 1.0)
    level = samples[near, 2].mean()
    return float(level + np.linalg.lstsq(np.column_stack([np.ones(len(near)), around]), samples[near, 2] - level)[0][0])
