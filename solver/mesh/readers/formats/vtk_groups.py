"""What this program's own .vtu files say of a mesh in their field data, where it adds no cells.

`mesh:sizes` has the counts of points and cells that the rest refers to. `boundary:NAME` lists for each face its number
of points, and those. `region number:NAME` and `boundary number:NAME` give a group's other name.
"""

import numpy as np

from solver.mesh.readers.raw import RawMesh
from solver.support import InputError, Ints, Ragged


def add_saved_groups(raw: RawMesh, fields: dict[str, np.ndarray], cells: int) -> None:
    """Takes its arrays out of `fields`."""
    if "mesh:sizes" not in fields:
        return
    kinds = ("mesh", "boundary", "region number", "boundary number")
    own = {name: fields.pop(name).ravel() for name in list(fields) if name.partition(":")[0] in kinds}
    if own["mesh:sizes"].tolist() != [len(raw.points), cells] or any(v.dtype.kind not in "iu" for v in own.values()):
        raw.notes.append("Another program has changed the mesh since its export, so its boundary groups are left out.")
        return
    raw.conforming, dim = True, int(raw.dimensions().max())
    groups = {(dim, name): elements for name, elements in raw.sets}
    for key, values in own.items():
        kind, _, name = key.partition(":")
        if kind == "boundary":
            groups[dim - 1, name] = raw.add_faces(_loops(values.astype(np.int64), name))
            raw.sets.append((name, groups[dim - 1, name]))
    for key, values in own.items():
        kind, _, name = key.partition(" number:")
        if (group := (dim - (kind == "boundary"), name)) in groups and len(values) == 1:
            raw.tag(groups[group], values[0])
            raw.names[group[0], int(values[0])] = name


def _loops(stream: Ints, name: str) -> Ragged:
    starts, at, sizes = [], 0, stream.tolist()
    while at < len(sizes) and sizes[at] >= 2:
        starts.append(at)
        at += sizes[at] + 1
    if at != len(sizes):
        raise InputError(f"the faces of its boundary group {name!r} are damaged. Export the mesh again.")
    return Ragged.from_sizes(np.delete(stream, starts), stream[starts])
