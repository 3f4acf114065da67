"""Meshes from files: one reader a format, and one way from what they read to a `Mesh`."""

from pathlib import Path

from solver.mesh.mesh import Mesh
from solver.mesh.readers.choice import LARGE_FILE, SUFFIXES, format_of, input_size
from solver.mesh.readers.formats.openfoam import is_foam
from solver.support import InputError, Progress, silent

__all__ = ["SUFFIXES", "input_size", "read_mesh"]


def read_mesh(path: str | Path, *, merge_points: bool = True, progress: Progress = silent) -> Mesh:
    """The mesh in a file or an OpenFOAM folder, with its groups and cell data.

    Its `notes` say what was mended; what cannot be raises `InputError`.
    Without `merge_points`, points at one place stay apart, and so a slit stays open.
    """
    path = Path(path)
    progress("Reading the file", 0.0)
    try:
        size = input_size(path)
    except InputError as error:
        raise InputError(error.cause, "mesh.file") from None
    try:
        return _read(path, size, merge_points, progress)
    except InputError as error:
        raise InputError(f"{path.name}: {error.cause}", "mesh.file") from None


def _read(path: Path, size: int, merge_points: bool, progress: Progress) -> Mesh:
    from solver.mesh.readers.apart import read_apart
    from solver.mesh.readers.assembly import assemble

    if not size and not is_foam(path):
        raise InputError("the file is empty.")
    reader = format_of(path)
    if reader.library or size > LARGE_FILE:
        return read_apart(reader, path, size, merge_points, progress, [reader.module_name])
    return assemble(reader(path), merge_points, progress)
