"""The colour scale of each pane."""

from dataclasses import dataclass, replace

import numpy as np

from edg_gui.model import Result, View
from edg_gui.scene.colors import position
from edg_gui.scene.fields import FIELDS, Field, Sampler, Sites
from edg_gui.scene.pieces import on_faces, walls
from edg_gui.scene.ranges import ROUNDING, Extent, linear_range, log_range
from edg_gui.scene.sampling import Grid, evaluate
from edg_gui.scene.scene import ColorScale, Label
from solver.mesh import Mesh
from solver.support import Floats, Progress

_NEARLY = 0.15  # of a range: by how much the ends of two bars may differ, if their ticks are to be the same


@dataclass(frozen=True, eq=False)
class Measured:
    """The `extent` of a field in one pane, or the `categories` that it has there."""

    field: Field
    view: View
    extent: Extent
    difference: bool = False
    categories: tuple[tuple[str, str], ...] = ()

    def shares_with(self, other: "Measured") -> bool:
        """A pane with a fixed range leaves the others' automatic one alone."""
        alike = self.field is other.field and self.difference == other.difference
        linked = self.view.shared_range and other.view.shared_range
        return self is other or (alike and linked and (self.difference or other.view.range is None))


def measure(
    result: Result, view: View, field: Field, samplers: list[Sampler], drawn: list[Floats], progress: Progress
) -> list[Measured]:
    """Of the values that are `drawn` for each sampler. A third one is a difference."""
    if field.categories is not None:
        return [Measured(field, view, Extent(0, 0), categories=field.categories(result))]
    samples = [[values] for values in drawn]
    if result.mesh.dim == 3:
        # The range is that of the whole solid, so that the colours stay as they are when the cut moves.
        for sites in _survey(result.mesh, field):
            for arrays, sampler in zip(samples, samplers, strict=True):
                arrays.append(evaluate(sampler, sites, progress))
    reference = _reference(result, field, progress)
    own = [Measured(field, view, Extent.of(arrays, reference)) for arrays in samples[:2]]
    reference = max(reference, *(each.extent.largest for each in own))
    return own + [Measured(field, view, Extent.of(arrays, reference), difference=True) for arrays in samples[2:]]


def color_scales(panes: list[Measured]) -> list[tuple[ColorScale, str]]:
    """A scale and a remark for each pane. Panes of one quantity have one range."""
    found = [_scale_among(pane, [other.extent for other in panes if pane.shares_with(other)]) for pane in panes]
    ticked = _ticked_alike([scale for scale, _ in found if not scale.categories])
    return [(ticked.get(scale, scale), remark) for scale, remark in found]


def difference_label(name: Label) -> Label:
    return Label(f"difference in {name.plain}", f"difference in {name.math}", f"difference in {name.html}")


def _ticked_alike(scales: list[ColorScale]) -> dict[ColorScale, ColorScale]:
    """Those of the scales that have nearly the range of another, each to be ticked on what all of them cover."""
    groups: list[list[ColorScale]] = []
    for scale in dict.fromkeys(scales):
        if (group := next((each for each in groups if _are_near(each[0], scale)), None)) is None:
            groups.append(group := [])
        group.append(scale)
    return {
        scale: replace(scale, ticked=(min(each.low for each in group), max(each.high for each in group)))
        for group in groups
        for scale in group
        if len(group) > 1
    }


def _are_near(first: ColorScale, second: ColorScale) -> bool:
    return first.log == second.log and np.allclose(position(first, [second.low, second.high]), [0, 1], 0, _NEARLY)


def _scale_among(pane: Measured, extents: list[Extent]) -> tuple[ColorScale, str]:
    if pane.categories:
        return ColorScale(pane.field.label, "", 0, len(pane.categories) - 1, categories=pane.categories), ""
    if pane.difference:
        scale = ColorScale(difference_label(pane.field.label), "RdBu_r", *linear_range(extents, centred=True))
    else:
        scale = _scale(pane.field, pane.view, extents)
    return scale, pane.extent.remark or _too_small(pane.extent, scale)


def is_logarithmic(field: Field, view: View) -> bool:
    """A fixed range that reaches down to zero makes a scale linear."""
    return field.log and (view.range is None or view.range[0] == view.range[1] or min(view.range) > 0)


def _too_small(extent: Extent, scale: ColorScale) -> str:
    """A remark for values that a shared or fixed range shows as zero."""
    hidden = extent.largest < (scale.low if scale.log else 1e-3 * (scale.high - scale.low))
    return f"largest: {extent.largest:.1e}" if hidden else ""


def _scale(field: Field, view: View, extents: list[Extent]) -> ColorScale:
    colormap = field.colormap if view.colormap == "auto" else view.colormap
    if view.range is not None and view.range[0] != view.range[1]:
        return ColorScale(field.label, colormap, min(view.range), max(view.range), log=is_logarithmic(field, view))
    low, high = log_range(extents, field.pointwise) if field.log else linear_range(extents, field.centred)
    return ColorScale(field.label, colormap, low, high, log=field.log)


def _centroids(mesh: Mesh) -> Sites:
    return Sites(mesh.cell_centroids[:, None], np.arange(mesh.n_cells))


def _survey(mesh: Mesh, field: Field) -> list[Sites]:
    """Sites all over a solid: the corners of its cells or facets, and the middles of its cells."""
    if field.support == "facets":
        return [Grid(on_faces(mesh, np.arange(mesh.n_faces))).sites]
    if field.support == "sides":
        return [Grid(on_faces(mesh, *walls(mesh, np.arange(mesh.n_cells)))).sites]
    corners = [Sites(mesh.points[vertices], cells) for cells, vertices in mesh.cell_vertices.by_size()]
    return [_centroids(mesh), *(corners if field.pointwise else ())]


def _reference(result: Result, field: Field, progress: Progress) -> float:
    """The size of the numbers that the field is computed from."""
    if field.unit is None:
        return 0.0
    mesh = result.mesh
    step = max(1, mesh.n_cells // 5000)
    points = np.stack([mesh.cell_centroids, mesh.points[mesh.cell_corners]], axis=1)
    sites = Sites(points[::step], np.arange(mesh.n_cells)[::step])

    def extent(name: str) -> Extent:
        return Extent.of([evaluate(FIELDS[name].samplers(result)[0], sites, progress)])

    u = extent("u")
    if field.unit == "u":
        return u.largest
    sigma = extent("sigma").largest
    # Where u is constant, σ itself is nothing but rounding error.
    return 100 * sigma / ROUNDING if u.high - u.low <= u.noise and result.solutions[0].method.u_degree else sigma
