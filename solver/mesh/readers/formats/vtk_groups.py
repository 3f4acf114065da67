"""What this program's own .vtu files say of a mesh in their field data, where it adds no cells.

`mesh:sizes` has the counts of points and cells that the rest refers to. `boundary:NAME` lists for each face its number
of points, and those. `region number:NAME` and `boundary number:NAME` give a group's other name.
"""

import numpy as np

from solver.mesh.readers.parsing import Numbers
from solver.mesh.readers.raw import RawMesh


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
            groups[dim - 1, name] = raw.add_faces(Numbers(values, f"the boundary group {name!r}").records())
            raw.sets.append((name, groups[dim - 1, name]))
    for key, values in own.items():
        kind, _, name = key.partition(" number:")
        if (group := (dim - (kind == "boundary"), name)) in groups and len(values) == 1:
            raw.tag(groups[group], values[0])
            raw.names[group[0], int(values[0])] = name
