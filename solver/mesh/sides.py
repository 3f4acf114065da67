"""Names for the parts of a boundary that have none."""

from itertools import count

import numpy as np

from solver.mesh.geometry import dot, sums_by, unit
from solver.mesh.mesh import Mesh
from solver.support import Floats, Ints, components

_SHARP = np.cos(np.radians(40))
_MOST_SIDES = 60
_BOX_NAMES = {2: ("left", "right", "bottom", "top"), 3: ("left", "right", "front", "back", "bottom", "top")}


def name_sides(mesh: Mesh) -> Mesh:
    """Put each boundary face that is in no group into one, split at sharp corners.

    Sides on the bounding box are "left", "right", … if those names are free. The others are "side 1", "side 2", … by
    size, and on a staircase the smallest ones share "other sides".
    """
    faces = np.setdiff1d(mesh.boundary_faces, np.concatenate([[-1], *mesh.boundaries.values()]))
    if not len(faces):
        return mesh
    sides = np.unique(_smooth_parts(mesh, faces), return_inverse=True)[1]
    groups, taken = dict(mesh.boundaries), {name.casefold() for name in mesh.boundaries}
    loops = mesh.faces.take(faces)
    corners, corner_sides = mesh.points[loops.values], sides[loops.rows]
    low, high = mesh.bounds
    unnamed = np.ones(sides.max() + 1, dtype=bool)
    for index, name in enumerate(_BOX_NAMES[mesh.dim]):
        axis, end = divmod(index, 2)
        away = np.abs(corners[:, axis] - mesh.bounds[end, axis]) > 1e-6 * (high - low)[axis]
        on_box = np.bincount(corner_sides, away) == 0
        if name not in taken and on_box.any():
            groups[name] = faces[on_box[sides]]
            unnamed &= ~on_box
    sizes = np.bincount(sides, mesh.face_measures[faces])
    # Sizes are rounded so that equal sides keep their order on every machine.
    order = np.argsort(-np.round(sizes / sizes.max(), 6), kind="stable")
    order = order[unnamed[order]]
    free = (name for number in count(1) if (name := f"side {number}") not in taken)
    for side in order[:_MOST_SIDES]:
        groups[next(free)] = faces[sides == side]
    if len(order) > _MOST_SIDES:
        groups[next(free) if "other sides" in taken else "other sides"] = faces[np.isin(sides, order[_MOST_SIDES:])]
    return mesh.named(boundaries=groups)


def adjoining(mesh: Mesh, faces: Ints) -> tuple[Ints, Ints, Floats]:
    """Pairs of places in `faces` whose faces share a vertex in 2D, or an edge in 3D, and the middle of that."""
    loops = mesh.faces.take(faces)
    starts = loops.values
    ends = starts if mesh.dim == 2 else starts[loops.following]
    hinges = np.minimum(starts, ends) * len(mesh.points) + np.maximum(starts, ends)
    order = np.argsort(hinges, kind="stable")
    # Four faces meet where the domain is pinched.
    pairs = np.hstack([np.stack([order[:-step], order[step:]]) for step in (1, 2, 3)])
    first, second = pairs[:, hinges[pairs[0]] == hinges[pairs[1]]]
    return loops.rows[first], loops.rows[second], (mesh.points[starts[first]] + mesh.points[ends[first]]) / 2


def _smooth_parts(mesh: Mesh, faces: Ints) -> Ints:
    """A label for each face, shared with those that it reaches without crossing a sharp corner."""
    first, second, _ = adjoining(mesh, faces)
    # The triangles of a warped face count as one face.
    origins = np.unique(mesh.face_origins[faces], return_inverse=True)[1]
    areas = mesh.face_normals[faces] * mesh.face_measures[faces, None]
    normals = unit(sums_by(origins, areas, origins.max() + 1))[origins]
    smooth = dot(normals[first], normals[second]) > _SHARP
    return components(len(faces), first[smooth], second[smooth])
