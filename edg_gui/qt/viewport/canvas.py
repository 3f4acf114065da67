"""The OpenGL widget, with a renderer for each pane."""

from collections.abc import Sequence

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QWidget
from pyvistaqt import QtInteractor
from vtkmodules.vtkRenderingCore import vtkCamera, vtkRenderer

from edg_gui.model import Camera
from edg_gui.qt.widgets import is_dark, theme_colors
from edg_gui.scene import Drawing, Layer, Scene, aim, aim_at_part, draw_pane
from solver.support import Floats

PIXELS_PER_POINT = 96 / 72  # logical pixels
SAMPLES = 4


class Canvas:
    """Draws and does nothing else: the mouse, the keys and dropped files go to the widgets behind it."""

    def __init__(self, parent: QWidget) -> None:
        self.widget = QtInteractor(parent, auto_update=False, multi_samples=SAMPLES, lighting="none")
        self.widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.widget.setAcceptDrops(False)
        # Whatever is repainted in a window that has OpenGL in it, the whole is composed again.
        QGuiApplication.styleHints().setCursorFlashTime(0)
        self.drawings: list[Drawing] = []
        self._insets: list[Drawing] = []
        self._renderers: list[vtkRenderer] = []
        self._moving = self._hurried = False
        self._window = self.widget.GetRenderWindow()

    def show(self, scene: Scene | None) -> None:
        panes = scene.panes if scene else ()
        paper = QColor(theme_colors().base)
        self.widget.renderer.SetBackground(paper.redF(), paper.greenF(), paper.blueF())
        self._idle_from(0)
        self.drawings = [self._draw(index, scene.of(index)) for index in range(len(panes)) if scene is not None]
        self._insets = []
        self.widget.update()

    def fill(self, rect: QRect) -> None:
        """Without the frame that Qt would draw at once, before the panes are in their new places."""
        self.widget.setUpdatesEnabled(False)
        self.widget.setGeometry(rect)
        self.widget.setUpdatesEnabled(True)

    def hurry(self, on: bool) -> None:
        """Draw as roughly as while the camera moves."""
        self._hurried = on
        self._smooth()
        self.widget.update()

    def look(self, rects: tuple[QRect, ...], cameras: list[tuple[Camera, bool]], moving: bool) -> None:
        """Put the panes in `rects`, each seen through its camera, which may be parallel."""
        self._moving = moving
        self._smooth()
        for drawing, rect, (camera, parallel) in zip(self.drawings, rects, cameras, strict=True):
            box = rect.toRectF()
            self._put(drawing, box)
            drawing.set_moving(moving)
            radius = min(box.width(), box.height()) / 2 * self.widget.devicePixelRatioF()
            drawing.set_magnification(radius / camera.scale)
            aim(drawing.renderer, camera, parallel, box.width() / box.height())
        self.widget.update()

    def magnify(self, parts: Sequence[tuple[int, Floats, QRectF]], cameras: list[tuple[Camera, bool]]) -> None:
        """Draw parts of panes again, over all else: the number of the pane, two spots in it, and where to."""
        first = len(self.drawings)
        if [drawing.pane for drawing in self._insets] != [self.drawings[pane].pane for pane, _, _ in parts]:
            self._idle_from(first)
            scenes = [self.drawings[pane].scene for pane, _, _ in parts]
            self._insets = [self._draw(slot, scene, erases=True) for slot, scene in enumerate(scenes, first)]
        for drawing, (pane, source, box) in zip(self._insets, parts, strict=True):
            camera, parallel = cameras[pane]
            self._put(drawing, box)
            length = float(source[1, 0] - source[0, 0]) * camera.scale
            drawing.set_magnification(box.width() * self.widget.devicePixelRatioF() / length)
            aim_at_part(drawing.renderer, camera, parallel, source)
        self.widget.update()

    def highlight(self, layers: tuple[Layer, ...], panes: list[int] | None = None) -> None:
        """In some `panes`, or in all."""
        for index, drawing in enumerate(self.drawings):
            drawing.set_highlight(layers if panes is None or index in panes else ())
            drawing.renderer.ResetCameraClippingRange()
        self.widget.update()

    def close(self) -> None:
        """To be called while the window still exists: OpenGL objects that outlive it crash the exit."""
        self.drawings, self._insets = [], []
        for renderer in self._renderers:
            renderer.RemoveAllViewProps()
            self._window.RemoveRenderer(renderer)
        self._renderers = []
        self.widget.close()

    def _smooth(self) -> None:
        """Without a graphics card, smooth lines take two thirds of the time of a frame."""
        self._window.SetMultiSamples(0 if self._moving or self._hurried else SAMPLES)

    def _draw(self, slot: int, scene: Scene, erases: bool = False) -> Drawing:
        """The pane in focus, by the renderer that is drawn in this turn."""
        if slot == len(self._renderers):
            self._renderers.append(vtkRenderer())
            self._window.AddRenderer(self._renderers[-1])
        renderer = self._renderers[slot]
        renderer.DrawOn()
        # The widget's own renderer has cleared the whole picture by then.
        renderer.SetErase(erases)
        renderer.SetBackground(self.widget.renderer.GetBackground())
        renderer.SetActiveCamera(vtkCamera())
        pixels = PIXELS_PER_POINT * self.widget.devicePixelRatioF()
        return draw_pane(renderer, scene.panes[scene.focus], scene, pixels, is_dark())

    def _idle_from(self, slot: int) -> None:
        for renderer in self._renderers[slot:]:
            renderer.DrawOff()
            renderer.RemoveAllViewProps()

    def _put(self, drawing: Drawing, box: QRectF) -> None:
        width, height = max(1, self.widget.width()), max(1, self.widget.height())
        drawing.renderer.SetViewport(
            box.left() / width, 1 - box.bottom() / height, box.right() / width, 1 - box.top() / height
        )
