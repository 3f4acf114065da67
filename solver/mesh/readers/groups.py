"""A file's groups of elements and points, as regions and parts of the boundary."""

from collections import Counter, defaultdict

import numpy as np

from solver.mesh.geometry import dot, sums_by, unit
from solver.mesh.mesh import Mesh
from solver.mesh.readers.raw import RawMesh
from solver.mesh.repair import Repaired, counted
from solver.support import Ints, Ragged

_MOST_NUMBERS = 2000


def with_groups(raw: RawMesh, repaired: Repaired, cell_of: Ints) -> Mesh:
    """The repaired mesh with the groups of `raw`. `cell_of` gives each element's cell, or −1."""
    mesh = repaired.mesh
    notes = list(mesh.notes)
    cells = np.flatnonzero(cell_of >= 0)
    regions, region_aliases = _groups(raw, mesh.dim, Ragged.grouped(cells, cell_of[cells], raw.size), notes)
    loops, elements = raw.listed(mesh.dim - 1)
    found, faces = repaired.find_faces(loops)
    if stray := len(loops) - len(np.unique(found)):
        kind, face = ("line", "edge") if mesh.dim == 2 else ("surface element", "face")
        notes.append(f"Left out {counted(stray, kind)} that no cell has as its {face}.")
    marked, aliases = _groups(raw, mesh.dim - 1, Ragged.grouped(elements[found], faces, raw.size), notes)
    boundaries = {name: outer for name, faces in marked.items() if len(outer := faces[mesh.face_cells[faces, 1] < 0])}
    if inner := [name for name, faces in marked.items() if len(boundaries.get(name, ())) < len(faces)]:
        listed = ", ".join(inner[:8]) + (", …" if len(inner) > 8 else "")
        notes.append(f"Faces inside the domain take no boundary condition, and were left out of the groups {listed}.")
    for name, listed_points in raw.point_sets.items():
        points = repaired.point_numbers[listed_points]
        # A set of all the points, or of all those of the region of that name, marks no boundary.
        whole = mesh.cell_vertices.take(regions[name]) if name in regions else mesh.cell_vertices
        corners = whole.values[whole.values <= repaired.point_numbers.max()]
        if name not in marked and not np.isin(corners, points).all() and len(faces := _within(mesh, points)):
            boundaries[name] = faces
    if raw.point_markers is not None and (by_marker := _by_markers(mesh, repaired.point_numbers, raw.point_markers)):
        boundaries |= by_marker
        notes.append("The boundary groups come from markers on points. Check them where two groups meet.")
    aliases = {number: name for number, name in aliases.items() if name in boundaries}
    both = {"regions": region_aliases, "boundaries": aliases}
    return mesh.named(regions=regions, boundaries=boundaries, notes=notes, aliases=both)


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
    return groups, {number: name for number, name in aliases.items() if number not in groups}


def _within(mesh: Mesh, points: Ints) -> Ints:
    """The boundary faces whose corners are all among `points`."""
    faces = mesh.boundary_faces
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
