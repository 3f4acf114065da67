"""From the loops that list each cell to faces that two cells share."""

from typing import NamedTuple

import numpy as np

from solver.mesh.geometry.measures import dot, length, loop_areas, place, sums_by, vertex_means
from solver.support import Bools, Floats, InputError, Ints, Ragged, components


class Topology(NamedTuple):
    """The first five fields of a `Mesh`."""

    points: Floats
    faces: Ragged
    face_cells: Ints
    cells: Ragged
    face_origins: Ints


def polygon_topology(points: Floats, loops: Ragged) -> Topology:
    _check_loops(points, loops, 2)
    loops = loops.reversed_where(loop_areas(points, loops) < 0)
    edges = Ragged.from_rows(np.stack([loops.values, loops.values[loops.following]], axis=1))
    return _share_faces(points, edges, loops.rows, len(loops))


def polyhedron_topology(points: Floats, loops: Ragged, loop_cells: Ints, oriented: bool) -> Topology:
    _check_loops(points, loops, 3)
    if len(loop_cells) != len(loops) or loop_cells.min() < 0:
        raise InputError("each face loop needs the number of its cell, counted from 0.")
    if (few := np.bincount(loop_cells) < 4).any():
        raise InputError(f"cell {few.argmax() + 1} has fewer than four faces, so it is no solid.")
    if (np.diff(loop_cells) < 0).any():
        order = np.argsort(loop_cells, kind="stable")
        loops, loop_cells = loops.take(order), loop_cells[order]
    if not oriented:
        loops = loops.reversed_where(_inward(points, loops, loop_cells))
    return _share_faces(points, loops, loop_cells, int(loop_cells[-1]) + 1)


def vertex_set_keys(loops: Ragged) -> Ints:
    """A 64-bit hash of each loop's set of vertices: the sum of their numbers, each scrambled by SplitMix64."""
    mixed = (np.arange(loops.values.max() + 1, dtype=np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    mixed ^= mixed >> np.uint64(31)
    return np.add.reduceat(mixed[loops.values], loops.offsets[:-1])


def matching_loops(wanted: Ragged, listed: Ragged) -> tuple[Ints, Ints]:
    """The `wanted` loops that have the vertices of a `listed` one, and for each the number of that one."""
    keys, asked = vertex_set_keys(listed), vertex_set_keys(wanted)
    order = np.argsort(keys)
    nearest = order[np.minimum(np.searchsorted(keys[order], asked), len(order) - 1)]
    found = np.flatnonzero(keys[nearest] == asked)
    return found, nearest[found]


def _check_loops(points: Floats, loops: Ragged, dim: int) -> None:
    what = "cell" if dim == 2 else "face"
    if points.ndim != 2 or points.shape[1] != dim:
        raise InputError(f"the points must be a table of {dim} columns, not of shape {points.shape}.")
    if not len(loops):
        raise InputError("the mesh has no cells.")
    if not (finite := np.isfinite(points).all(axis=1)).all():
        raise InputError(f"point {finite.argmin() + 1} has a coordinate that is not a finite number.")
    if loops.sizes.min() < 3:
        raise InputError(f"{what} {loops.sizes.argmin() + 1} has fewer than three vertices.")
    if loops.values.min() < 0 or loops.values.max() >= len(points):
        raise InputError(f"a {what} refers to a point that is not among the {len(points):,} points.")
    if not 1e-40 < max(np.ptp(column) for column in points.T) < 1e40:
        raise InputError("the mesh is flat, or its size is not between 1e-40 and 1e40. Check its coordinates.")
    for _, table in loops.by_size():
        ordered = np.sort(table, axis=1)
        if (twice := ordered[:, 1:] == ordered[:, :-1]).any():
            where = place(points[ordered[:, 1:][twice][0]])
            raise InputError(f"a {what} passes twice through the point {where}, so it is flat or pinched.")


def _inward(points: Floats, loops: Ragged, loop_cells: Ints) -> Bools:
    """Which loops to reverse. Across a shared edge two faces of a cell run opposite ways; the volume fixes the sign."""

    def refuse(loop: Ints, cause: str) -> InputError:
        return InputError(f"cell {loop_cells[loop] + 1}, near {place(points[loops[int(loop)]].mean(axis=0))}, {cause}")

    owner, start, end = loops.rows, loops.values, loops.values[loops.following]
    edge = np.minimum(start, end) * len(points) + np.maximum(start, end)
    order = np.lexsort((edge, loop_cells[owner]))
    same = (np.diff(edge[order]) == 0) & (np.diff(loop_cells[owner[order]]) == 0)
    if (unpaired := np.append(same, False) != (np.arange(len(order)) % 2 == 0)).any():
        raise refuse(owner[order[unpaired.argmax()]], "is not closed: each of its edges must lie on two of its faces.")
    a, b = order[::2], order[1::2]
    # Node 2i is loop i as given and node 2i + 1 is loop i reversed; linked nodes agree.
    here, there = 2 * owner[a], 2 * owner[b] + (start[a] == start[b])
    labels = components(2 * len(loops), np.append(here, here ^ 1), np.append(there, there ^ 1)).reshape(-1, 2)
    first = np.searchsorted(loop_cells, loop_cells)
    agrees = labels == labels[first, :1]
    if (broken := agrees.sum(axis=1) != 1).any():
        raise refuse(np.flatnonzero(broken)[0], "is not one solid: its faces are twisted or fall into separate shells.")
    flip = agrees[:, 1]
    centres = vertex_means(points, loops)
    volumes = np.bincount(loop_cells, np.where(flip, -1, 1) * dot(loop_areas(points, loops), centres - centres[first]))
    return flip ^ (volumes < 0)[loop_cells]


def _share_faces(points: Floats, loops: Ragged, loop_cells: Ints, n_cells: int) -> Topology:
    """Match outward loops, sorted by cell. Faces are numbered in the order in which they first appear."""

    def refuse(loop: int, cause: str) -> InputError:
        face = "edge" if points.shape[1] == 2 else "face"
        return InputError(f"cells overlap at the {face} near {place(points[loops[loop]].mean(axis=0))}: {cause}")

    keys = vertex_set_keys(loops)
    order = np.argsort(keys)
    same = np.diff(keys[order]) == 0
    if (crowded := same[1:] & same[:-1]).any():
        raise refuse(order[crowded.argmax()], "more than two cells share it. Remove the repeated cells.")
    pairs = order[:-1][same], order[1:][same]
    first, second = np.minimum(*pairs), np.maximum(*pairs)
    # The two loops of a face run opposite ways if each has the other's directed edges, reversed.
    start, end = loops.values, loops.values[loops.following]
    if points.shape[1] == 2:
        folded = start[2 * first] == start[2 * second]
    else:
        turning = np.add.reduceat(start * end * (start - end), loops.offsets[:-1])
        folded = turning[first] != -turning[second]
    if (folded := folded | (loop_cells[first] == loop_cells[second])).any():
        raise refuse(first[folded.argmax()], "its two cells lie on the same side of it. Untangle the mesh.")
    is_first = np.ones(len(loops), dtype=bool)
    is_first[second] = False
    loop_faces = np.cumsum(is_first) - 1
    loop_faces[second] = loop_faces[first]
    owners = np.flatnonzero(is_first)
    face_cells = np.stack([loop_cells[owners], np.full(len(owners), -1)], axis=1)
    face_cells[loop_faces[second], 1] = loop_cells[second]
    cells = Ragged.from_sizes(loop_faces, np.bincount(loop_cells, minlength=n_cells))
    return Topology(points, loops.take(owners), face_cells, cells, np.arange(len(owners)))


def leaking_cells(cells: Ragged, outward_areas: Floats) -> Bools:
    """Cells whose faces' outward area vectors, one beside each of `cells.values`, do not add up to zero."""
    return length(sums_by(cells.rows, outward_areas, len(cells))) > 1e-6 * cells.sum(length(outward_areas))
