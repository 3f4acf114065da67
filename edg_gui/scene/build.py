"""From a result and a view to a scene."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from edg_gui.model import Result, View, find_bounds
from edg_gui.scene import camera
from edg_gui.scene.basis import CloseUp, chosen_functions
from edg_gui.scene.composition import Composition
from edg_gui.scene.draft import draft_layers
from edg_gui.scene.fields import FIELDS, Field, Sampler, Sites, shown_field
from edg_gui.scene.links import with_cameras
from edg_gui.scene.sampling import STAGE, evaluate
from edg_gui.scene.scales import color_scales, is_logarithmic, measure
from edg_gui.scene.scene import DIFFERENCE, ColorScale, Label, Layer, Pane, Scene, Setting
from edg_gui.scene.simplices import in_space
from solver.mesh import Mesh
from solver.support import Floats, Progress, silent

BUDGET = 240_000  # triangles in a scene; software OpenGL takes a third of a second to draw so many
DRAFT_BUDGET = 30_000
_AXIS_ROOM = 0.14  # of a lifted field's size: beside the axis of height, for its numbers


@dataclass(frozen=True, eq=False)
class Shot:
    """A `view` of a `result`, in a pane for each entry of `shows`; without that, in all the panes that it has."""

    result: Result
    view: View
    shows: tuple[int, ...] | None = None


def build_scene(result: Result, view: View, *, budget: int = BUDGET, progress: Progress = silent) -> Scene:
    """What to draw. Cells are subdivided as far as the `budget` of triangles allows, but none is ever left out."""
    return Scene(tuple(build_panes([Shot(result, view)], budget, progress)))


def build_panes(shots: Sequence[Shot], budget: int, progress: Progress) -> list[Pane]:
    """The panes of all the shots, which share ranges and standard cameras wherever they can."""
    progress(STAGE, 0.0)
    sampled = [_sampled(shot, budget / len(shots), progress) for shot in shots]
    scales = iter(color_scales([measured for each in sampled for measured in each.measured]))
    wanted = [(each, index) for each in sampled for index in each.shows]
    panes = []
    for each, index in wanted:
        scale, note = next(scales) if each.measured else (None, "")
        panes.append(each.pane(index, scale, note, DRAFT_BUDGET // len(wanted)))
        progress(STAGE, len(panes) / len(wanted))
    return with_cameras(panes, [each.view for each, _ in wanted])


def _sampled(shot: Shot, budget: float, progress: Progress) -> "_Sampled | CloseUp":
    """Until a node is chosen, all nodes of the trace stand in for its basis function."""
    if shot.view.field != "basis" or not shot.result.solutions:
        return _Sampled(shot, budget, progress)
    if functions := chosen_functions(shot.result, shot.view):
        return CloseUp(shot.result, shot.view, functions, shot.shows)
    nodes = replace(shot.view, field="trace", nodes=True, difference=False, range=None)
    return _Sampled(replace(shot, view=nodes), budget, progress, "click a node")


class _Sampled:
    """A shot's values, which wait for their scale."""

    def __init__(self, shot: Shot, budget: float, progress: Progress, prompt: str = "") -> None:
        self.result, self.view, self.progress, self.prompt = shot.result, shot.view, progress, prompt
        self.name = shown_field(self.result, self.view.field)
        self.field = field = FIELDS[self.name]
        if field.needs_bound:
            find_bounds(self.result, progress)
        self.samplers = pane_samplers(self.result, field, self.view.difference, is_logarithmic(field, self.view))
        every = range(max(1, len(self.samplers)))
        self.shows = every if shot.shows is None else [min(index, every[-1]) for index in shot.shows]
        self.composition = Composition(self.result, self.view, field, self.samplers, budget / len(self.shows), progress)
        self.values = [evaluate(sampler, self.composition.grid.sites, progress) for sampler in self.samplers]
        measured = measure(self.result, self.view, field, self.samplers, self.values, progress) if self.samplers else []
        self.measured = [measured[index] for index in self.shows] if measured else []

    def pane(self, index: int, scale: ColorScale | None, note: str, draft_budget: int) -> Pane:
        composition, mesh, worst = self.composition, self.result.mesh, None
        layers = composition.layers(index, self.values[index], scale) if scale else composition.bare_layers()
        if self.field.worst is not None and index != DIFFERENCE and not note:
            by_cell = self.samplers[index](Sites(mesh.cell_centroids[:, None], np.arange(mesh.n_cells)))[:, 0]
            worst = int(self.field.worst(by_cell))
            note = f"worst: {by_cell[worst]:.3g}, in cell {worst + 1}"
        draft = draft_layers(layers, composition.grid.corners_only(), draft_budget, self.progress)
        title = _titles(self.result, self.field, len(self.samplers))[index]
        setting, pins = self._setting(layers, worst), composition.pins(index, scale)
        return Pane(
            title, layers, scale, self.prompt or note, draft, setting, result=self.result, shows=index, pins=pins
        )

    def _setting(self, layers: tuple[Layer, ...], worst: int | None) -> Setting:
        mesh, view, height = self.result.mesh, self.view, self.composition.height
        bounds = in_space(np.array(mesh.bounds))
        bounds[int(height > 0), 2] += height
        flat = mesh.dim == 2 and not height
        cut = mesh.dim == 3 and view.cut != "none" and self.field.support != "boundary"
        direction = camera.ABOVE if flat else camera.facing(view.cut_normal) if cut else camera.OBLIQUE
        hull = _hull(mesh, layers) if height else None
        if hull is not None:
            rough = camera.looking(bounds, direction)
            numbers = -_AXIS_ROOM * np.ptp(bounds[:, :2], axis=0).max() * camera.frame(rough)[0]
            hull = np.concatenate([hull, camera.height_post(bounds, height, rough, view.parallel) + numbers])
        standard = camera.looking(bounds, direction, parallel=flat or view.parallel, hull=hull)
        shrink = self.composition.exposure.shrink
        return Setting(mesh.dim, flat, bounds, standard, self.name, shrink, worst, hull, height)


def pane_samplers(result: Result, field: Field, difference: bool = False, signed: bool = False) -> list[Sampler]:
    """What each pane shows: the field by each method, and then perhaps the first less the second.

    An error is shown by its magnitude. It stays `signed` for a log scale, which takes the magnitude itself.
    """
    own = field.samplers(result)
    shown: list[Sampler] = [partial(_magnitude, sampler) for sampler in own] if field.log else own
    extra = [partial(_difference, shown[0], shown[1])] if difference and len(own) == 2 else []
    return [*(own if signed else shown), *extra]


def _magnitude(sampler: Sampler, sites: Sites) -> Floats:
    return np.abs(sampler(sites))


def _difference(first: Sampler, second: Sampler, sites: Sites) -> Floats:
    return np.subtract(first(sites), second(sites))


def _hull(mesh: Mesh, layers: tuple[Layer, ...]) -> Floats:
    """The floor and enough of the lifted field: a hill fills only half of its bounding box."""
    floor = in_space(mesh.points[mesh.facets.vertices[mesh.boundary_faces, 0]])
    lifted = [layer.points for layer in layers if layer.role == "field"]
    peaks = [points[[points[:, 2].argmax()]] for points in lifted]
    return np.concatenate([floor, *peaks, *(points[:: len(points) // 1500 + 1] for points in lifted)])


def _titles(result: Result, field: Field, panes: int) -> list[Label]:
    if field.values is None or field.same_for_all:
        texts = [field.title]
    else:
        methods = [solution.method for solution in result.solutions]
        texts = [method.label for method in methods]
        if panes == 3:
            first, second = (method.variant.title for method in methods)
            texts.append(f"{first} − {second}" if first != second else "First − second")
    return [Label(text, text, text) for text in texts]
