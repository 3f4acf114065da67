"""The OpenGL widget, with a renderer for each pane."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget
from pyvistaqt import QtInteractor
from vtkmodules.vtkRenderingCore import vtkRenderer

from edg_gui.model import Camera
from edg_gui.qt.widgets import is_dark, theme_colors
from edg_gui.scene import Drawing, Layer, Scene, aim, draw_pane

PIXELS_PER_POINT = 96 / 72  # logical pixels
SAMPLES = 4


class Canvas:
    """Draws and does nothing else: the mouse, the keys and dropped files go to the widgets behind it."""

    def __init__(self, parent: QWidget) -> None:
        self.widget = QtInteractor(parent, auto_update=False, multi_samples=SAMPLES, lighting="none")
        self.widget.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.widget.setAcceptDrops(False)
        self.drawings: list[Drawing] = []
        self._renderers: list[vtkRenderer] = []
        self._window = self.widget.GetRenderWindow()

    def show(self, scene: Scene | None) -> None:
        panes = scene.panes if scene else ()
        while len(self._renderers) < len(panes):
            self._renderers.append(vtkRenderer())
            # The widget's own renderer has cleared the whole picture by then.
            self._renderers[-1].EraseOff()
            self._window.AddRenderer(self._renderers[-1])
        paper = QColor(theme_colors().base)
        self.widget.renderer.SetBackground(paper.redF(), paper.greenF(), paper.blueF())
        for index, renderer in enumerate(self._renderers):
            renderer.SetDraw(index < len(panes))
            renderer.RemoveAllViewProps()
        pixels = PIXELS_PER_POINT * self.widget.devicePixelRatioF()
        self.drawings = [
            draw_pane(self._renderers[index], pane, scene.of(index), pixels, is_dark())
            for index, pane in enumerate(panes)
            if scene is not None
        ]
        self.widget.update()

    def look(self, rects: tuple[QRect, ...], cameras: list[tuple[Camera, bool]], moving: bool) -> None:
        """Put the panes in `rects`, each seen through its camera, which may be parallel."""
        width, height = max(1, self.widget.width()), max(1, self.widget.height())
        # Without a graphics card, smooth lines take two thirds of the time of a frame.
        self._window.SetMultiSamples(0 if moving else SAMPLES)
        for drawing, rect, (camera, parallel) in zip(self.drawings, rects, cameras, strict=True):
            box = rect.toRectF()
            drawing.renderer.SetViewport(
                box.left() / width, 1 - box.bottom() / height, box.right() / width, 1 - box.top() / height
            )
            drawing.set_moving(moving)
            radius = min(box.width(), box.height()) / 2 * self.widget.devicePixelRatioF()
            drawing.set_magnification(radius / camera.scale)
            aim(drawing.renderer, camera, parallel, box.width() / box.height())
        self.widget.update()

    def highlight(self, layers: tuple[Layer, ...], panes: list[int] | None = None) -> None:
        """In some `panes`, or in all."""
        for index, drawing in enumerate(self.drawings):
            drawing.set_highlight(layers if panes is None or index in panes else ())
            drawing.renderer.ResetCameraClippingRange()
        self.widget.update()

    def close(self) -> None:
        """To be called while the window still exists: OpenGL objects that outlive it crash the exit."""
        self.drawings = []
        for renderer in self._renderers:
            renderer.RemoveAllViewProps()
            self._window.RemoveRenderer(renderer)
        self._renderers = []
        self.widget.close()
