"""Salome's MED, versions 2 to 4: cells of all shapes, polygons and polyhedra, in families that belong to groups."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from solver.mesh.readers.cell_arrays import add_arrays
from solver.mesh.readers.formats.hdf5 import integers, name_in, open_hdf5
from solver.mesh.readers.parsing import add_grid, indexed, lattice, lattice_points
from solver.mesh.readers.raw import FIRST_STEP, RawMesh
from solver.mesh.readers.shapes import by_code
from solver.support import Floats, InputError, Ints, Ragged

_TYPES = {
    "point": {"PO1": 1},
    "line": {"SE2": 2, "SE3": 3, "SE4": 4},
    "triangle": {"TR3": 3, "TR6": 6, "TR7": 7},
    "quad": {"QU4": 4, "QU8": 8, "QU9": 9},
    "tetra": {"TE4": 4, "T10": 10},
    "pyramid": {"PY5": 5, "P13": 13},
    "wedge": {"PE6": 6, "P15": 15, "P18": 18},
    "hexahedron": {"HE8": 8, "H20": 20, "H27": 27},
}
_ELEMENTS = by_code(_TYPES)
_NAME_LENGTH = 80


def read_med(path: Path) -> RawMesh:
    with open_hdf5(path, "a MED file") as file:
        if not (names := list(file.get("ENS_MAA", ()))):
            raise InputError("it holds no mesh, perhaps only fields. Export the mesh too.")
        name = max(names, key=lambda each: file["ENS_MAA"][each].attrs.get("DIM", 0))
        mesh = file["ENS_MAA"][name]
        # Version 3 put the mesh into time steps, and moved its families out of it.
        steps = [mesh] if "NOE" in mesh else [step for step in mesh.values() if "NOE" in step]
        step = steps[0]
        if mesh.attrs.get("REP", 0) or mesh.attrs.get("GTY", 0) == 1:
            raise InputError("its points are in cylindrical or spherical coordinates. Export them as x, y, z.")
        raw, blocks = _structured(mesh, step) if mesh.attrs.get("TYP", 0) else _unstructured(step)
        _add_families(raw, step, blocks, mesh["FAS"] if "FAS" in mesh else file.get(f"FAS/{name}", {}))
        _add_fields(raw, file, name, blocks)
        if len(steps) > 1:
            raw.note(FIRST_STEP)
        raw.note_left_out("the meshes", (each for each in names if each != name), f"only one is read, here {name}")
    return raw


def _points(nodes: Any) -> Floats:
    """Tables are stored by columns."""
    return np.array(nodes["COO"], dtype=float).reshape(-1, int(nodes["COO"].attrs["NBR"])).T


def _structured(mesh: Any, step: Any) -> tuple[RawMesh, dict[str, Ints]]:
    nodes, axes = step["NOE"], [f"IN{axis + 1}" for axis in range(mesh.attrs["DIM"])]
    if "COO" in nodes:
        raw, sizes = RawMesh(_points(nodes)), [int(nodes[axis][0]) for axis in axes]
    else:
        raw, sizes = RawMesh(lattice_points([nodes[axis][()] for axis in axes])), [len(nodes[axis]) for axis in axes]
    return raw, {f"MAI/{('SE2', 'QU4', 'HE8')[len(axes) - 1]}": add_grid(raw, lattice(sizes))}


def _unstructured(step: Any) -> tuple[RawMesh, dict[str, Ints]]:
    """The mesh, and the elements of each of its blocks. Faces and edges may be listed apart from the cells."""
    raw, blocks = RawMesh(_points(step["NOE"])), {}
    for entity in ("MAI", "FAC", "ARE"):
        for code, block in step.get(entity, {}).items():
            if "NOD" in block and (code in _ELEMENTS or code in ("POG", "PO2", "POE", "O12")):
                blocks[f"{entity}/{code}"] = _add_block(raw, code, block)
            elif "DES" in block:
                raise InputError("its cells list faces, not nodes (descending connectivity). Export it from Salome.")
            else:
                raw.note_left_out("the elements of the type", [code], "they have no shape that is known")
    return raw, blocks


def _add_block(raw: RawMesh, code: str, block: Any) -> Ints:
    nodes = integers(block["NOD"]).ravel() - 1
    if code in _ELEMENTS:
        shape, size = _ELEMENTS[code]
        return raw.add(shape, nodes.reshape(size, -1).T)
    if code == "O12":
        return raw.add_prisms(nodes.reshape(12, -1).T)
    if code == "POE":
        # The versions differ in which index is that of the cells. It is the shorter.
        cells, faces = sorted((integers(block[name]) - 1 for name in ("IFN", "INN")), key=len)
        loops = indexed(nodes, faces, "the polyhedra")
        return raw.add_polyhedra(loops, indexed(np.arange(len(loops)), cells, "the polyhedra").sizes)
    loops = indexed(nodes, integers(block["INN"]) - 1, "the polygons")
    if code == "POG":
        return raw.add_polygons(loops)
    corners = np.arange(len(nodes)) - loops.offsets[loops.rows] < loops.sizes[loops.rows] // 2
    elements = raw.add_polygons(Ragged.from_sizes(nodes[corners], loops.sizes // 2))
    raw.higher_order.append((elements, nodes[:0]))
    return elements


def _add_families(raw: RawMesh, step: Any, blocks: dict[str, Ints], listing: Any) -> None:
    """A family is also a group under its number, unless a named group is that family alone."""
    families, dims = np.zeros(raw.size, dtype=np.int64), raw.dimensions()
    for path, elements in blocks.items():
        if f"{path}/FAM" in step:
            families[elements] = integers(step[path]["FAM"])
            raw.tag(elements, families[elements])
    for name, numbers in _groups(listing.get("ELEME", {})).items():
        members = np.flatnonzero(np.isin(families, numbers))
        raw.sets.append((name, members))
        for dim in np.unique(dims[members]).tolist():
            if len(own := np.unique(families[members[dims[members] == dim]])) == 1:
                raw.names.setdefault((dim, int(own[0])), name)
    if "FAM" in step["NOE"]:
        of_points = integers(step["NOE/FAM"])
        for name, numbers in _groups(listing.get("NOEUD", {})).items():
            raw.mark_points(name, np.flatnonzero(np.isin(of_points, numbers)))
    raw.beside_sides |= raw.point_sets.keys() - {name for name, _ in raw.sets}


def _groups(families: Any) -> dict[str, list[int]]:
    """The families of each group."""
    groups = defaultdict(list)
    for family in families.values():
        letters = family["GRO/NOM"][()].tobytes() if "GRO/NOM" in family else b""
        for start in range(0, len(letters), _NAME_LENGTH):
            if name := name_in(letters[start : start + _NAME_LENGTH]):
                groups[name].append(int(family.attrs["NUM"]))
    return groups


def _add_fields(raw: RawMesh, file: Any, mesh: str, blocks: dict[str, Ints]) -> None:
    """Those with one value a cell, as versions 3 and 4 store them. In a mesh without families one may give groups."""
    for name, field in file.get("CHA", {}).items():
        if field.attrs.get("NCO") != 1 or name_in(field.attrs.get("MAI", "")) != mesh or not len(field):
            continue
        if len(field) > 1:
            raw.note(FIRST_STEP)
        parts = []
        for entity, profiles in next(iter(field.values())).items():
            elements = blocks.get(entity.replace(".", "/"))
            for profile, values in profiles.items() if elements is not None else ():
                listed = file.get(f"PROFILS/{profile}/PFL")
                parts.append((np.asarray(elements)[... if listed is None else integers(listed) - 1], values["CO"][()]))
        if parts:
            chosen, values = (np.concatenate(column) for column in zip(*parts, strict=True))
            add_arrays(raw, {name: values}, chosen, numbered=not raw.tags)
