"""MOAB's .h5m, with its material, Neumann and Dirichlet sets. All entities are numbered in one sequence."""

from pathlib import Path
from typing import Any

import numpy as np

from solver.mesh.readers.formats.hdf5 import integers, name_in, open_hdf5
from solver.mesh.readers.parsing import add_cells_of
from solver.mesh.readers.raw import Labels, RawMesh
from solver.support import InputError, Ints, Ragged, spans

_SHAPES = {"Edge": "line", "Tri": "triangle", "Quad": "quad", "Tet": "tetra", "Pyramid": "pyramid"}
_SHAPES |= {"Prism": "wedge", "Hex": "hexahedron", "Polygon": "polygon", "Polyhedron": "polyhedron"}
_IN_RANGES = 8


def read_moab(path: Path) -> RawMesh:
    with open_hdf5(path, "a MOAB file") as file:
        if "tstt/nodes/coordinates" not in file:
            raise InputError("it has no nodes, as a MOAB mesh has.")
        root = file["tstt"]
        raw, first = RawMesh(np.array(root["nodes/coordinates"], dtype=float)), _ids(root["nodes/coordinates"])[0]
        ids: list[Ints] = [np.empty(0, np.int64)]
        groups = sorted(root.get("elements", {}).items(), key=lambda item: item[0].startswith("Polyhedron"))
        for name, group in groups:
            shape, table = _SHAPES.get(name.rstrip("0123456789")), integers(group["connectivity"])
            if shape is None:
                raise InputError(f"it has elements of the type {name!r}, which is not read.")
            if shape == "polyhedron":
                faces, own = raw.listed(2)
                rows = Labels(np.concatenate(ids)[own], "face")(table)
                elements = add_cells_of(raw, faces, Ragged.from_rows(rows))
            elif shape == "polygon":
                elements = raw.add_polygons(Ragged.from_rows(table - first))
            else:
                elements = raw.add(shape, table - first)
            ids.append(_ids(group["connectivity"]))
            tags = {key: np.asarray(values) for key, values in group.get("tags", {}).items() if key != "GLOBAL_ID"}
            raw.data += [(key, elements, v) for key, v in tags.items() if v.ndim == 1 and v.dtype.kind in "iuf"]
        if "sets/list" in root and "sets/contents" in root:
            _add_sets(raw, root, np.concatenate(ids), first)
    raw.keep_sides()
    return raw


def _ids(table: Any) -> Ints:
    return int(table.attrs.get("start_id", 1)) + np.arange(len(table))


def _add_sets(raw: RawMesh, root: Any, ids: Ints, first_node: int) -> None:
    """`ids` are those of the elements."""
    table, sets = integers(root["sets/list"]), _ids(root["sets/list"])
    contents = Ragged(integers(root["sets/contents"]), np.append(0, table[:, 0] + 1))

    def members(number: int) -> Ints:
        """With those of the sets within it."""
        found, waiting, seen = [], [number], {number}
        while waiting:
            listed = contents[row := waiting.pop() - sets[0]]
            found.append(spans(listed[::2], listed[1::2]) if table[row, 3] & _IN_RANGES else listed)
            waiting += (inner := set(np.intersect1d(found[-1], sets).tolist()) - seen)
            seen |= inner
        return np.concatenate(found)

    names = _tag(root, "NAME", sets)
    for kind in ("MATERIAL_SET", "NEUMANN_SET", "DIRICHLET_SET"):
        for number, value in _tag(root, kind, sets).items():
            name, listed = name_in(names.get(number, "")), members(number)
            if value < 0:
                continue
            if kind == "DIRICHLET_SET":
                points = listed[(listed >= first_node) & (listed < first_node + len(raw.points))] - first_node
                raw.mark_points(name or f"node set {value}", points)
            else:
                raw.sets.append((name or str(value), np.flatnonzero(np.isin(ids, listed))))


def _tag(root: Any, name: str, sets: Ints) -> dict[int, Any]:
    """Its value on each set that has one. It is stored for all sets, or for a list of entities."""
    if f"sets/tags/{name}" in root:
        return dict(zip(sets.tolist(), root[f"sets/tags/{name}"][()], strict=True))
    if f"tags/{name}/id_list" not in root:
        return {}
    pairs = zip(integers(root[f"tags/{name}/id_list"]).tolist(), root[f"tags/{name}/values"][()], strict=False)
    return {number: value for number, value in pairs if sets[0] <= number <= sets[-1]}
