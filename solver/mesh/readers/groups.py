"""A file's groups of elements and points, as regions and parts of the boundary."""

from collections import Counter, defaultdict

import numpy as np

from solver.mesh.geometry import dot, sums_by, unit
from solver.mesh.mesh import Mesh
from solver.mesh.readers.raw import RawMesh, some
from solver.mesh.repair import Repaired, counted, noise
from solver.mesh.sides import name_sides
from solver.support import Bools, Floats, Ints, Ragged, Remark

_MOST_NUMBERS = 2000


def with_groups(raw: RawMesh, repaired: Repaired, cell_of: Ints) -> Mesh:
    """The repaired mesh with the groups and the data of `raw`. `cell_of` gives each element's cell, or −1."""
    mesh = repaired.mesh
    notes = list(mesh.notes)
    cells = np.flatnonzero(cell_of >= 0)
    regions, region_aliases = _groups(raw, mesh.dim, Ragged.grouped(cells, cell_of[cells], raw.size), notes)
    loops, elements = raw.listed(mesh.dim - 1)
    if raw.own_points and (repaired.point_numbers[loops.values] < 0).any():
        loops = loops.with_values(_twins(raw.points, repaired.point_numbers >= 0)[loops.values])
    found, faces = repaired.find_faces(loops)
    if stray := len(loops) - len(np.unique(found)):
        kind, face = ("line", "edge") if mesh.dim == 2 else ("surface element", "face")
        notes.append(f"Left out {counted(stray, kind)} that no cell has as its {face}.")
    marked, aliases = _groups(raw, mesh.dim - 1, Ragged.grouped(elements[found], faces, raw.size), notes)
    boundaries = {name: outer for name, faces in marked.items() if len(outer := faces[mesh.face_cells[faces, 1] < 0])}
    if inner := [name for name, faces in marked.items() if len(boundaries.get(name, ())) < len(faces)]:
        groups = f"group{'s' * (len(inner) > 1)} {some(inner)}"
        notes.append(Remark(f"Faces inside the domain take no boundary condition, and were left out of the {groups}."))
    interior = [name for name in inner if name not in boundaries]
    unused: list[str] = []
    for name, listed_points in raw.point_sets.items():
        points = repaired.point_numbers[listed_points]
        # A set of all the points, or of all those of the region of that name, marks no boundary.
        whole = mesh.cell_vertices.take(regions[name]) if name in regions else mesh.cell_vertices
        corners = whole.values[whole.values <= repaired.point_numbers.max()]
        if name in marked:
            continue
        if np.isin(corners, points).all():
            unused += [name] * (name not in regions)
        elif len(faces := _within(mesh, points, mesh.boundary_faces)):
            boundaries[name] = faces
        elif name not in regions:
            (interior if len(_within(mesh, points, np.arange(mesh.n_faces))) else unused).append(name)
    if unused := unused + [name for name in interior if name not in inner]:
        notes.append(f"Left out the sets of points {some(unused)}: they mark no part of the boundary.")
    if unused := [name for name in _names(raw) if name not in regions and name not in marked | boundaries]:
        notes.append(f"Left out the groups {some(unused)}: they have neither cells nor faces of cells.")
    if raw.point_markers is not None and (by_marker := _by_markers(mesh, repaired.point_numbers, raw.point_markers)):
        boundaries |= by_marker
        notes.append("The boundary groups come from markers on points. Check them where two groups meet.")
    interior += [number for number, name in aliases.items() if name in interior] + raw.interior
    aliases = {number: name for number, name in aliases.items() if name in boundaries}
    both = {"regions": region_aliases, "boundaries": aliases}
    data = _cell_data(raw, cell_of, mesh.n_cells)
    mesh = mesh.named(regions=regions, notes=notes, aliases=both, cell_data=data, interior_groups=interior)
    return _with_sides(mesh, boundaries, raw.beside_sides)


def _with_sides(mesh: Mesh, boundaries: dict[str, Ints], beside_sides: set[str]) -> Mesh:
    """The file's groups, and after them the names of the sides that those leave free."""
    if beside_sides := beside_sides & boundaries.keys():
        others = {name: faces for name, faces in boundaries.items() if name not in beside_sides}
        taken = {name.casefold() for name in boundaries}
        sides = name_sides(mesh.named(boundaries=others)).boundaries
        boundaries = boundaries | {name: faces for name, faces in sides.items() if name.casefold() not in taken}
    return name_sides(mesh.named(boundaries=boundaries))


def _names(raw: RawMesh) -> list[str]:
    """Of the groups that have elements."""
    dims = raw.dimensions() if raw.names else np.empty(0, np.int64)
    used = {
        (dim, number)
        for elements, tags in (raw.tags if raw.names else ())
        for dim in range(4)
        for number in np.unique(tags[dims[elements] == dim]).tolist()
    }
    named = [name for key, name in raw.names.items() if name and key in used]
    return list(dict.fromkeys(named + [name for name, elements in raw.sets if len(elements)]))


def _cell_data(raw: RawMesh, cell_of: Ints, count: int) -> dict[str, Floats]:
    """NaN where an array gives a cell no value."""
    data: dict[str, Floats] = {}
    for name, elements, values in raw.data:
        if name and (kept := cell_of[elements] >= 0).any():
            if name not in data:
                data[name] = np.full(count, np.nan)
            data[name][cell_of[elements[kept]]] = values[kept]
    return data


def _twins(points: Floats, used: Bools) -> Ints:
    """For each point itself or, if no cell uses it, a used one at its place."""
    from scipy.spatial import KDTree

    numbers, targets = np.arange(len(points)), np.flatnonzero(used)
    loose = np.flatnonzero(~used & np.isfinite(points).all(axis=1))
    distances, nearest = KDTree(points[targets]).query(points[loose])
    near = distances <= noise(points[targets])
    numbers[loose[near]] = targets[nearest[near]]
    return numbers


def _groups(raw: RawMesh, dim: int, members: Ragged, notes: list[str]) -> tuple[dict[str, Ints], dict[str, str]]:
    """Groups by name, and the names of the numbered ones. `members` has the cells or faces of each element."""
    parts: dict[str, list[Ints]] = defaultdict(list)
    aliases = {}
    if raw.tags:
        elements, tags = (np.concatenate(column) for column in zip(*raw.tags, strict=True))
        tagged = members.take(elements)
        numbers, rows = np.unique(tags[tagged.rows], return_inverse=True)
        if len(numbers) > _MOST_NUMBERS:
            notes.append(f"Left out {len(numbers):,} numbered groups; the limit is {_MOST_NUMBERS:,}.")
        else:
            names = [raw.names.get((dim, number)) for number in numbers.tolist()]
            uses = Counter(names)
            for number, name, group in zip(
                numbers, names, Ragged.grouped(rows, tagged.values, len(names)), strict=True
            ):
                if name:
                    parts[name].append(group)
                if name and uses[name] == 1:
                    aliases[str(number)] = name
                else:
                    parts[f"number {number}" if str(number) in uses else str(number)].append(group)
    for name, elements in raw.sets:
        parts[name].append(members.take(elements).values)
    groups = {name: group for name, pieces in parts.items() if len(group := np.unique(np.concatenate(pieces)))}
    aliases |= {other: name for other, name in raw.aliases.items() if name in groups}
    return groups, {number: name for number, name in aliases.items() if number not in groups}


def _within(mesh: Mesh, points: Ints, faces: Ints) -> Ints:
    """Those `faces` whose corners are all among `points`."""
    loops = mesh.faces.take(faces)
    outside = ~np.isin(loops.values, points)
    # The point at the centre of a warped face is not the file's; it is the first of each of the face's triangles.
    outside[loops.offsets[:-1][np.bincount(mesh.face_origins)[mesh.face_origins[faces]] > 1]] = False
    origins = mesh.face_origins[faces]
    return faces[~np.isin(origins, origins[loops.rows[outside]])]


def _by_markers(mesh: Mesh, numbers: Ints, markers: Ints) -> dict[str, Ints]:
    """A corner has the marker of only one of its sides, so each face takes that of its vertex that bends least."""
    marker_of = np.zeros(len(mesh.points), dtype=np.int64)
    marker_of[numbers[numbers >= 0]] = markers[numbers >= 0]
    faces = mesh.boundary_faces
    loops = mesh.faces.take(faces)
    normals = mesh.face_normals[faces][loops.rows]
    straightness = dot(unit(sums_by(loops.values, normals, len(mesh.points)))[loops.values], normals)
    order = np.lexsort((-straightness.round(9), loops.rows))
    chosen = marker_of[loops.values[order[loops.offsets[:-1]]]]
    return {str(marker): faces[chosen == marker] for marker in np.unique(chosen)[:_MOST_NUMBERS] if marker}
