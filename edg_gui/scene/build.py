"""From a result and a view to a scene."""

from functools import partial

import numpy as np

from edg_gui.model import Result, View
from edg_gui.scene import camera
from edg_gui.scene.composition import Composition
from edg_gui.scene.draft import draft_layers
from edg_gui.scene.fields import FIELDS, Field, Sampler, Sites, shown_field
from edg_gui.scene.sampling import STAGE, evaluate
from edg_gui.scene.scales import color_scales, is_logarithmic
from edg_gui.scene.scene import Label, Pane, Scene
from edg_gui.scene.simplices import in_space
from solver.mesh import Mesh
from solver.support import Floats, Progress, silent

BUDGET = 240_000  # triangles in a scene; software OpenGL takes a third of a second to draw so many
DRAFT_BUDGET = 30_000


def build_scene(result: Result, view: View, *, budget: int = BUDGET, progress: Progress = silent) -> Scene:
    """What to draw. Cells are subdivided as far as the `budget` of triangles allows, but none is ever left out."""
    progress(STAGE, 0.0)
    name, mesh = shown_field(result, view.field), result.mesh
    field = FIELDS[name]
    samplers = pane_samplers(result, field, view.difference, signed=is_logarithmic(field, view))
    composition = Composition(result, view, field, samplers, budget / max(1, len(samplers)), progress)
    values = [evaluate(sampler, composition.grid.sites, progress) for sampler in samplers]
    scales = color_scales(result, view, field, samplers, values, progress) if samplers else []

    panes, worst_cells, titles = [], [], _titles(result, field, len(samplers))
    for index, title in enumerate(titles):
        scale, note = scales[index] if scales else (None, "")
        layers = composition.layers(index, values[index], scale) if scale else composition.bare_layers()
        if field.worst is not None and index < 2 and not note:
            by_cell = samplers[index](Sites(mesh.cell_centroids[:, None], np.arange(mesh.n_cells)))[:, 0]
            worst_cells.append(int(field.worst(by_cell)))
            note = f"worst: {by_cell[worst_cells[-1]]:.3g}, in cell {worst_cells[-1] + 1}"
        progress(STAGE, (index + 1) / len(titles))
        draft = draft_layers(layers, composition.grid.corners_only(), DRAFT_BUDGET // len(titles), progress)
        panes.append(Pane(title, layers, scale, note, draft))

    bounds = in_space(np.array(mesh.bounds))
    bounds[int(composition.height > 0), 2] += composition.height
    flat = mesh.dim == 2 and not composition.height
    cut = mesh.dim == 3 and view.cut != "none" and field.support != "boundary"
    direction = camera.ABOVE if flat else camera.facing(view.cut_normal) if cut else camera.OBLIQUE
    hull = _hull(mesh, panes) if composition.height else None
    standard = camera.looking(bounds, direction, parallel=flat or view.parallel, hull=hull)
    worst_cell = next(iter(worst_cells), None)
    return Scene(tuple(panes), mesh.dim, flat, bounds, standard, name, composition.exposure.shrink, worst_cell, hull)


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


def _hull(mesh: Mesh, panes: list[Pane]) -> Floats:
    """The floor and enough of the lifted fields: a hill fills only half of its bounding box."""
    floor = in_space(mesh.points[mesh.facets.vertices[mesh.boundary_faces, 0]])
    lifted = [layer.points for pane in panes for layer in pane.layers if layer.role == "field"]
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
