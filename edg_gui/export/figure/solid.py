"""A 3D or lifted pane: an image that VTK renders off screen, with the window's own actors and camera.

Only a press may import this module, never the window.
"""

from functools import cache, partial

import numpy as np
from matplotlib.axes import Axes
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow

from edg_gui.export.figure.box_axes import box_corners, draw_box_axes
from edg_gui.export.figure.page import Page
from edg_gui.export.figure.pens import overhang
from edg_gui.export.figure.raster import Pixels, show_image, supersampled
from edg_gui.export.figure.sheet import NO_OPENGL, Picture
from edg_gui.scene import Pane, aim_at_part, draw_pane, height_post, project
from solver.support import Floats, InputError

_BORDER = 0.004  # of the picture: room for half the width of the outermost lines


class SolidLens:
    def __init__(self, picture: Picture) -> None:
        self._picture = picture
        self._project = partial(project, picture.camera, picture.parallel)
        box = box_corners(picture.scene.bounds)[:: 1 if picture.scene.dim == 3 else 2]  # in 2D, its floor
        posts = [post for pane in picture.scene.panes if (post := self._post(pane)) is not None]
        self._box = np.concatenate([box, *posts])

    def extremes(self, with_axes: bool) -> Floats:
        scene = self._picture.scene
        clouds = [layer.points[np.unique(layer.elements)] for pane in scene.panes for layer in pane.layers]
        if with_axes or not any(map(len, clouds)):
            clouds.append(self._box)
        seen = self._project(np.concatenate(clouds))
        low, high = np.nanmin(seen, axis=0), np.nanmax(seen, axis=0)
        border = max(_BORDER, overhang(scene.panes)) * min((high - low).max(), 4.0)
        return np.array([low - border, high + border])

    def place(self, point: Floats) -> Floats:
        return self._project(point)

    def aim(self, axes: Axes, low: Floats, high: Floats) -> None:
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))

    def dress(self, page: Page, axes: Axes, pane: Pane, labelled: tuple[bool, bool]) -> None:
        axes.set_axis_off()
        (low, high), seen = np.transpose([axes.get_xlim(), axes.get_ylim()]), self._project(self._box)
        if page.style.axes and (seen >= low).all() and (seen <= high).all():
            post = self._post(pane)
            height = None if post is None or pane.scale is None else (post, pane.scale)
            draw_box_axes(page, axes, self._picture.scene.bounds, self._project, pane.setting.dim, height)

    def paint(self, axes: Axes, pane: Pane, pixels: tuple[int, int], dpi: float, clip: bool) -> None:
        frame = np.transpose([axes.get_xlim(), axes.get_ylim()])
        per_point = dpi / 72 / pixels[0]
        show_image(axes, supersampled(partial(self._render, pane, frame, per_point), pixels))

    def _post(self, pane: Pane) -> Floats | None:
        picture, height = self._picture, pane.setting.height
        return height_post(picture.scene.bounds, height, picture.camera, picture.parallel) if height else None

    def _render(self, pane: Pane, frame: Floats, per_point: float, size: tuple[int, int]) -> Pixels:
        """The part `frame` of what the camera sees; `per_point` is a point as a fraction of the image's width."""
        picture, renderer, half = self._picture, vtkRenderer(), (frame[1] - frame[0]) / 2
        drawing = draw_pane(renderer, pane, picture.scene, per_point * size[0])
        drawing.set_magnification(size[0] / (2 * half[0] * picture.camera.scale))
        aim_at_part(renderer, picture.camera, picture.parallel, frame)
        window = _window()
        window.AddRenderer(renderer)
        try:
            window.SetSize(*size)
            on_black, on_white = (_frame_on(window, renderer, grey) for grey in (0.0, 1.0))
        finally:
            renderer.ReleaseGraphicsResources(window)
            window.RemoveRenderer(renderer)
        return _with_alpha(on_black, on_white)


@cache
def _window() -> vtkRenderWindow:
    window = vtkRenderWindow()
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)
    if not window.SupportsOpenGL():
        raise InputError(NO_OPENGL, "figure")
    return window


def _frame_on(window: vtkRenderWindow, renderer: vtkRenderer, grey: float) -> Pixels:
    renderer.SetBackground(grey, grey, grey)
    window.Render()
    width, height = window.GetSize()
    data = vtkUnsignedCharArray()
    window.GetPixelData(0, 0, width - 1, height - 1, 1, data, 0)
    return vtk_to_numpy(data).reshape(height, width, 3).copy()


def _with_alpha(on_black: Pixels, on_white: Pixels) -> Pixels:
    """RGBA from one picture on two backgrounds: the alpha plane is not reliable under translucent layers."""
    alpha = 255 - (np.maximum(on_white[:, :, 1], on_black[:, :, 1]) - on_black[:, :, 1])
    image = np.dstack([on_black, alpha])
    partly = (alpha > 0) & (alpha < 255)
    image[partly, :3] = np.minimum(on_black[partly] * (255 / alpha[partly, None]), 255)
    return image
