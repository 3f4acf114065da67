"""Finding a region or a boundary group by the name that a user gave."""

import numpy as np

from solver.mesh.mesh import Mesh
from solver.support import InputError, Ints, unknown


def named_group(mesh: Mesh, kind: str, name: str, key: str) -> Ints:
    """The group of that name, or else of that number, or else the only one of that name in another letter case."""
    groups = getattr(mesh, kind)
    alike = [known for known in groups if known.casefold() == name.strip().casefold()]
    for candidate in (name, mesh.aliases.get(kind, {}).get(name), alike[0] if len(alike) == 1 else None):
        if candidate in groups:
            return np.asarray(groups[candidate])
    if kind == "boundaries" and name.strip().casefold() in map(str.casefold, mesh.interior_groups):
        raise InputError(
            f"the group {name!r} is interior: its faces lie inside the domain, and only the boundary takes a "
            "condition. Mesh it as a slit or a thin hole.",
            key,
        )
    raise InputError(unknown("boundary group" if kind == "boundaries" else "region", name, groups), key)
