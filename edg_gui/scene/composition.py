"""The layers of a pane, from the backdrop to the markers."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from edg_gui.model import Result, View
from edg_gui.scene import colors
from edg_gui.scene.arrows import arrow_sites, arrows_in_space, arrows_on_surface
from edg_gui.scene.camera import ABOVE
from edg_gui.scene.contours import contour_lines, isosurfaces, levels_of, loose
from edg_gui.scene.exposure import expose
from edg_gui.scene.fields import FIELDS, Field, Sampler, Sites
from edg_gui.scene.pieces import Plane, interiors
from edg_gui.scene.pins import pins_of
from edg_gui.scene.sampling import Grid, choose_level, evaluate
from edg_gui.scene.scene import DIFFERENCE, ColorScale, Layer, Pin
from edg_gui.scene.seams import seams
from edg_gui.scene.simplices import in_space
from solver.support import Floats, Progress

NOMINAL_SIZE = 280.0  # typographic points across a picture, by which lines and markers are sized


class Composition:
    """What the panes of one scene have in common: they differ only in their values."""

    def __init__(
        self, result: Result, view: View, field: Field, samplers: list[Sampler], budget: float, progress: Progress
    ) -> None:
        self.result, self.view, self.field, self.samplers = result, view, field, samplers
        self.budget, self.progress, self.mesh = budget, progress, result.mesh
        self.size = float(np.ptp(self.mesh.bounds, axis=0).max())
        solid, numeric = self.mesh.dim == 3, bool(samplers) and field.categories is None
        self.height = view.warp * self.size if numeric and not solid else 0.0
        self.plane = Plane.of(self.mesh, view) if solid and view.cut != "none" else None
        self.contours = (view.contours or len(view.levels)) if field.pointwise else 0
        self.arrows = view.arrows and field.values is not None
        hollow = solid and (self.contours > 0 or (self.arrows and self.plane is None))
        self.exposure = expose(self.mesh, field.support, view, lifted=bool(self.height), hollow=hollow)
        self.degree = max(field.degree(s.method) for s in result.solutions) if field.degree else 0
        # The difference of two good approximations swings within each cell, as their errors do.
        swings = len(samplers) == 3 and self.degree > 1
        level = choose_level(self.exposure.field, self.degree + 3 * swings, self.size, budget)
        self.grid = Grid(self.exposure.field, level)
        self.cell_points = NOMINAL_SIZE * self.mesh.mean_size / self.size

    def bare_layers(self) -> tuple[Layer, ...]:
        """The mesh with no field on it."""
        return *self._outline, self.grid.layer("backdrop", color=colors.BACKDROP), *self._edges(colors.PENCIL)

    def layers(self, pane: int, values: Floats, scale: ColorScale) -> tuple[Layer, ...]:
        surface = self.grid.layer(
            "field", self._lift(values, scale), values=values.ravel(), size=self._field_line_width
        )
        if self.exposure.backdrop is not None:
            edges = self._edges(colors.RIM if self.height else colors.PENCIL) if self.view.edges else []
            layers = [self._backdrop, *edges, *self._casing(surface, scale), surface]
        else:
            layers = [
                surface,
                *self._seams(pane, scale),
                *(self._edges(colors.INK, pane, scale) if self.view.edges else []),
            ]
        levels = levels_of(scale, self.contours, () if pane == DIFFERENCE else self.view.levels)
        if self.contours and self.mesh.dim == 2:
            layers += contour_lines(surface, scale, levels, self.progress)
        elif self.contours:
            inside = evaluate(self.samplers[pane], self._volume.sites, self.progress)
            plane = self.plane if self.view.cut == "clip" else None
            surfaces = isosurfaces(self._volume, inside, scale, levels, plane, self.progress)
            layers.append(replace(surfaces, opacity=self.view.opacity))
        if self.arrows:
            layers += self._arrows(pane, scale)
        if self.view.nodes and self.field.values is not None and pane < 2:
            layers += self._nodes(pane, scale)
        return *self._outline, *layers

    def pins(self, pane: int, scale: ColorScale | None) -> tuple[Pin, ...]:
        return pins_of(self.result, self.view, lambda sites: self._heights_at(sites, pane, scale) if scale else None)

    @property
    def _field_line_width(self) -> float:
        if self.field.support == "boundary":
            return 4.5
        share = 0.1 if self.height or self.field.support == "sides" else 0.2
        return float(np.clip(share * self.cell_points, 0.7, 2.0 if self.height else 3.4))

    def _casing(self, lines: Layer, scale: ColorScale) -> list[Layer]:
        """A rim for coloured lines that may be as pale as the backdrop."""
        if not colors.has_white(scale):
            return []
        rim = float(np.clip(self.cell_points / 16, 0.3, 1.0))
        return [Layer("casing", lines.points, lines.elements, color=colors.CASING, size=lines.size + rim)]

    def _seams(self, pane: int, scale: ColorScale) -> list[Layer]:
        if not self.height or self.exposure.shrink:
            return []
        (sides,) = self._edge_grids
        values = evaluate(self.samplers[pane], sides.sites, self.progress)
        heights = self._lift(values, scale)
        assert heights is not None
        return [seams(sides, values, heights, self.height)]

    def _lift(self, values: Floats, scale: ColorScale) -> Floats | None:
        """Heights follow the colour bar, so that panes with one range have one scale of height."""
        return self.height * np.clip(np.nan_to_num(colors.position(scale, values)), 0, 1) if self.height else None

    def _heights_at(self, sites: Sites, pane: int, scale: ColorScale) -> Floats | None:
        if not self.height or self.field.support != "cells":
            return None
        return self._lift(evaluate(self.samplers[pane], sites, self.progress), scale)

    @cached_property
    def _backdrop(self) -> Layer:
        assert self.exposure.backdrop is not None
        return Grid(self.exposure.backdrop).layer("backdrop", color=colors.BACKDROP)

    @cached_property
    def _outline(self) -> list[Layer]:
        outline = self.exposure.outline
        return [] if outline is None else [Grid(outline).layer("outline", color=colors.PENCIL, size=0.6, opacity=0.3)]

    @cached_property
    def _edge_grids(self) -> list[Grid]:
        level = self.grid.level if self.height and self.field.support == "cells" else 1
        return [Grid(part, level) for part in (self.exposure.skin, self.exposure.edges) if part is not None]

    def _edges(self, color: str, pane: int = 0, scale: ColorScale | None = None) -> list[Layer]:
        room = colors.BARE_ROOM if self.field is FIELDS["mesh"] else 1
        opacity = colors.edge_opacity(room * self.cell_points)
        style: dict[str, Any] = {"size": colors.EDGE_WIDTH, "opacity": opacity, "spacing": room * self.mesh.mean_size}
        layers = []
        for grid in self._edge_grids:
            heights = gloom = None
            if scale is not None and (values := self._values_under(grid, pane)) is not None:
                heights, gloom = self._lift(values, scale), colors.gloom(scale, values).ravel()
            layers.append(grid.layer("edges", heights, color=color, gloom=gloom, **style))
        return layers

    def _values_under(self, edges: Grid, pane: int) -> Floats | None:
        """An edge of a solid is on no one facet, so u_h stands in for the trace. Jumps are pale, as a rule."""
        if self.field.support == "cells":
            return evaluate(self.samplers[pane], edges.sites, self.progress)
        if self.field is FIELDS["trace"] and pane != DIFFERENCE:
            return evaluate(FIELDS["u"].samplers(self.result)[pane], edges.sites, self.progress)
        return None

    @cached_property
    def _volume(self) -> Grid:
        pieces = interiors(self.mesh)
        # Only the few tetrahedra that a surface passes through yield triangles.
        return Grid(pieces, choose_level(pieces, self.degree, 1.5 * self.size, 2 * self.budget))

    @cached_property
    def _flux(self) -> tuple[Sites, float, list[Floats]]:
        """Sites, their spacing, and the vectors of each pane, scaled so that the longest has length 1."""
        sites, spacing = arrow_sites(self.mesh, self.plane)
        if not len(sites.cells):
            return sites, spacing, [sites.points[:, 0]] * 3
        own = [solution.sigma(sites.points, sites.cells)[:, 0] for solution in self.result.solutions]
        groups = [np.array(own), np.array([own[0] - own[-1]])]
        scaled = [group / (np.linalg.norm(group, axis=-1).max() or 1.0) for group in groups]
        return sites, spacing, [*scaled[0], *scaled[1]]

    def _arrows(self, pane: int, scale: ColorScale) -> list[Layer]:
        sites, spacing, vectors = self._flux
        centres = in_space(sites.points[:, 0])
        if (heights := self._heights_at(sites, pane, scale)) is not None:
            centres[:, 2] = heights[:, 0] + 0.35 * spacing
        if self.mesh.dim == 2 or self.plane is not None:
            normal = np.array(ABOVE) if self.plane is None else self.plane.normal
            return arrows_on_surface(centres, vectors[pane], spacing, normal)
        values = evaluate(self.samplers[pane], sites, self.progress)[:, 0] if self.field.support == "cells" else None
        return arrows_in_space(centres, vectors[pane], spacing, values)

    def _nodes(self, pane: int, scale: ColorScale) -> list[Layer]:
        solution = self.result.solutions[pane]
        points, _, facets = solution.skeleton.nodes()
        if self.plane is not None:
            heights = self.plane.heights(points)
            kept = (heights <= 0) & (heights > (-self.mesh.mean_size / 8 if self.view.cut == "slice" else -np.inf))
            points, facets = points[kept], facets[kept]
        sites = Sites(points[:, None], self.mesh.face_cells[self.mesh.facets.faces[facets], 0], facets)
        centres = in_space(sites.points)
        if self.height:
            centres[..., 2] = self._lift(evaluate(self.samplers[pane], sites, self.progress), scale)
        elif self.plane is not None and self.view.cut == "slice":
            centres = self.plane.project(centres)
        share = 0.36 if self.mesh.dim == 2 else 0.12
        size = float(np.clip(share * self.cell_points / (solution.method.trace_degree + 1), 1.5, 4.5))
        return [
            loose("nodes", centres, color=colors.INK, size=size + 1.2),
            loose("nodes", centres, color=colors.CHALK, size=size - 0.3),
        ]
