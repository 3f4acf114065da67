"""A pane handed to VTK. The window and the figures both draw through this."""

import math
from dataclasses import dataclass, field

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the OpenGL classes behind those below)
from matplotlib.colors import to_rgb
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkLookupTable, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkRenderingCore import vtkActor, vtkLight, vtkMapper, vtkPolyDataMapper, vtkRenderer

from edg_gui.model import Camera
from edg_gui.scene import colors
from edg_gui.scene.camera import distance
from edg_gui.scene.scene import ColorScale, Layer, Pane, Scene
from solver.support import Floats

SIGNED_COLORS = 4094  # the longest table that VTK turns into a texture

# VTK's own round points are spheres, and the larger of two at one place would hide the smaller.
_SHADER_HOOK = "//VTK::Color::Impl"
_ROUND_POINTS = f"{_SHADER_HOOK}\nif (length(gl_PointCoord - 0.5) > 0.5) discard;\n"
_DEPTH_HOOK = "//VTK::Depth::Impl"
_FARTHEST = "gl_FragDepth = 0.99999;\n"
# A marker is a flat disc, half of which would sink into the surface that it lies on. The depth has 65,000 steps.
_MARKER_LIFT = -900


@dataclass(eq=False)
class Drawing:
    """The actors of one pane, for a viewer that zooms and moves."""

    renderer: vtkRenderer
    pane: Pane
    scene: Scene
    pixels_per_point: float
    dark: bool
    full: list[tuple[Layer, vtkActor]] = field(default_factory=list)
    draft: list[tuple[Layer, vtkActor]] = field(default_factory=list)
    highlight: list[tuple[Layer, vtkActor]] = field(default_factory=list)

    def add(self, layers: tuple[Layer, ...]) -> list[tuple[Layer, vtkActor]]:
        added = [(layer, self._actor(layer)) for layer in layers if len(layer.elements)]
        for _, actor in added:
            self.renderer.AddActor(actor)
        return added

    def set_moving(self, moving: bool) -> None:
        """Show the draft in place of the full layers, if the pane has one."""
        moving = moving and bool(self.pane.draft)
        if moving and not self.draft:
            self.draft = self.add(self.pane.draft)
        for actors, visible in ((self.full, not moving), (self.draft, moving)):
            for _, actor in actors:
                actor.SetVisibility(visible)

    def set_highlight(self, layers: tuple[Layer, ...]) -> None:
        for _, actor in self.highlight:
            self.renderer.RemoveActor(actor)
        self.highlight = self.add(layers)

    def set_magnification(self, pixels_per_unit: float) -> None:
        """Fade the mesh edges according to how far apart they are now drawn."""
        for layer, actor in self.full + self.draft:
            self._set_opacity(layer, actor, colors.opacity_at(layer, pixels_per_unit / self.pixels_per_point))

    def _set_opacity(self, layer: Layer, actor: vtkActor, opacity: float) -> None:
        # OpenGL draws no line thinner than a pixel, so a thinner one is drawn fainter.
        thinness = min(1.0, layer.size * self.pixels_per_point) if layer.elements.shape[1] == 2 else 1.0
        actor.GetProperty().SetOpacity(opacity * thinness)

    def _actor(self, layer: Layer) -> vtkActor:
        corners = layer.elements.shape[1]
        data, mapper, actor = _polydata(layer), vtkPolyDataMapper(), vtkActor()
        mapper.SetInputData(data)
        if layer.values is not None and self.pane.scale is not None:
            _color_by_values(mapper, data, layer.values, self.pane.scale)
        elif layer.gloom is not None and (layer.gloom > 0).any():
            tones = np.round(255 * np.array([to_rgb(layer.color), to_rgb(colors.MIST)])).astype(np.uint8)
            _look_up(mapper, data, 0.5 + layer.gloom / 2, np.repeat(tones, 128, axis=0), True)
        actor.SetMapper(mapper)
        # Blending in the order of the layers is far cheaper than VTK's transparency, but surfaces lie in each other.
        actor.SetForceOpaque(not (layer.role == "contours" and corners == 3))
        look = actor.GetProperty()
        look.SetColor(*to_rgb(colors.ON_DARK.get(layer.color, layer.color) if self.dark else layer.color))
        self._set_opacity(layer, actor, layer.opacity)
        look.SetLineWidth(max(1.0, layer.size * self.pixels_per_point))
        look.SetPointSize(max(1.0, layer.size * self.pixels_per_point))
        if corners == 1:
            actor.GetShaderProperty().AddFragmentShaderReplacement(_SHADER_HOOK, True, _ROUND_POINTS, False)
        is_floor = self.scene.dim == 2 and layer.role == "backdrop"
        look.SetLighting(corners == 3 and not self.scene.flat and not is_floor and layer.role != "seams")
        if look.GetLighting():
            look.SetAmbient(0.6)
            look.SetDiffuse(0.47)
        if self.scene.flat:
            size = float(np.ptp(self.scene.bounds, axis=0).max())
            actor.SetPosition(0, 0, 1e-3 * size * self.renderer.GetViewProps().GetNumberOfItems())
        else:
            mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(0 if layer.role == "marks" else 1.5, 1)
            mapper.SetRelativeCoincidentTopologyPointOffsetParameter(_MARKER_LIFT)
            if layer.role == "outline" or is_floor:  # behind all else, so that it crosses and cuts nothing
                actor.GetShaderProperty().AddFragmentShaderReplacement(_DEPTH_HOOK, True, _FARTHEST, False)
        return actor


def draw_pane(renderer: vtkRenderer, pane: Pane, scene: Scene, pixels_per_point: float, dark: bool = False) -> Drawing:
    """Replace what the renderer shows by the pane, in colours for a light or a `dark` background. Then `aim` it."""
    vtkMapper.SetResolveCoincidentTopologyToPolygonOffset()
    renderer.RemoveAllViewProps()
    renderer.RemoveAllLights()
    # A little above and to the left of the viewer, so that the three visible sides of a box differ.
    light = vtkLight()
    light.SetLightTypeToCameraLight()
    light.SetPosition(-0.2, 0.17, 1.0)
    renderer.AddLight(light)
    drawing = Drawing(renderer, pane, scene, pixels_per_point, dark)
    drawing.full = drawing.add(pane.layers)
    return drawing


def aim(renderer: vtkRenderer, camera: Camera, parallel: bool, aspect: float) -> None:
    """Look through `camera` in a pane of width / height = `aspect`."""
    half_height = camera.scale / min(aspect, 1.0)
    eye = renderer.GetActiveCamera()
    eye.SetPosition(camera.position)
    eye.SetFocalPoint(camera.focus)
    eye.SetViewUp(camera.up)
    eye.SetParallelProjection(parallel)
    eye.SetParallelScale(half_height)
    eye.SetViewAngle(math.degrees(2 * math.atan(half_height / distance(camera))))
    renderer.ResetCameraClippingRange()


def aim_at_part(renderer: vtkRenderer, camera: Camera, parallel: bool, part: Floats) -> None:
    """Fill the renderer with the rectangle between two spots."""
    aim(renderer, camera, parallel, 1.0)
    eye, half = renderer.GetActiveCamera(), (part[1] - part[0]) / 2
    eye.SetWindowCenter(*(part.mean(axis=0) / half))
    eye.SetParallelScale(camera.scale * half[1])
    eye.SetViewAngle(math.degrees(2 * math.atan(camera.scale * half[1] / distance(camera))))
    eye.SetUseExplicitAspectRatio(True)
    eye.SetExplicitAspectRatio(half[0] / half[1])


def _polydata(layer: Layer) -> vtkPolyData:
    """VTK shares the layer's arrays, so that even a large one is handed over at once."""
    count, corners = layer.elements.shape
    points, elements, data = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(np.ascontiguousarray(layer.points, dtype=float)))
    offsets = np.arange(0, corners * count + 1, corners, dtype=np.int64)
    connections = np.ascontiguousarray(layer.elements, dtype=np.int64).ravel()
    elements.SetData(numpy_to_vtkIdTypeArray(offsets, deep=True), numpy_to_vtkIdTypeArray(connections, deep=True))
    data.SetPoints(points)
    (data.SetVerts, data.SetLines, data.SetPolys)[corners - 1](elements)
    return data


def _color_by_values(mapper: vtkPolyDataMapper, data: vtkPolyData, values: Floats, scale: ColorScale) -> None:
    """Values are interpolated, not colours: each pixel then has a colour of the bar."""
    if scale.log and scale.high / scale.low < SIGNED_COLORS / 2 and (values < 0).any():
        # Interpolating before the magnitude is taken keeps the curves on which the sign changes sharp.
        where = 0.5 + values / (2 * scale.high)
        palette = colors.rgb(scale, scale.high * ((2 * np.arange(SIGNED_COLORS) + 1) / SIGNED_COLORS - 1))
    else:
        where, palette = colors.position(scale, values), colors.palette(scale)
    _look_up(mapper, data, where, palette, not scale.categories)


def _look_up(mapper: vtkPolyDataMapper, data: vtkPolyData, where: Floats, palette: colors.Bytes, smooth: bool) -> None:
    """Colour the points by `where` they lie in a `palette`, from 0 to 1."""
    data.GetPointData().SetScalars(numpy_to_vtk(np.clip(where, -500, 500).astype(np.float32)))
    table = vtkLookupTable()
    table.SetTable(numpy_to_vtk(np.pad(palette, ((0, 0), (0, 1)), constant_values=255), deep=True))
    table.SetNanColor(*to_rgb(colors.UNDEFINED), 1.0)
    mapper.SetLookupTable(table)
    mapper.SetScalarRange(0.0, 1.0)
    mapper.SetInterpolateScalarsBeforeMapping(smooth)
