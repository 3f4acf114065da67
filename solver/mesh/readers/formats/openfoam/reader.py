"""OpenFOAM's polyMesh: faces with an owner and a neighbour, patches, and zones."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from solver.mesh.readers.formats.openfoam.folders import list_file, mesh_folder
from solver.mesh.readers.formats.openfoam.lists import FoamFile
from solver.mesh.readers.parsing import Numbers, add_cells_between
from solver.mesh.readers.raw import RawMesh, some
from solver.support import InputError, Ints, Ragged


def read_openfoam(path: Path) -> RawMesh:
    folder = mesh_folder(path)
    raw, faces = RawMesh(_open(folder, "points").points()), _open(folder, "faces").faces()
    owners, neighbours = _open(folder, "owner").labels(), _open(folder, "neighbour").labels()
    if not len(neighbours) <= len(owners) <= len(faces):
        raise InputError("its lists of faces, owners and neighbours differ in length: they are not of one mesh.")
    sides = np.column_stack([owners, np.pad(neighbours, (0, len(owners) - len(neighbours)), constant_values=-1)])
    numbers, cells = add_cells_between(raw, faces, sides)
    if not np.array_equal(numbers, np.arange(len(numbers))):
        raise InputError("some of its cells have no faces: its list of owners is damaged.")
    _add_patches(raw, _open(folder, "boundary"), faces)
    for name, members in _zones(raw, folder, "cell", len(cells)):
        raw.sets.append((name, cells[members]))
    for name, members in _zones(raw, folder, "face", len(faces)):
        raw.sets.append((name, raw.add_polygons(faces.take(members))))
    if folder.parent.name == "constant" and folder.parent.parent in (path, path.parent):
        later = sorted(each.parent.name for each in folder.parent.parent.glob("[0-9]*/polyMesh"))
        raw.note_left_out("the meshes of the times", later, "open the folder of one to read it")
    return raw


def _open(folder: Path, name: str) -> FoamFile:
    if (path := list_file(folder, name)) is None:
        raise InputError(f"its folder {folder.name} lacks the file {name!r}. Copy the whole folder.")
    return FoamFile(path)


def _add_patches(raw: RawMesh, file: FoamFile, faces: Ragged) -> None:
    kinds = {}
    for name, entries in file.dictionaries():
        counts = Numbers(f"{entries.get('startFace', '')} {entries.get('nFaces', '')}", f"the patch {name}")
        start, count = counts.counts(2)
        if start + count > len(faces):
            raise InputError(f"the patch {name} has faces that the mesh has not: the files are not of one mesh.")
        if count:
            raw.sets.append((name, raw.add_polygons(faces.take(np.arange(start, start + count)))))
            kinds[name] = str(entries.get("type"))
    if cyclic := [name for name, kind in kinds.items() if "cyclic" in kind.lower()]:
        raw.note_periodic(f"the patches {some(cyclic)}")
    if flat := [name for name, kind in kinds.items() if kind in ("empty", "wedge")]:
        raw.note(f"This 2D case is read as a layer of 3D cells. Give {some(flat)} zero flux.")
    if "processor" in kinds.values():
        raw.note("This is one part of a decomposed mesh: its borders with the other parts are boundaries.")


def _zones(raw: RawMesh, folder: Path, kind: str, count: int) -> Iterator[tuple[str, Ints]]:
    """Those of a `kind`, "cell" or "face", of which the mesh has `count`."""
    path = list_file(folder, f"{kind}Zones")
    for name, entries in FoamFile(path).dictionaries() if path else ():
        members = entries.get(f"{kind}Labels", "")
        if isinstance(members, str):
            raw.note_left_out("the zone", [name], f"it does not list its {kind}s")
        elif ((members < 0) | (members >= count)).any():
            raise InputError(f"the zone {name} has {kind}s that the mesh has not: the files are not of one mesh.")
        else:
            yield name, members
