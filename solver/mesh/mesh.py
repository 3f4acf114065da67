"""The one mesh type: points, planar faces, and cells that are any polygons or polyhedra."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solver.formula import Formula
from solver.mesh.geometry import (
    Facets,
    Locator,
    Shells,
    Simplices,
    cone_measures,
    cut_cells,
    cut_faces,
    diameters,
    leaking_cells,
    matching_loops,
    place,
    planar_faces,
    polygon_topology,
    polyhedron_topology,
    set_diameter,
    sums_by,
    unit,
    vertex_set_keys,
)
from solver.support import Floats, InputError, Ints, Ragged

Loops = Ragged | Ints | Iterable[Sequence[int] | Ints]


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """A conforming mesh in 2D or 3D. In 2D a face is an edge. Make one with `from_polygons` or `from_polyhedra`."""

    points: Floats  # (points, d)
    faces: Ragged  # the vertices of each face; its normal points out of its first cell
    face_cells: Ints  # (faces, 2); the second is −1 on the boundary
    cells: Ragged  # the faces of each cell, anticlockwise in 2D
    face_origins: Ints  # the triangles that a warped face was cut into share a number
    regions: Mapping[str, Ints] = field(default_factory=dict)  # name → cells
    boundaries: Mapping[str, Ints] = field(default_factory=dict)  # name → boundary faces
    notes: tuple[str, ...] = ()  # what was mended
    aliases: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # "regions", "boundaries" → number → name
    fitted: tuple[Formula, ...] = ()  # conditions whose curved borders the faces follow, as chords
    cell_data: Mapping[str, Floats] = field(default_factory=dict)  # name → a value for each cell, or NaN
    interior_groups: tuple[str, ...] = ()  # a file's groups of faces that lie wholly inside the domain
    unfitted: Mesh | None = None  # the mesh that was cut along those curves, if nothing has changed since

    @classmethod
    def from_polygons(cls, points: ArrayLike, loops: Loops) -> Mesh:
        """Cells from `points` (n, 2) and, for each cell, its vertices in order round it, either way."""
        return cls(*polygon_topology(np.array(points, dtype=float), Ragged.from_rows(loops)))._checked()

    @classmethod
    def from_polyhedra(cls, points: ArrayLike, loops: Loops, loop_cells: ArrayLike, *, oriented: bool = False) -> Mesh:
        """Cells from `points` (n, 3) and a loop of vertices for each face of each cell; loop i is of `loop_cells[i]`.

        Loops may run either way, unless `oriented` promises that all point outwards, which saves time. A face that is
        not planar is cut into triangles.
        """
        owners = np.asarray(loop_cells, dtype=np.int64)
        topology = polyhedron_topology(np.array(points, dtype=float), Ragged.from_rows(loops), owners, oriented)
        return cls(*planar_faces(topology))._checked()

    def named(
        self,
        *,
        regions: Mapping[str, Ints] | None = None,
        boundaries: Mapping[str, Ints] | None = None,
        notes: Iterable[str] | None = None,
        aliases: Mapping[str, Mapping[str, str]] | None = None,
        cell_data: Mapping[str, Floats] | None = None,
        interior_groups: Iterable[str] | None = None,
        fitted: Iterable[Formula] | None = None,
        unfitted: Mesh | None = None,
    ) -> Mesh:
        """The same cells with other groups, data or notes."""
        if cell_data is not None:
            cell_data = {name: np.asarray(values, dtype=float) for name, values in cell_data.items()}
            for name, values in cell_data.items():
                if values.shape != (self.n_cells,):
                    raise InputError(f"the array {name!r} needs one number for each of the {self.n_cells:,} cells.")
        changes = {"regions": regions, "boundaries": boundaries, "aliases": aliases, "cell_data": cell_data}
        renamed = copy.copy(self)
        vars(renamed).update({name: dict(value) for name, value in changes.items() if value is not None})
        lists = {"notes": notes, "interior_groups": interior_groups, "fitted": fitted}
        vars(renamed).update({name: tuple(value) for name, value in lists.items() if value is not None})
        if unfitted is not None or any(value is not None for value in changes.values()):
            vars(renamed)["unfitted"] = unfitted
        return renamed

    def find_faces(self, loops: Loops) -> tuple[Ints, Ints]:
        """Pairs (loop, face) for the loops that list a face's vertices. A warped face gives one for each piece."""
        wanted = Ragged.from_rows(loops)
        if not len(wanted):
            return np.empty(0, np.int64), np.empty(0, np.int64)
        pieces = Ragged.from_sizes(np.arange(self.n_faces), np.bincount(self.face_origins))
        pairs, faces = self.face_edges
        outlines = self.faces if self.dim == 2 else Ragged.grouped(self.face_origins[faces], pairs[:, 0], len(pieces))
        found, origins = matching_loops(wanted, outlines)
        matched = pieces.take(origins)
        return found[matched.rows], matched.values

    def locate(self, points: ArrayLike, rank: Callable[[Ints], Floats] | None = None) -> Ints:
        """The cell that holds each of `points` (n, d), or −1. Of several cells, one with the highest `rank`."""
        return self._locator(np.asarray(points, dtype=float).reshape(-1, self.dim), rank)

    def __repr__(self) -> str:
        return f"<Mesh of {self.n_cells:,} cells in {self.dim}D>"

    @property
    def dim(self) -> int:
        return int(self.points.shape[1])

    @property
    def n_cells(self) -> int:
        return len(self.cells)

    @property
    def n_faces(self) -> int:
        return len(self.faces)

    @property
    def measure(self) -> float:
        """Area or volume."""
        return float(self.cell_measures.sum())

    @property
    def boundary_measure(self) -> float:
        return float(self.face_measures[self.boundary_faces].sum())

    @property
    def h(self) -> float:
        """The largest diameter of a cell."""
        return float(self.cell_diameters.max())

    @property
    def mean_size(self) -> float:
        """(measure / cells)^(1/d), the size that rates of convergence refer to."""
        return float((self.measure / self.n_cells) ** (1 / self.dim))

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest corner (2, d) of the box round the cells."""
        return np.stack([self._outer_points.min(axis=0), self._outer_points.max(axis=0)])

    @cached_property
    def diameter(self) -> float:
        """Of the whole domain."""
        return set_diameter(self._outer_points)

    @property
    def _outer_points(self) -> Floats:
        return self.points[np.unique(self.faces.take(self.boundary_faces).values)]

    @cached_property
    def boundary_faces(self) -> Ints:
        return np.flatnonzero(self.face_cells[:, 1] < 0)

    @cached_property
    def cell_signs(self) -> Ints:
        """Beside `cells.values`: 1 where the face's normal points out of the cell, else −1."""
        return np.where(self.face_cells[self.cells.values, 0] == self.cells.rows, np.int8(1), np.int8(-1))

    @cached_property
    def cell_vertices(self) -> Ragged:
        """The vertices of each cell: anticlockwise in 2D, ascending in 3D."""
        if self.dim == 2:
            return self.cells.with_values(self.faces.values[2 * self.cells.values + (self.cell_signs < 0)])
        loops = self.faces.take(self.cells.values)
        keys = np.sort(np.repeat(self.cells.rows, loops.sizes) * len(self.points) + loops.values)
        cells, vertices = np.divmod(keys[np.append(True, np.diff(keys) > 0)], len(self.points))
        return Ragged.from_sizes(vertices, np.bincount(cells))

    @property
    def cell_corners(self) -> Ints:
        """One vertex of each cell."""
        return self.cell_vertices.values[self.cell_vertices.offsets[:-1]]

    @cached_property
    def cell_facets(self) -> Ragged:
        if len(self.facets.faces) == self.n_faces:
            return self.cells
        facets = self.facets.of_face.take(self.cells.values)
        return Ragged(facets.values, facets.offsets[self.cells.offsets])

    @cached_property
    def cell_facet_signs(self) -> Ints:
        """Beside `cell_facets.values`: 1 where the facet's normal points out of the cell, else −1."""
        return np.repeat(self.cell_signs, self.facets.of_face.sizes[self.cells.values])

    @cached_property
    def cell_measures(self) -> Floats:
        return self.cell_facets.sum(cone_measures(self._shells, self.points[self.cell_corners]))

    @cached_property
    def cell_centroids(self) -> Floats:
        around, corners = self.cell_facets, self.points[self.cell_corners]
        spokes = self.facet_centres.take(around.values, axis=0) - np.repeat(corners, around.sizes, axis=0)
        moments = sums_by(around.rows, spokes * cone_measures(self._shells, corners)[:, None], self.n_cells)
        return corners + moments * (self.dim / (self.dim + 1) / self.cell_measures[:, None])

    @cached_property
    def cell_diameters(self) -> Floats:
        return diameters(self.points, self.cell_vertices)

    @property
    def facet_centres(self) -> Floats:
        return self.points.take(self.facets.vertices.T, axis=0).mean(axis=0)

    @cached_property
    def face_measures(self) -> Floats:
        return self.facets.of_face.sum(self.facets.measures)

    @cached_property
    def face_centroids(self) -> Floats:
        shares = self.facets.measures / self.face_measures[self.facets.faces]
        return sums_by(self.facets.faces, self.facet_centres * shares[:, None], self.n_faces)

    @cached_property
    def face_normals(self) -> Floats:
        areas = self.facets.normals * self.facets.measures[:, None]
        return unit(sums_by(self.facets.faces, areas, self.n_faces))

    @cached_property
    def face_diameters(self) -> Floats:
        return diameters(self.points, self.faces)

    @cached_property
    def face_edges(self) -> tuple[Ints, Ints]:
        """The edges of every face as vertex pairs (m, 2), and the face of each; the cuts in a warped face are none."""
        if self.dim == 2:
            return self.faces.values.reshape(-1, 2), np.arange(self.n_faces)
        pairs, faces = np.stack([self.faces.values, self.faces.values[self.faces.following]], axis=1), self.faces.rows
        origins = self.face_origins[faces]
        cut = np.flatnonzero(np.bincount(self.face_origins)[origins] > 1)
        keys = vertex_set_keys(Ragged.from_rows(pairs[cut])) + origins[cut].astype(np.uint64) if len(cut) else cut
        _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
        inner = cut[counts[inverse] > 1]
        return np.delete(pairs, inner, axis=0), np.delete(faces, inner)

    @cached_property
    def facets(self) -> Facets:
        return cut_faces(self.points, self.faces)

    @cached_property
    def simplices(self) -> Simplices:
        return cut_cells(self._shells, self.cell_vertices, lambda: self.cell_centroids)

    @property
    def _shells(self) -> Shells:
        return Shells(self.points, self.facets, self.cell_facets, self.cell_facet_signs)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.simplices)

    def _checked(self) -> Mesh:
        def refuse(cell: np.integer, cause: str) -> InputError:
            where = place(self.points[self.cell_vertices[cell]].mean(axis=0))
            return InputError(f"cell {cell + 1}, near {where}, {cause}")

        if (flat := self.cell_measures <= 1e-13 * self.cell_diameters**self.dim).any():
            raise refuse(
                flat.argmax(), f"is flat: it has no {'area' if self.dim == 2 else 'volume'}. Remove or mend it."
            )
        if (empty := self.face_measures <= 0).any():
            cause = "an edge of no length" if self.dim == 2 else "a face of no area"
            raise refuse(self.face_cells[empty.argmax(), 0], f"has {cause}. Merge the points that coincide.")
        if self.dim == 2 and self.cells.sizes.max() > 3:
            self.simplices  # noqa: B018  (a polygon that crosses itself shows when it is cut up)
        if self.dim == 3:
            facets = self.cell_facets.values
            areas = self.facets.normals[facets] * (self.facets.measures[facets] * self.cell_facet_signs)[:, None]
            if (leaking := leaking_cells(self.cell_facets, areas)).any():
                raise refuse(leaking.argmax(), "is not closed: a face is missing or points inwards.")
        return self
