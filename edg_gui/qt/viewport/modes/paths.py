"""Picking cells, by clicks or by dragging over them."""

import math

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from edg_gui.model import pieces_with
from edg_gui.qt.viewport.marks import paint_segments
from edg_gui.qt.viewport.modes.mode import Mode
from edg_gui.qt.widgets import Picked
from solver.support import Floats, Ints

# In pixels. A quick hand moves far between two events, and the cells in between count too.
_SPACING = 3
_CLICK_SLACK = 4


class PathMode(Mode):
    _path: tuple[Picked, ...] = ()
    _gathered: tuple[tuple[Picked, ...], ...] = ()  # the paths that wait to be confirmed
    _last: QPointF | None = None  # of the drag under way
    _layout: tuple[object, ...] = ()
    _hovered: tuple[object, ...] = ()
    _outlines: tuple[tuple[int, Floats], ...] = ()
    _lit: tuple[object, ...] = ()

    def end(self) -> None:
        self.places.light({})

    def refresh(self) -> None:
        """What has been picked is places, and the cells there may be others now."""
        self._gathered = tuple(filter(None, map(self._found_again, self._gathered)))
        self._path, self._hovered, self._outlines, self._lit = self._found_again(self._path), (), (), ()
        self._light()

    def point(self, pixel: QPointF | None) -> None:
        pane = self.places.pane_at(pixel)
        self._hover(None if pixel is None or pane is None else self.places.on_mesh(pane, pixel))

    def grab(self, pixel: QPointF) -> bool:
        if (pane := self.places.pane_at(pixel)) is None or (picked := self.places.on_mesh(pane, pixel)) is None:
            return False
        self._path, self._last, self._layout = (picked,), pixel, self.places.layout(pane)
        self._light()
        return True

    def pull(self, pixel: QPointF) -> None:
        if self._last is None or not self._path or self.places.layout(self._path[0].pane) != self._layout:
            return
        start, way, pane = self._last, pixel - self._last, self._path[0].pane
        if len(self._path) == 1 and way.manhattanLength() <= _CLICK_SLACK:
            return
        count = math.ceil(way.manhattanLength() / _SPACING)
        pixels = [start + way * (step + 1) / count for step in range(count)]
        found = [self.places.on_mesh(pane, each) for each in pixels if self.places.pane_at(each) == pane]
        self._path, self._last = (*self._path, *filter(None, found)), pixel
        self._hover(found[-1] if found else None)
        self._light()

    def drop(self, pixel: QPointF) -> None:
        self.pull(pixel)
        path, self._path, self._last = self._path, (), None
        if self.ask.confirm:
            self._gather(path)
        elif path:
            self._send(path)

    def confirm(self) -> None:
        if self._gathered:
            path, self._gathered = sum(self._gathered, ()), ()
            self._send(path)

    def take_back(self) -> None:
        self._gathered = self._gathered[:-1]
        self._light()

    def paint(self, painter: QPainter) -> None:
        for pane, outline in self._outlines:
            painter.setClipRect(self.stage.arrangement.panes[pane])
            paint_segments(painter, self.stage.pixels(pane, outline))

    def _send(self, path: tuple[Picked, ...]) -> None:
        """The cells stay lit until the answer is drawn."""
        self.deliver(path)
        if not self.stage.session.busy:
            self._light()

    def _gather(self, path: tuple[Picked, ...]) -> None:
        """A click on a cell that has been picked lets it go."""
        clicked = self._cells(path[0]) if len(path) == 1 else ()
        others = tuple(tuple(picked for picked in each if picked.cell not in clicked) for each in self._gathered)
        self._gathered = tuple(filter(None, (*others, path) if others == self._gathered else others))
        self._light()

    def _cells(self, picked: Picked) -> Ints:
        assert picked.cell is not None
        return pieces_with(picked.mesh, picked.shaped, picked.cell)

    def _hover(self, picked: Picked | None) -> None:
        if (hovered := (picked.mesh, picked.cell) if picked else ()) != self._hovered:
            self._hovered, self._outlines = hovered, ()
            if picked is not None:
                cells = self._cells(picked)
                panes = self.places.panes_like(picked)
                self._outlines = tuple((pane, self.places.outline(pane, cells)) for pane in panes)

    def _light(self) -> None:
        distinct = {(picked.mesh, picked.cell): picked for picked in sum(self._gathered, self._path)}
        if (lit := tuple(distinct)) != self._lit:
            self._lit = lit
            cells: dict[int, list[Ints]] = {}
            for picked in distinct.values():
                for pane in self.places.panes_like(picked):
                    cells.setdefault(pane, []).append(self._cells(picked))
            self.places.light({pane: np.concatenate(parts) for pane, parts in cells.items()})

    def _found_again(self, path: tuple[Picked, ...]) -> tuple[Picked, ...]:
        if not path or not self.places.has_mesh(pane := path[0].pane if self.places.has_mesh(path[0].pane) else 0):
            return ()
        if (mesh := self.places.result(pane).mesh) is path[0].mesh and pane == path[0].pane:
            return path
        if mesh.dim != path[0].mesh.dim:
            return ()
        cells = mesh.locate([picked.point for picked in path]).tolist()
        found = zip(path, cells, strict=True)
        return tuple(self.places.picked(pane, old.point, cell) for old, cell in found if cell >= 0)
