"""Voronoi meshes of any domain. A cell that the domain cuts in two becomes two cells."""

from contextlib import suppress

import numpy as np
import shapely

from solver.mesh.generators.border import Border, plane_border, solid_border
from solver.mesh.generators.collapse import collapse_short_edges
from solver.mesh.generators.diagram import Diagram, clipped_diagram
from solver.mesh.generators.layout import Layout, Polygons, Polyhedra
from solver.mesh.generators.ordering import ordered_points, ordered_polygons, z_order
from solver.mesh.generators.seeds import MANY_SEEDS, by_kernels, scattered, smoothed
from solver.mesh.geometry import Degenerate, chain, dot, length, linked_sets, loop_areas, without_holes
from solver.support import Floats, InputError, Ints, Progress, Ragged

_ATTEMPTS = 60
# In cell sizes. Rounding would tilt a face with an edge shorter than this, so its seeds are nudged apart.
_SHORTEST = 1e-5
_NUDGE = 2e-3


def voronoi_polygons(layout: Layout, seed: int, lloyd: int, progress: Progress) -> Polygons:
    border, random = plane_border(layout.outline), np.random.default_rng(seed)
    seeds = smoothed(scattered(border, layout.squares, random, progress), border, layout.h, lloyd, progress)
    for _ in range(_ATTEMPTS + 4 * len(layout.outline.loops)):
        diagram = _general_diagram(seeds, border, layout.h, random, progress, lloyd / (lloyd + 1))
        _, ends, labels = diagram.sides()
        chained = chain(labels[:, 0], *ends.T)
        loops, owners = chained.with_values(ends[chained.values, 0]), labels[chained.values[chained.offsets[:-1]], 0]
        holes = np.flatnonzero(loop_areas(diagram.points, loops) < 0)
        if not len(holes):
            fragments = np.bincount(owners)[owners] > 1
            cells = ordered_polygons(*collapse_short_edges(diagram, loops, fragments, progress))
            return _from_lowest(cells) if len(seeds) >= MANY_SEEDS else cells
        # A cell cannot have a hole. The seed's mirror image in a point of the hole puts an edge through that point.
        holes = holes[np.unique(owners[holes], return_index=True)[1]]
        within = shapely.point_on_surface([shapely.Polygon(diagram.points[loops[hole]]) for hole in holes])
        seeds = np.vstack([diagram.seeds, 2 * shapely.get_coordinates(within) - diagram.seeds[owners[holes]]])
    raise _failure()


def voronoi_polyhedra(layout: Layout, seed: int, lloyd: int, progress: Progress) -> Polyhedra:
    border, random = solid_border(layout), np.random.default_rng(seed)
    seeds = smoothed(scattered(border, layout.boxes, random, progress), border, layout.h, lloyd, progress)
    diagram = _general_diagram(seeds[z_order(seeds)], border, layout.h, random, progress, lloyd / (lloyd + 1))
    faces, labels = _faces(diagram)
    progress("Joining cells", 0.0)
    inner = np.flatnonzero(labels[:, 1] < len(seeds))
    owners = np.append(labels[:, 0], labels[inner, 1])
    order = np.argsort(owners, kind="stable")
    loops = faces.take(np.append(np.arange(len(faces)), inner)[order]).reversed_where(order >= len(faces))
    points, numbers = ordered_points(diagram.points, loops)
    loops = loops.with_values(numbers[loops.values])
    pieces = linked_sets(loops.rows, owners[order][loops.rows] * len(points) + loops.values)
    return Polyhedra(points, loops, pieces)


def _from_lowest(cells: Polygons) -> Polygons:
    """Where a loop starts depends on how the seeds were triangulated, and the mesh must not."""
    loops = cells.loops
    values = np.empty_like(loops.values)
    for rows, table in loops.by_size():
        steps = np.arange(table.shape[1])
        values[loops.offsets[rows, None] + (steps - table.argmin(axis=1)[:, None]) % len(steps)] = table
    return Polygons(cells.points, loops.with_values(values))


def _general_diagram(
    seeds: Floats, border: Border, h: float, random: np.random.Generator, progress: Progress, fraction: float
) -> Diagram:
    """The diagram of the seeds, nudged until no two of its vertices nearly coincide."""
    scale = min(h, 100 * border.shortest_edge)
    # In the plane short edges are collapsed later, so they need only be long enough to have a direction.
    shortest = scale * (_SHORTEST if seeds.shape[1] == 3 else _SHORTEST**2) + 1e-14 * np.abs(border.corners).max()
    for attempt in range(_ATTEMPTS):
        progress("Meshing", fraction)
        restless = np.ones(len(seeds), dtype=bool)
        with suppress(Degenerate):
            diagram = clipped_diagram(seeds, border, by_kernels(seeds))
            short = diagram.labels[length(diagram.vectors(diagram.ends)) < shortest]
            if not len(short):
                return diagram
            restless = np.isin(np.arange(len(seeds)), short)
        seeds = seeds + random.uniform(-1, 1, seeds.shape) * restless[:, None] * (_NUDGE * scale * (1 + attempt))
    raise _failure()


def _faces(diagram: Diagram) -> tuple[Ragged, Ints]:
    """Each face once, and its labels (faces, 2)."""
    _, ends, labels = diagram.sides()
    planes = np.unique(labels[:, 0] * (labels.max() + 1) + labels[:, 1], return_inverse=True)[1]
    chained = chain(planes, *ends.T)
    first = chained.values[chained.offsets[:-1]]
    loops, planes, labels = chained.with_values(ends[chained.values, 0]), planes[first], labels[first]
    normals = diagram.normals(labels)
    # A narrow hole in the domain can pass right through a face.
    pierced = np.unique(planes[dot(loop_areas(diagram.points, loops), normals) < 0])
    whole = np.flatnonzero(~np.isin(planes, pierced))
    parts, sources = [loops.take(whole)], [whole]
    for plane in pierced:
        rows = np.flatnonzero(planes == plane)
        parts.append(Ragged.from_rows(without_holes(diagram.points, list(loops.take(rows)), normals[rows[0]])))
        sources.append(np.full(len(parts[-1]), rows[0]))
    return Ragged.joined(parts), labels[np.concatenate(sources)]


def _failure() -> InputError:
    return InputError("no Voronoi mesh of this domain was found. Try another seed, or a larger n.", "mesh.seed")
