"""Where an OpenFOAM case keeps its mesh."""

import os
from pathlib import Path

from solver.support import InputError, file_size

_LISTS = ("points", "faces", "owner", "neighbour", "boundary", "cellZones", "faceZones")


def is_foam(path: Path) -> bool:
    """Any folder, the empty file that marks a case, or one of the lists of a mesh."""
    return (
        os.path.isdir(path)  # noqa: PTH112  (Path.is_dir raises where it may not look)
        or path.suffix.lower() in (".foam", ".openfoam")
        or (path.name.removesuffix(".gz") in _LISTS and path.absolute().parent.name == "polyMesh")
    )


def mesh_folder(path: Path) -> Path:
    """The `polyMesh` that `path` stands for."""
    if not path.is_dir():
        file_size(path)
    start = path if path.is_dir() else path.parent
    for folder in (start, start / "polyMesh", start / "constant" / "polyMesh"):
        if list_file(folder, "faces") or list_file(folder, "owner"):
            return folder
    regions = sorted(
        [*start.glob("constant/*/polyMesh"), *(start.glob("*/polyMesh") if start.name == "constant" else ())]
    )
    if len(regions) == 1:
        return regions[0]
    if regions:
        names = ", ".join(folder.parent.name for folder in regions)
        raise InputError(f"{path}: this OpenFOAM case has a mesh for each of {names}. Open one's folder in constant.")
    if any(start.glob("processor*/constant")):
        raise InputError(f"{path}: this OpenFOAM case is decomposed. Join it with reconstructParMesh -constant.")
    if path.is_dir() and not (start / "system").is_dir():
        raise InputError(f"{path}: this is a folder, and no OpenFOAM case with a mesh in constant/polyMesh.")
    raise InputError(f"{path}: there is no mesh in constant/polyMesh. Run blockMesh, or the case's own mesher.")


def list_file(folder: Path, name: str) -> Path | None:
    return next((path for path in (folder / name, folder / f"{name}.gz") if path.is_file()), None)


def mesh_files(path: Path) -> list[Path]:
    try:
        folder = mesh_folder(path)
        return [file for name in _LISTS if (file := list_file(folder, name))]
    except OSError as error:
        raise InputError(f"{path}: the folder cannot be read ({error.strerror}).") from None
