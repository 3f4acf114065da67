"""The kinds of mesh: how each fills the plane, and how it rises into space."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from solver.mesh.description import MeshDescription
from solver.mesh.generators import extrusion, grids
from solver.mesh.generators.distortion import distorted_points
from solver.mesh.generators.layout import Layout, Polygons, Polyhedra
from solver.mesh.generators.mirror import mirrored
from solver.mesh.generators.naming import with_named_sides
from solver.mesh.generators.rounding import as_triangles, rounded
from solver.mesh.mesh import Mesh
from solver.support import Floats, Progress

_GRID_OPTIONS = ("distortion", "seed")
_VORONOI_OPTIONS = ("seed", "lloyd")
_RINGED_QUADS = {"disc": grids.disc_quads, "annulus": grids.annulus_quads, "plate": grids.plate_quads}


@dataclass(frozen=True, kw_only=True)
class Kind:
    title: str
    dim: int
    summary: str
    options: tuple[str, ...]  # the fields of `MeshDescription` that it takes, of seed, lloyd and distortion
    fill: Callable[[Layout, MeshDescription, Progress], Polygons | Polyhedra]
    per_box: int = 1  # cells in a square or cube of side h
    children: int  # of a cell, in the first refinement
    cell_bytes: int  # at the peak of meshing
    quads: bool = False

    def layout(self, spec: MeshDescription) -> Layout:
        return Layout(spec.domain, int(spec.n), self.dim, self.quads, fine="lloyd" in self.options)

    def cells(self, spec: MeshDescription) -> int:
        """How many cells there will be: exact on grids, else roughly."""
        layout = self.layout(spec)
        if layout.shape.gridded or "lloyd" in self.options:
            return self.per_box * layout.boxes
        if self.quads:
            return grids.quad_count(layout) * layout.layers
        # Equilateral triangles are smaller than half squares, and a short side has some of its own.
        # Tetrahedra stand on a triangle for each chord.
        chords = (spec.domain.segments - 1) / 2 if self.dim == 3 and layout.circles else 0
        squares = 1.16 * layout.squares + len(layout.outline.points) * (1 / 8 + chords)
        return round(self.per_box * layout.layers * squares)

    def generate(self, spec: MeshDescription, progress: Progress) -> Mesh:
        layout = self.layout(spec)
        cells = self.fill(layout.half or layout, spec, progress)
        if layout.half:
            cells = mirrored(cells, layout.half)

        def joined(points: Floats) -> Mesh:
            progress("Joining cells", 0.0)
            if isinstance(cells, Polygons):
                return with_named_sides(Mesh.from_polygons(points, cells.loops), layout)
            return with_named_sides(Mesh.from_polyhedra(points, cells.loops, cells.cells, oriented=True), layout)

        mesh = joined(cells.points + layout.origin)
        if spec.distortion and "distortion" in self.options:
            mesh = joined(distorted_points(mesh, spec.distortion, spec.seed, progress))
        return mesh


# The unstructured generators need scipy.spatial and shapely, which are slow to import.


def _triangles(layout: Layout, spec: MeshDescription, progress: Progress) -> Polygons:
    if layout.shape.gridded:
        return grids.grid_triangles(layout)
    from solver.mesh.generators.triangles import quality_triangles

    return rounded(quality_triangles(layout.outline, layout.h, progress), layout)


def _quads(layout: Layout, spec: MeshDescription, progress: Progress) -> Polygons:
    if layout.shape.gridded:
        return grids.grid_quads(layout)
    if layout.domain.shape in _RINGED_QUADS:
        return rounded(_RINGED_QUADS[layout.domain.shape](layout), layout)
    from solver.mesh.generators.triangles import quads_from_triangles

    return rounded(quads_from_triangles(layout.outline, layout.h, progress), layout)


def _voronoi(layout: Layout, spec: MeshDescription, progress: Progress) -> Polygons:
    from solver.mesh.generators.voronoi import voronoi_polygons

    return voronoi_polygons(layout, spec.seed, spec.lloyd, progress)


def _voronoi3d(layout: Layout, spec: MeshDescription, progress: Progress) -> Polyhedra:
    from solver.mesh.generators.voronoi import voronoi_polyhedra

    return voronoi_polyhedra(layout, spec.seed, spec.lloyd, progress)


KINDS = {
    "triangles": Kind(
        title="Triangles",
        dim=2,
        summary="Squares cut from lower left to upper right; Delaunay triangles on other shapes.",
        options=_GRID_OPTIONS,
        fill=_triangles,
        per_box=2,
        children=4,
        cell_bytes=1_000,
    ),
    "quads": Kind(
        title="Quads",
        dim=2,
        summary="A grid of squares; rings of quadrilaterals round circles.",
        options=_GRID_OPTIONS,
        fill=_quads,
        children=4,
        cell_bytes=1_400,
        quads=True,
    ),
    "trapezoids": Kind(
        title="Trapezoids",
        dim=2,
        summary="The slanted grid of the paper's second table.",
        options=_GRID_OPTIONS,
        fill=lambda layout, spec, progress: grids.trapezoids(layout),
        children=4,
        cell_bytes=1_400,
    ),
    "voronoi": Kind(
        title="Voronoi polygons",
        dim=2,
        summary="The cells nearest to random points, smoothed by Lloyd's method.",
        options=_VORONOI_OPTIONS,
        fill=_voronoi,
        children=6,
        cell_bytes=2_000,
    ),
    "tetrahedra": Kind(
        title="Tetrahedra",
        dim=3,
        summary="Six round the diagonal of each cube; three over each triangle of other shapes.",
        options=_GRID_OPTIONS,
        fill=lambda layout, spec, progress: extrusion.tetrahedra(
            as_triangles(_triangles(layout, spec, progress)), layout
        ),
        per_box=6,
        children=8,
        cell_bytes=1_800,
    ),
    "hexahedra": Kind(
        title="Hexahedra",
        dim=3,
        summary="A grid of cubes; layers of quads on other shapes.",
        options=_GRID_OPTIONS,
        fill=lambda layout, spec, progress: extrusion.prisms(_quads(layout, spec, progress), layout),
        children=8,
        cell_bytes=12_500,
        quads=True,
    ),
    "prisms": Kind(
        title="Polygonal prisms",
        dim=3,
        summary="Voronoi polygons, extruded in layers.",
        options=_VORONOI_OPTIONS,
        fill=lambda layout, spec, progress: extrusion.prisms(_voronoi(layout, spec, progress), layout),
        children=12,
        cell_bytes=4_000,
    ),
    "voronoi3d": Kind(
        title="Voronoi polyhedra",
        dim=3,
        summary="The cells nearest to random points in space, smoothed by Lloyd's method.",
        options=_VORONOI_OPTIONS,
        fill=_voronoi3d,
        children=24,
        cell_bytes=16_000,
    ),
}
