"""A close-up of one basis function of the trace, and of the u_h that it lifts to in the cells beside its faces."""

from dataclasses import replace

import numpy as np

from edg_gui.model import Result, View
from edg_gui.scene import camera, colors
from edg_gui.scene.contours import loose
from edg_gui.scene.fields import FIELDS
from edg_gui.scene.pieces import Pieces, face_edges, interiors, on_faces, walls
from edg_gui.scene.ranges import Extent
from edg_gui.scene.sampling import Grid
from edg_gui.scene.scales import Measured
from edg_gui.scene.scene import DIFFERENCE, ColorScale, Label, Layer, Pane, Setting
from edg_gui.scene.shrinking import shrunk
from edg_gui.scene.simplices import in_space
from solver.results import BasisFunction, basis_function, trace_nodes
from solver.support import Floats, InputError, Ints

_FIELD = FIELDS["basis"]
_WHOLE = 40  # a plane mesh of so few cells is shown whole
# A per-face function grows large beyond its outermost nodes, which would leave no colours for the rest.
_LOWEST, _HIGHEST = -0.5, 1.0
_LEVEL = {2: 16, 3: 6}
_SOLID_SHRINK = 0.65  # leaves room to see the faces between the cells


def chosen_functions(result: Result, view: View) -> list[BasisFunction]:
    """One for each method, if the view shows basis functions and its node lies in the mesh."""
    if view.field != "basis" or view.node is None:
        return []
    try:
        return [basis_function(solution, view.node) for solution in result.solutions]
    except InputError:
        return []


class CloseUp:
    """The panes of the `functions`, on the cells that any of them touches and on those round about."""

    def __init__(
        self, result: Result, view: View, functions: list[BasisFunction], shows: tuple[int, ...] | None
    ) -> None:
        self.view, self._functions, self._mesh = view, functions, result.mesh
        self._result = replace(result, solutions=tuple(each.lifted for each in functions))
        self.shows = range(len(functions)) if shows is None else shows
        self._cells = np.unique(np.concatenate([each.cells for each in functions]))
        self._shrink = view.shrink or _SOLID_SHRINK * (self._mesh.dim == 3)
        if self._mesh.dim == 2:
            self._cells = np.arange(self._mesh.n_cells) if self._mesh.n_cells <= _WHOLE else self._ring()
        corners = in_space(self._mesh.points[self._mesh.cell_vertices.take(self._cells).values])
        self._bounds = np.array([corners.min(axis=0), corners.max(axis=0)])
        self._height = view.warp * float(np.ptp(self._bounds, axis=0).max()) * (self._mesh.dim == 2)
        extent = Extent.of(
            [self._values(index, grid) for index in range(len(functions)) for grid in self._grids(index)]
        )
        self._extent = extent
        coloured = Extent(max(min(extent.low, 0), _LOWEST), _HIGHEST)
        self.measured = [Measured(_FIELD, view, coloured) for _ in self.shows]

    def pane(self, index: int, scale: ColorScale | None, note: str, draft_budget: int) -> Pane:
        trouble, index = (
            "Basis functions have no difference." * (index == DIFFERENCE),
            min(index, len(self._functions) - 1),
        )
        function, title = self._functions[index], self._functions[index].lifted.method.label
        count = len(function.cells)
        note = f"ties {count} cell{'s' * (count > 1)}" + ", and is no unknown" * (not len(function.rows))
        layers = (*self._surroundings(function), *self._function(index), *self._nodes(index))
        own = Extent.of([layer.values for layer in layers if layer.values is not None])
        if scale and (own.low < scale.low - 0.05 or own.high > scale.high + 0.05):
            note += f"; from {own.low:.2g} to {own.high:.2g}".replace("-", "−")
        label = Label(title, title, title)
        return Pane(
            label, layers, scale, note, setting=self._setting(), result=self._result, shows=index, trouble=trouble
        )

    def _ring(self) -> Ints:
        corners = self._mesh.cell_vertices
        return np.unique(corners.rows[np.isin(corners.values, corners.take(self._cells).values)])

    def _shrunk(self, pieces: Pieces) -> Pieces:
        return shrunk(pieces, self._mesh, self._shrink)

    def _edges(self, cells: Ints) -> Pieces:
        return self._shrunk((on_faces if self._mesh.dim == 2 else face_edges)(self._mesh, *walls(self._mesh, cells)))

    def _grids(self, index: int) -> tuple[Grid, Grid]:
        """In the cells, where no piece is taken for a part of the skeleton, and on the faces."""
        mesh, function = self._mesh, self._functions[index]
        inside = interiors(mesh, function.cells) if mesh.dim == 2 else on_faces(mesh, *walls(mesh, function.cells))
        skeleton = on_faces(mesh, np.unique(mesh.facets.faces[function.facets]))
        return Grid(replace(self._shrunk(inside), facets=None), _LEVEL[mesh.dim]), Grid(skeleton, _LEVEL[mesh.dim])

    def _values(self, index: int, grid: Grid) -> Floats:
        return _FIELD.samplers(self._result)[index](grid.sites)

    def _lift(self, values: Floats) -> Floats | None:
        return self._height * values / self._extent.largest if self._height else None

    def _surroundings(self, function: BasisFunction) -> list[Layer]:
        mesh = self._mesh
        if mesh.dim == 3:
            edges = face_edges(mesh, np.unique(walls(mesh, self._cells)[0]))
            return [Grid(edges).layer("edges", color=colors.PENCIL, size=colors.EDGE_WIDTH, opacity=0.5)]
        others = np.setdiff1d(self._cells, function.cells)
        return [
            Grid(self._shrunk(interiors(mesh, others))).layer("backdrop", color=colors.BACKDROP),
            Grid(self._edges(self._cells)).layer("edges", color=colors.PENCIL, size=colors.EDGE_WIDTH),
        ]

    def _function(self, index: int) -> list[Layer]:
        def layer(grid: Grid) -> Layer:
            values = self._values(index, grid)
            return grid.layer("field", self._lift(values), values=values.ravel(), size=2.5 if self._height else 5.0)

        inside, skeleton = map(layer, self._grids(index))
        edges = Grid(replace(self._edges(self._functions[index].cells), facets=None), _LEVEL[self._mesh.dim])
        rims = edges.layer("edges", self._lift(self._values(index, edges)), color=colors.INK, size=colors.EDGE_WIDTH)
        if self._mesh.dim == 3:
            return [inside, rims, skeleton]
        casing = Layer("casing", skeleton.points, skeleton.elements, color=colors.CHALK, size=skeleton.size + 1.6)
        return [inside, rims, casing, skeleton]

    def _nodes(self, index: int) -> list[Layer]:
        """Its own stands out. In a solid, only those of its own faces are marked."""
        mesh, function = self._mesh, self._functions[index]
        facets = function.facets if mesh.dim == 3 else mesh.cell_facets.take(self._cells).values
        points = trace_nodes(function.lifted)[np.unique(function.lifted.skeleton.space.dofs[facets])]
        is_own = (points == function.node).all(axis=1)
        others, own = in_space(points[~is_own, None]), in_space(points[is_own, None])
        own[..., 2] += self._height / self._extent.largest
        marks = (others, colors.INK, 3.4), (others, colors.CHALK, 2.0), (own, colors.INK, 8.0), (own, colors.CHALK, 5.0)
        return [loose("nodes", centres, color=color, size=size) for centres, color, size in marks if len(centres)]

    def _setting(self) -> Setting:
        bounds, dim = self._bounds.copy(), self._mesh.dim
        bounds[:, 2] += self._height * np.array([min(self._extent.low, 0), self._extent.high]) / self._extent.largest
        flat = dim == 2 and not self._height
        standard = camera.looking(bounds, camera.ABOVE if flat else camera.OBLIQUE, parallel=flat or self.view.parallel)
        return Setting(dim, flat, bounds, standard, "basis", self._shrink)
