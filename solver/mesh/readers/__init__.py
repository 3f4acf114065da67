"""Meshes from files: one reader a format, and one way from what they read to a `Mesh`."""

from pathlib import Path

from solver.errors import InputError
from solver.mesh.mesh import Mesh
from solver.mesh.readers.formats import SUFFIXES, read_raw
from solver.progress import Progress, silent
from solver.text import file_size

__all__ = ["SUFFIXES", "read_mesh"]


def read_mesh(path: str | Path, *, merge_points: bool = True, progress: Progress = silent) -> Mesh:
    """The mesh in a file, with its groups. Its `notes` say what was mended; what cannot be raises `InputError`.

    Without `merge_points`, points at one place stay apart, and so a slit stays open.
    """
    from solver.mesh.readers.assembly import assemble

    path = Path(path)
    try:
        file_size(path)
    except InputError as error:
        raise InputError(error.cause, "mesh.file") from None
    try:
        return assemble(read_raw(path, progress), merge_points, progress)
    except InputError as error:
        raise InputError(f"{path.name}: {error.cause}", "mesh.file") from None
