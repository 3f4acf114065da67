"""Picking a part of the boundary, or a region."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from edg_gui.qt.viewport.marks import paint_dot, paint_tag
from edg_gui.qt.viewport.modes.mode import Mode
from edg_gui.scene import MARK, Grid, Layer, group_of, hit_test, on_faces
from solver.support import Floats

_FIELDS = {"boundary": "conditions", "region": "regions"}
_BOUNDARY_REACH = 40  # pixels


class PartMode(Mode):
    _pointer: tuple[int, Floats, str] | None = None  # the pane, the point and its caption
    _lit: tuple[object, ...] = ()
    _boundary: tuple[int, Layer] | None = None  # of a pane

    def begin(self) -> None:
        self.stage.session.edit_view("Show the parts", field=_FIELDS[self.ask.mode], range=None)

    def end(self) -> None:
        self._light((), tuple)

    def refresh(self) -> None:
        self._boundary, self._lit, self._pointer = None, (), None

    def point(self, pixel: QPointF | None) -> None:
        self._part_at(pixel)

    def click(self, pixel: QPointF) -> None:
        if (part := self._part_at(pixel)) is not None:
            self.deliver(part[0], tuple(part[1].tolist()))

    def paint(self, painter: QPainter) -> None:
        if self._pointer is not None:
            pane, point, caption = self._pointer
            (pixel,) = self.stage.pixels(pane, point)
            paint_dot(painter, pixel)
            paint_tag(painter, pixel, caption, self.stage.arrangement.panes[pane].toRectF())

    def _part_at(self, pixel: QPointF | None) -> tuple[str | None, Floats] | None:
        """The group under the pointer and the point. The group lights up, or the one face or cell if there is none."""
        self._pointer, scene = None, self.stage.scene
        if pixel is None or scene is None or (pane := self.places.pane_at(pixel)) is None:
            self._light((), tuple)
            return None
        mesh, on_boundary = self.places.result(pane).mesh, self.ask.mode == "boundary"
        if on_boundary and (self._boundary is None or self._boundary[0] != pane):
            self._boundary = pane, Grid(on_faces(mesh, mesh.boundary_faces)).layer("field")
        layers = self._boundary[1:] if on_boundary and self._boundary else self.places.layers(pane)
        hit = hit_test(layers, self.stage.sight(pane, pixel, _BOUNDARY_REACH if on_boundary else 0))
        if hit is None:
            self._light((), tuple)
            return None
        groups = mesh.boundaries if on_boundary else mesh.regions
        member = int(mesh.facets.faces[hit.facet]) if on_boundary else hit.cell
        name = group_of(groups, member)

        def lit() -> tuple[Layer, ...]:
            sources = mesh.facets.faces[hit.layer.facets] if on_boundary else hit.layer.owners
            elements = hit.layer.elements[np.isin(sources, member if name is None else groups[name])]  # type: ignore[arg-type]
            opacity = 1.0 if elements.shape[1] == 2 else 0.55
            return (Layer("marks", hit.layer.points, elements, color=MARK, size=6.0, opacity=opacity),)

        self._light((name or member, pane), lit, self.stage.twins(pane))
        self._pointer = pane, hit.drawn_in(scene.panes[pane]), name or "in no group"
        return name, hit.point

    def _light(
        self, key: tuple[object, ...], layers: Callable[[], tuple[Layer, ...]], panes: list[int] | None = None
    ) -> None:
        if key != self._lit:
            self._lit = key
            self.stage.canvas.highlight(layers(), panes)
