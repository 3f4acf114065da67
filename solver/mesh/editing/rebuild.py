"""From an edited draft to a mesh that keeps the regions, boundary groups, cell data and notes of the old one."""

from collections.abc import Mapping

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.generators import REFINED_CELL_BYTES
from solver.mesh.geometry import Degenerate, Topology, chain, planar_faces
from solver.mesh.mesh import Mesh
from solver.support import Floats, Ints, Ragged

# At the peak of refining, for each new cell in 2D and in 3D. Tetrahedra take no more than polygons.
CELL_BYTES = {2: 1_400, 3: REFINED_CELL_BYTES}

Pairs = tuple[Ints, Ints]
"""New things, and beside each an old one that it came from. Either may occur many times."""


def rebuild(old: Mesh, draft: Draft, labels: Ints | None = None) -> Mesh:
    """The mesh of `draft`, in which cells with equal `labels` become one. Points and parents keep their order."""
    labels = np.arange(len(draft.cell_parents)) if labels is None else labels
    by_parent = np.argsort(draft.cell_parents, kind="stable")
    _, first, inverse = np.unique(labels[by_parent], return_index=True, return_inverse=True)
    cells = np.full(len(labels) + 1, -1)
    cells[by_parent] = np.argsort(np.argsort(first))[inverse]
    topology, sources = _topology(draft, cells[draft.face_cells], len(first))
    if old.dim == 3:
        topology = planar_faces(topology)
        sources = sources[topology.face_origins]
        topology = topology._replace(face_origins=_origins(old, topology, draft, sources))
    mesh = Mesh(*topology)._checked()
    outer = mesh.boundary_faces
    return inherited(mesh, old, (cells[:-1], draft.cell_parents), (outer, draft.face_parents[sources[outer]]))


def inherited(mesh: Mesh, old: Mesh, cells: Pairs, faces: Pairs) -> Mesh:
    """`mesh` with all that `old` says of its cells and boundary faces. A merged cell takes the mean of cell data."""
    return mesh.named(
        regions=_groups(old.regions, cells, old.n_cells),
        boundaries=_groups(old.boundaries, faces, old.n_faces),
        notes=old.notes,
        aliases=old.aliases,
        cell_data={name: _means(values, cells, old.cell_measures) for name, values in old.cell_data.items()},
        interior_groups=old.interior_groups,
        fitted=old.fitted if mesh.n_cells >= old.n_cells else (),
    )


def _groups(groups: Mapping[str, Ints], pairs: Pairs, count: int) -> dict[str, Ints]:
    of_parent = Ragged.grouped(pairs[1], pairs[0], count)
    return {name: np.unique(of_parent.take(np.asarray(members, np.int64)).values) for name, members in groups.items()}


def _means(values: Floats, cells: Pairs, measures: Floats) -> Floats:
    parents = Ragged.grouped(*cells, 0)
    first = values[parents.values[parents.offsets[:-1]]]
    if len(parents.values) == len(parents):
        return first
    # Means of differences, so that equal values stay exactly as they are.
    weights = measures[parents.values]
    excess = values[parents.values] - first[parents.rows]
    return first + parents.sum(weights * excess) / parents.sum(weights)


def _topology(draft: Draft, face_cells: Ints, count: int) -> tuple[Topology, Ints]:
    """Also the draft's number of each face. A face points out of its lower-numbered cell, and is listed by that."""
    flip = (face_cells[:, 1] >= 0) & (face_cells[:, 1] < face_cells[:, 0])
    face_cells = np.where(flip[:, None], face_cells[:, ::-1], face_cells)
    sources = np.flatnonzero(face_cells[:, 0] != face_cells[:, 1])
    sources = sources[np.lexsort((draft.face_parents[sources], face_cells[sources, 0]))]
    faces, face_cells = draft.faces.take(sources).reversed_where(flip[sources]), face_cells[sources]
    used = np.bincount(faces.values, minlength=len(draft.points)) > 0
    faces = faces.with_values((np.cumsum(used) - 1)[faces.values])
    face, side = np.nonzero(face_cells >= 0)
    if draft.points.shape[1] == 3:
        cells = Ragged.grouped(face_cells[face, side], face, count)
    else:
        loops = chain(face_cells[face, side], faces.values[2 * face + side], faces.values[2 * face + 1 - side])
        if len(loops) != count:
            raise Degenerate
        cells = loops.with_values(face[loops.values])
    return Topology(draft.points[used], faces, face_cells, cells, np.arange(len(faces))), sources


def _origins(old: Mesh, new: Topology, draft: Draft, sources: Ints) -> Ints:
    """The triangles of a warped face go on sharing a number, as long as none of them has changed."""
    parents = draft.face_parents[sources]
    origins, pieces = np.where(parents >= 0, old.face_origins[parents], -1), np.bincount(old.face_origins)
    follows = (np.diff(origins) == 0) & (np.diff(new.face_cells, axis=0) == 0).all(axis=1)
    runs = np.cumsum(np.append(True, ~follows)) - 1
    changed = np.bincount(runs, new.faces.sizes != 3) > 0
    whole = (parents >= 0) & ~changed[runs] & (np.bincount(runs)[runs] == pieces[origins])
    whole &= np.bincount(origins + 1)[origins + 1] == pieces[origins]
    return np.cumsum(np.append(True, ~((follows & whole[1:]) | (np.diff(new.face_origins) == 0)))) - 1
